#include "pattern/strings/trie.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "pattern/table_memory.h"

enum {
    LONG_LABEL = 32,
    FEW_KEYS = 24,           /* up to here, insertion beats counting */
    SYMBOLS = UINT8_MAX + 2, /* "the key ends", and then the bytes */
};

/* Until a node is expanded, `key_count` covers all the keys below it too, and `label_length` holds
 * the depth at which its label starts. */
struct trie_node {
    uint32_t label; /* in keys.bytes */
    uint32_t label_length;
    uint32_t guard; /* the offset in the label that is compared first */
    uint32_t first_key;
    uint32_t key_count; /* of those that end here */
    uint32_t first_child;
    uint32_t child_count;
};

struct trie_builder {
    struct trie *trie;
    struct keys *keys;
    struct key *scratch;
    uint32_t node_count;
};

static unsigned symbol_at(const struct keys *keys, const struct key *key, uint32_t depth)
{
    return depth < key->length ? key_bytes(keys, key)[depth] + 1U : 0;
}

/* The first depth, from `depth` on, at which the keys differ or end. */
static uint32_t parting_depth(const struct keys *keys, const struct key *group, size_t count,
                              uint32_t depth)
{
    for (; count > 1 && depth < group->length; depth++) {
        unsigned symbol = symbol_at(keys, group, depth);
        for (size_t i = 1; i < count; i++)
            if (symbol_at(keys, &group[i], depth) != symbol)
                return depth;
    }
    return group->length;
}

static void sort_few(const struct keys *keys, struct key *group, size_t count, uint32_t depth)
{
    for (size_t i = 1; i < count; i++) {
        struct key key = group[i];
        unsigned symbol = symbol_at(keys, &key, depth);
        size_t at = i;
        for (; at > 0 && symbol_at(keys, &group[at - 1], depth) > symbol; at--)
            group[at] = group[at - 1];
        group[at] = key;
    }
}

static void sort_many(struct trie_builder *builder, struct key *group, size_t count, uint32_t depth)
{
    uint32_t starts[SYMBOLS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        starts[symbol_at(builder->keys, &group[i], depth) + 1]++;
    for (size_t symbol = 1; symbol < SYMBOLS; symbol++)
        starts[symbol] += starts[symbol - 1];
    for (size_t i = 0; i < count; i++)
        builder->scratch[starts[symbol_at(builder->keys, &group[i], depth)]++] = group[i];
    memcpy(group, builder->scratch, count * sizeof *group);
}

/* Repetitive text can follow a long label almost to its end, again and again. It is likeliest to
 * part from the label where the label breaks the period that it has kept up for longest. */
static uint32_t choose_guard(const uint8_t *label, uint32_t length)
{
    uint32_t guard = length - 1;
    uint32_t furthest = LONG_LABEL;
    for (uint32_t period = 1; period < length / 2;) {
        uint32_t end = period;
        while (end < length && label[end] == label[end - period])
            end++;
        if (end == length)
            break;
        if (end > furthest && end >= 2 * period)
            guard = furthest = end;
        /* Skipping in proportion to the bytes compared keeps the search linear. */
        period += 1 + (end - period) / 2;
    }
    return guard;
}

static void expand_node(struct trie_builder *builder, struct trie_node *node)
{
    const struct keys *keys = builder->keys;
    struct key *group = keys->list.items + node->first_key;
    uint32_t count = node->key_count;
    uint32_t depth = parting_depth(keys, group, count, node->label_length);
    node->label = group->start + node->label_length;
    node->label_length = depth - node->label_length;
    if (node->label_length > LONG_LABEL)
        node->guard = choose_guard(keys->bytes.items + node->label, node->label_length);

    if (count <= FEW_KEYS)
        sort_few(keys, group, count, depth);
    else
        sort_many(builder, group, count, depth);

    node->first_child = builder->node_count;
    node->key_count = 0;
    for (uint32_t begin = 0, end = 0; begin < count; begin = end) {
        unsigned symbol = symbol_at(keys, &group[begin], depth);
        while (end < count && symbol_at(keys, &group[end], depth) == symbol)
            end++;
        if (symbol == 0) {
            node->key_count = end;
            continue;
        }
        builder->trie->branches[builder->node_count] = (uint8_t)(symbol - 1);
        builder->trie->nodes[builder->node_count++] = (struct trie_node){
            .label_length = depth, .first_key = node->first_key + begin, .key_count = end - begin};
        node->child_count++;
    }
}

enum status trie_build(struct trie *trie, struct keys *keys)
{
    /* Each node either ends a key or forks. */
    size_t count = keys->list.count;
    trie->nodes = table_alloc(2 * count, sizeof *trie->nodes);
    trie->branches = calloc(2 * count + sizeof(uint64_t), 1);
    struct trie_builder builder = {trie, keys, table_alloc(count, sizeof(struct key)), 1};
    bool allocated = trie->nodes && trie->branches && builder.scratch;
    if (allocated) {
        trie->nodes[0] = (struct trie_node){.key_count = (uint32_t)count};
        for (uint32_t i = 0; i < builder.node_count; i++)
            expand_node(&builder, &trie->nodes[i]);
    }
    free(builder.scratch);
    return allocated ? STATUS_OK : STATUS_NO_MEMORY;
}

void trie_free(struct trie *trie)
{
    free(trie->nodes);
    free(trie->branches);
}

static bool label_matches(const struct keys *keys, const struct trie_node *node,
                          const uint8_t *text)
{
    const uint8_t *label = keys->bytes.items + node->label;
    if (node->guard && (text[node->guard] | keys->fold) != label[node->guard])
        return false;
    uint64_t fold = keys_word_fold(keys);
    size_t at = 0;
    for (; node->label_length - at >= 8; at += 8)
        if ((load_u64(text + at) | fold) != load_u64(label + at))
            return false;
    uint64_t wrong = (load_u64(text + at) | fold) ^ load_u64(label + at);
    return (wrong & first_bytes(node->label_length - at)) == 0;
}

/* The child whose label starts with `byte`, or 0. */
static uint32_t find_child(const struct trie *trie, const struct trie_node *node, uint8_t byte)
{
    const uint64_t ones = 0x0101010101010101;
    for (uint32_t at = 0; at < node->child_count; at += 8) {
        uint64_t wrong = load_u64(trie->branches + node->first_child + at) ^ ones * byte;
        /* The lowest bit of this marks the first zero byte. */
        uint64_t zeros = (wrong - ones) & ~wrong & ones << 7;
        if (zeros) {
            uint32_t child = at + (uint32_t)__builtin_ctzll(zeros) / 8;
            return child < node->child_count ? node->first_child + child : 0;
        }
    }
    return 0;
}

bool trie_next(const struct trie *trie, const struct keys *keys, struct span text,
               struct trie_walk *walk, struct key_range *found)
{
    size_t length = (size_t)(text.end - text.begin);
    while (!walk->ended) {
        const struct trie_node *node = &trie->nodes[walk->node];
        walk->spent_ns += TRIE_NODE_NS + node->label_length / 16;
        if (node->label_length > length - walk->depth ||
            !label_matches(keys, node, text.begin + walk->depth))
            return false;
        walk->depth += node->label_length;
        walk->node = find_child(trie, node, text.begin[walk->depth] | keys->fold);
        walk->ended = walk->node == 0;
        if (node->key_count) {
            found->begin = keys->list.items + node->first_key;
            found->end = found->begin + node->key_count;
            return true;
        }
    }
    return false;
}
