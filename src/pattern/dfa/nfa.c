/* Each part is built after what follows it, so that only loops have to be patched. */
#include "pattern/dfa/nfa.h"

#include "base/bytes.h"
#include "os/string.h"

/* One branch of a choice: parts[begin, begin + length). */
struct branch {
    uint32_t begin;
    uint32_t length;
};

/* The three arrays are stacks, which the nested choices share. */
struct builder {
    struct nfa *nfa;
    const struct alphabet *alphabet;
    const struct node *tree;
    bool reversed;
    struct u32_array parts; /* nodes of the tree, in reading order */
    struct ARRAY_OF(struct branch) branches;
    struct u32_array tails; /* by depth in a branch: the ways to go on from there, or NO_NODE */
};

#define HIGHEST_NUMBER ((1U << NFA_NUMBER_BITS) - 1)

static enum status add_node(struct builder *builder, enum nfa_kind kind, uint32_t value,
                            uint32_t next, uint32_t bypass, uint32_t *number)
{
    struct nfa *nfa = builder->nfa;
    if (nfa->nodes.count > HIGHEST_NUMBER)
        return STATUS_NO_MEMORY;
    *number = (uint32_t)nfa->nodes.count;
    uint32_t bottom = *number;
    if (kind <= NFA_ANY && next + 1 == *number) {
        const struct nfa_node *below = &nfa->nodes.items[next];
        if (below->kind == kind && below->value == value && below->bypass == bypass)
            bottom = below->chain_bottom;
    }
    return ARRAY_PUSH(&nfa->nodes,
                      (struct nfa_node){kind & 0xfU, bottom & HIGHEST_NUMBER, value, next, bypass});
}

static enum status add_fork(struct builder *builder, uint32_t one, uint32_t other, uint32_t *fork)
{
    return add_node(builder, NFA_FORK, 0, one, other, fork);
}

static bool rg_assertion_may_hold(const struct syntax *syntax, enum assertion assertion,
                                  enum side left, enum side right)
{
    if (is_about_words(assertion))
        return left == SIDE_DOUBTFUL || right == SIDE_DOUBTFUL ||
               word_assertion_holds(assertion & ~(unsigned)OF_ASCII_WORDS, left == SIDE_WORD,
                                    right == SIDE_WORD);
    bool looks_left =
        assertion == AT_LINE_START || assertion == AT_TEXT_START || assertion == AT_CRLF_LINE_START;
    enum side side = looks_left ? left : right;
    return side == SIDE_LINE_EDGE || (side == SIDE_DOUBTFUL && syntax->doubts_breaks);
}

static bool assertion_holds(const struct builder *builder, enum assertion assertion, enum side left,
                            enum side right)
{
    if (builder->alphabet->syntax->unicode)
        return rg_assertion_may_hold(builder->alphabet->syntax, assertion, left, right);
    if (assertion == AT_LINE_START || assertion == AT_LINE_END)
        return (assertion == AT_LINE_START ? left : right) == SIDE_LINE_EDGE;
    if (right == SIDE_INSIDE)
        return word_assertion_holds_inside(assertion, left == SIDE_WORD);
    enum side letter = heeds_stray_letters(assertion, &builder->alphabet->syntax->options)
                           ? SIDE_STRAY_LETTER
                           : SIDE_WORD;
    return word_assertion_holds(assertion, left == SIDE_WORD || left == letter,
                                right == SIDE_WORD || right == letter);
}

static uint32_t contexts_of(const struct builder *builder, enum assertion assertion)
{
    uint32_t contexts = 0;
    for (enum side left = 0; left < SIDE_COUNT; left++)
        for (enum side right = 0; right < SIDE_COUNT; right++)
            if (assertion_holds(builder, assertion, left, right))
                contexts |= builder->reversed ? nfa_context(right, left) : nfa_context(left, right);
    return contexts;
}

/* The value of a node, as far as it bears on what the node matches. */
static uint32_t meaning_of(const struct builder *builder, const struct node *node)
{
    if (node->kind == NODE_SET)
        return builder->alphabet->set_numbers.items[node->value];
    return node->kind == NODE_CHARACTER || node->kind == NODE_ASSERTION ? node->value : 0;
}

/* An order in which subtrees are equal only if they match the same. */
static int compare_subtrees(const struct builder *builder, uint32_t one, uint32_t other)
{
    const struct node *tree = builder->tree;
    const struct node *left = &tree[one];
    const struct node *right = &tree[other];
    int order = compare_u64((uint64_t)left->kind << 32 | meaning_of(builder, left),
                            (uint64_t)right->kind << 32 | meaning_of(builder, right));
    if (order == 0 && left->kind == NODE_REPEAT)
        order = compare_u64((uint64_t)left->least << 16 | left->most,
                            (uint64_t)right->least << 16 | right->most);
    for (one = left->child, other = right->child; order == 0 && one != NO_NODE && other != NO_NODE;
         one = tree[one].next, other = tree[other].next)
        order = compare_subtrees(builder, one, other);
    return order ? order : (one != NO_NODE) - (other != NO_NODE);
}

/* How many parts two branches start with in common. */
static uint32_t shared_length(const struct builder *builder, struct branch left,
                              struct branch right)
{
    const uint32_t *parts = builder->parts.items;
    uint32_t length = 0;
    while (length < MIN(left.length, right.length) &&
           compare_subtrees(builder, parts[left.begin + length], parts[right.begin + length]) == 0)
        length++;
    return length;
}

static int compare_branches(const void *one, const void *other, void *context)
{
    const struct builder *builder = context;
    const struct branch *left = one;
    const struct branch *right = other;
    uint32_t shared = shared_length(builder, *left, *right);
    if (shared == MIN(left->length, right->length))
        return compare_u64(left->length, right->length);
    return compare_subtrees(builder, builder->parts.items[left->begin + shared],
                            builder->parts.items[right->begin + shared]);
}

/* Look through groups, sequences and choices that have one child. */
static uint32_t unwrap(const struct node *tree, uint32_t node)
{
    while (tree[node].kind != NODE_REPEAT && tree[node].child != NO_NODE &&
           tree[tree[node].child].next == NO_NODE)
        node = tree[node].child;
    return node;
}

static enum status push_parts(struct builder *builder, uint32_t node)
{
    const struct node *tree = builder->tree;
    node = unwrap(tree, node);
    if (tree[node].kind != NODE_SEQUENCE)
        return ARRAY_PUSH(&builder->parts, node);
    for (uint32_t child = tree[node].child; child != NO_NODE; child = tree[child].next)
        TRY(push_parts(builder, child));
    return STATUS_OK;
}

static enum status push_branches(struct builder *builder, uint32_t node)
{
    const struct node *tree = builder->tree;
    node = unwrap(tree, node);
    if (tree[node].kind == NODE_CHOICE) {
        for (uint32_t child = tree[node].child; child != NO_NODE; child = tree[child].next)
            TRY(push_branches(builder, child));
        return STATUS_OK;
    }
    uint32_t begin = (uint32_t)builder->parts.count;
    TRY(push_parts(builder, node));
    uint32_t end = (uint32_t)builder->parts.count;
    for (uint32_t low = begin, high = end; builder->reversed && low + 1 < high; low++, high--) {
        uint32_t part = builder->parts.items[low];
        builder->parts.items[low] = builder->parts.items[high - 1];
        builder->parts.items[high - 1] = part;
    }
    return ARRAY_PUSH(&builder->branches, (struct branch){begin, end - begin});
}

static enum status add_tail(struct builder *builder, size_t index, uint32_t entry)
{
    uint32_t *tail = &builder->tails.items[index];
    if (*tail != NO_NODE && *tail != entry)
        return add_fork(builder, entry, *tail, tail);
    *tail = entry;
    return STATUS_OK;
}

/* Build a subtree in front of *entry, which becomes the node to enter it by. */
static enum status build(struct builder *builder, uint32_t node, uint32_t *entry);

/* Build a branch from its end back to the `shared` parts that the following one has too. */
static enum status build_branch(struct builder *builder, struct branch branch, uint32_t shared,
                                size_t first_tail, uint32_t next)
{
    while (builder->tails.count <= first_tail + branch.length)
        TRY(ARRAY_PUSH(&builder->tails, NO_NODE));
    TRY(add_tail(builder, first_tail + branch.length, next));
    for (uint32_t depth = branch.length; depth > shared; depth--) {
        uint32_t entry = builder->tails.items[--builder->tails.count];
        TRY(build(builder, builder->parts.items[branch.begin + depth - 1], &entry));
        TRY(add_tail(builder, first_tail + depth - 1, entry));
    }
    return STATUS_OK;
}

/* Branches that start alike share their nodes, as in a trie, so that a long list of patterns keeps
 * few of them alive at a time. A sequence is a choice with one branch. */
static enum status build_choice(struct builder *builder, uint32_t node, uint32_t *entry)
{
    size_t first_part = builder->parts.count;
    size_t first = builder->branches.count;
    size_t first_tail = builder->tails.count;
    TRY(push_branches(builder, node));
    size_t end = builder->branches.count;
    if (end == first)
        return add_fork(builder, NO_NODE, NO_NODE, entry);
    os_qsort_r(builder->branches.items + first, end - first, sizeof(struct branch),
               compare_branches, builder);
    for (size_t i = first; i < end; i++) {
        const struct branch *branch = &builder->branches.items[i];
        uint32_t shared = i + 1 < end ? shared_length(builder, branch[0], branch[1]) : 0;
        TRY(build_branch(builder, *branch, shared, first_tail, *entry));
    }
    *entry = builder->tails.items[first_tail];
    builder->parts.count = first_part;
    builder->branches.count = first;
    builder->tails.count = first_tail;
    return STATUS_OK;
}

static enum status build_character(struct builder *builder, const struct node *node,
                                   uint32_t bypass, uint32_t *entry)
{
    return add_node(builder, node->kind == NODE_SET ? NFA_SET : NFA_CHARACTER,
                    meaning_of(builder, node), *entry, bypass, entry);
}

/* Whether the node's character may be read as several symbols. */
static bool is_read_in_parts(const struct builder *builder, const struct node *node)
{
    return builder->alphabet->syntax->splits_characters &&
           (node->kind == NODE_SET || (node->value >= 0x80 && node->value < STRAY_BYTE));
}

/* From one edge of a character, byte by byte, to the other. */
static enum status build_in_parts(struct builder *builder, const struct node *node, uint32_t *entry)
{
    uint32_t inside = 0;
    for (enum side left = 0; left < SIDE_COUNT; left++)
        inside |=
            builder->reversed ? nfa_context(SIDE_INSIDE, left) : nfa_context(left, SIDE_INSIDE);
    uint32_t leave;
    uint32_t stay;
    uint32_t byte;
    TRY(add_node(builder, NFA_ASSERTION, ~inside, *entry, NO_NODE, &leave));
    TRY(add_node(builder, NFA_ASSERTION, inside, NO_NODE, NO_NODE, &stay));
    TRY(add_fork(builder, stay, leave, &byte));
    TRY(build_character(builder, node, NO_NODE, &byte));
    builder->nfa->nodes.items[stay].next = byte;
    return add_node(builder, NFA_ASSERTION, ~inside, byte, NO_NODE, entry);
}

static enum status build_optional(struct builder *builder, uint32_t body, uint32_t bypass,
                                  uint32_t *entry)
{
    const struct node *node = &builder->tree[body];
    if ((node->kind == NODE_CHARACTER || node->kind == NODE_SET) &&
        !is_read_in_parts(builder, node))
        return build_character(builder, node, bypass, entry);
    TRY(build(builder, body, entry));
    return add_fork(builder, *entry, bypass, entry);
}

static enum status build_repeat(struct builder *builder, const struct node *repeat, uint32_t *entry)
{
    uint32_t body = unwrap(builder->tree, repeat->child);
    uint32_t after = *entry;
    unsigned required = repeat->least;
    if (repeat->most == REPEAT_UNBOUNDED) {
        uint32_t loop;
        TRY(add_fork(builder, NO_NODE, after, &loop));
        *entry = loop;
        TRY(build(builder, body, entry));
        builder->nfa->nodes.items[loop].next = *entry;
        if (required == 0)
            *entry = loop;
        else
            required--;
    } else {
        for (unsigned i = repeat->least; i < repeat->most; i++)
            TRY(build_optional(builder, body, after, entry));
    }
    for (unsigned i = 0; i < required; i++)
        TRY(build(builder, body, entry));
    return STATUS_OK;
}

static enum status build(struct builder *builder, uint32_t node, uint32_t *entry)
{
    const struct node *part = &builder->tree[node];
    switch (part->kind) {
    case NODE_CHARACTER:
    case NODE_SET:
        return is_read_in_parts(builder, part) ? build_in_parts(builder, part, entry)
                                               : build_character(builder, part, NO_NODE, entry);
    case NODE_ASSERTION:
        return add_node(builder, NFA_ASSERTION, contexts_of(builder, part->value), *entry, NO_NODE,
                        entry);
    case NODE_REPEAT: return build_repeat(builder, part, entry);
    case NODE_BACKREF:
    case NODE_UNKNOWN:
        return add_node(builder, NFA_ANY, 0, (uint32_t)builder->nfa->nodes.count, *entry, entry);
    default: return build_choice(builder, node, entry);
    }
}

enum status nfa_build(struct nfa *nfa, const struct alphabet *alphabet, bool reversed)
{
    const struct syntax *syntax = alphabet->syntax;
    struct builder builder = {
        .nfa = nfa, .alphabet = alphabet, .tree = syntax->nodes.items, .reversed = reversed};
    nfa->is_reversed = reversed;
    enum status status = add_node(&builder, NFA_ACCEPT, 0, NO_NODE, NO_NODE, &nfa->start);
    if (status == STATUS_OK)
        status = build(&builder, syntax->root, &nfa->start);
    ARRAY_FREE(&builder.parts);
    ARRAY_FREE(&builder.branches);
    ARRAY_FREE(&builder.tails);
    return status;
}

void nfa_free(struct nfa *nfa)
{
    ARRAY_FREE(&nfa->nodes);
}
