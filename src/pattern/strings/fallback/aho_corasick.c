#include "pattern/strings/fallback/aho_corasick.h"

#include "base/array.h"
#include "base/bytes.h"
#include "base/costs.h"
#include "pattern/strings/fallback/byte_groups.h"

#include <assert.h>

/* In the table: the node that this leads to ends a needle, or has no row. */
#define NEEDS_CARE ((uint32_t)1 << 31)
#define NO_NEEDLE UINT32_MAX

enum {
    ROOT = 0, /* also stands for no node, since it is nobody's child and ends no needle */
    MAX_PERIOD = 16,
    PERIOD_RETRY_BYTES = 48, /* between looks for a period, at first */
};

/* Nodes are numbered by depth, and siblings are adjacent. */
struct prefix_node {
    uint32_t first_child;
    uint16_t child_count;
    uint16_t symbol; /* that leads here */
    uint32_t depth;
    uint32_t suffix;  /* the longest proper one that is a node too */
    uint32_t longest; /* the length of the longest needle that is a suffix, or 0 */
    uint32_t needle;  /* the first of those that end here, or NO_NEEDLE */
    uint32_t shorter; /* the nearest ancestor at which a needle ends */
};

struct aho_corasick {
    const struct needle *needles;
    struct byte_groups groups;
    struct prefix_node *nodes;
    uint32_t *same_needles; /* for each needle, the next with the same symbols, or NO_NEEDLE */
    uint32_t deepest;
    /* A node's row starts at its number << shift. An entry is the start of the next node's row, or
     * NEEDS_CARE and its number. */
    uint32_t *table;
    unsigned shift;
    uint32_t row_count;
};

/* The trie as it grows. */
struct draft_node {
    uint32_t child;
    uint32_t sibling;
    uint32_t needle;
    uint16_t symbol;
};
struct draft ARRAY_OF(struct draft_node);

/* Move *node on to its child for the symbol, which is added if need be. */
static enum status descend(struct draft *draft, uint16_t symbol, uint32_t *node)
{
    uint32_t parent = *node;
    for (*node = draft->items[parent].child; *node != ROOT; *node = draft->items[*node].sibling)
        if (draft->items[*node].symbol == symbol)
            return STATUS_OK;
    if (draft->count == NEEDS_CARE)
        return STATUS_NO_MEMORY;
    *node = (uint32_t)draft->count;
    uint32_t sibling = draft->items[parent].child;
    draft->items[parent].child = *node;
    return ARRAY_PUSH(draft, (struct draft_node){ROOT, sibling, NO_NEEDLE, symbol});
}

static enum status draft_needle(struct aho_corasick *automaton, struct draft *draft,
                                uint32_t number)
{
    const struct needle *needle = &automaton->needles[number];
    uint32_t node = ROOT;
    for (size_t i = 0; i < needle->length; i++) {
        struct spelling usual = usual_spelling(needle, needle->units[i]);
        for (size_t at = 0; at < usual.length; at++)
            TRY(descend(draft, automaton->groups.in_needle[usual.bytes[at]], &node));
    }
    automaton->same_needles[number] = draft->items[node].needle;
    draft->items[node].needle = number;
    return STATUS_OK;
}

static uint32_t child_of(const struct aho_corasick *automaton, uint32_t node, unsigned symbol)
{
    const struct prefix_node *parent = &automaton->nodes[node];
    for (uint32_t i = 0; i < parent->child_count; i++)
        if (automaton->nodes[parent->first_child + i].symbol == symbol)
            return parent->first_child + i;
    return ROOT;
}

static inline uint32_t step(const struct aho_corasick *automaton, uint32_t node, unsigned symbol)
{
    for (; node >= automaton->row_count; node = automaton->nodes[node].suffix) {
        uint32_t child = child_of(automaton, node, symbol);
        if (child != ROOT)
            return child;
    }
    uint32_t entry = automaton->table[(node << automaton->shift) + symbol];
    return entry & NEEDS_CARE ? entry & ~NEEDS_CARE : entry >> automaton->shift;
}

/* Until then, a node's `first_child` is its first child in the draft. */
static void add_children(struct aho_corasick *automaton, const struct draft *draft, uint32_t number,
                         uint32_t *node_count)
{
    struct prefix_node *parent = &automaton->nodes[number];
    uint32_t child = parent->first_child;
    parent->first_child = *node_count;
    for (; child != ROOT; child = draft->items[child].sibling, parent->child_count++) {
        const struct draft_node *drafted = &draft->items[child];
        uint32_t suffix = number == ROOT ? ROOT : step(automaton, parent->suffix, drafted->symbol);
        automaton->deepest = parent->depth + 1;
        automaton->nodes[(*node_count)++] = (struct prefix_node){
            .first_child = drafted->child,
            .symbol = drafted->symbol,
            .depth = parent->depth + 1,
            .suffix = suffix,
            .longest =
                drafted->needle != NO_NEEDLE ? parent->depth + 1 : automaton->nodes[suffix].longest,
            .needle = drafted->needle,
            .shorter = parent->needle != NO_NEEDLE ? number : parent->shorter};
    }
}

static void fill_row(struct aho_corasick *automaton, uint32_t number)
{
    const struct prefix_node *node = &automaton->nodes[number];
    uint32_t *row = automaton->table + (number << automaton->shift);
    if (number != ROOT)
        memcpy(row, automaton->table + (node->suffix << automaton->shift),
               sizeof *row << automaton->shift);
    row[GROUP_ODD] = NEEDS_CARE;
    for (uint32_t child = node->first_child; child < node->first_child + node->child_count; child++)
        row[automaton->nodes[child].symbol] =
            automaton->nodes[child].longest || child >= automaton->row_count
                ? NEEDS_CARE | child
                : child << automaton->shift;
}

static enum status build(struct aho_corasick *automaton, struct draft *draft, size_t count,
                         size_t table_bytes)
{
    if (count >= NO_NEEDLE || !(automaton->same_needles = calloc(count, sizeof(uint32_t))))
        return STATUS_NO_MEMORY;
    byte_groups_init(&automaton->groups, automaton->needles, count);
    TRY(ARRAY_PUSH(draft, (struct draft_node){.needle = NO_NEEDLE}));
    for (uint32_t i = 0; i < count; i++)
        TRY(draft_needle(automaton, draft, i));

    automaton->shift = bit_width(automaton->groups.count - 1);
    size_t row_bytes = sizeof *automaton->table << automaton->shift;
    size_t most_rows = MAX(MIN(table_bytes, NEEDS_CARE) / row_bytes, 1U);
    automaton->row_count = (uint32_t)MIN(draft->count, most_rows);
    assert(automaton->row_count > 0 && row_bytes > 0);
    automaton->table = calloc(automaton->row_count, row_bytes);
    automaton->nodes = calloc(draft->count, sizeof *automaton->nodes);
    if (!automaton->table || !automaton->nodes)
        return STATUS_NO_MEMORY;
    automaton->nodes[ROOT] =
        (struct prefix_node){.first_child = draft->items[ROOT].child, .needle = NO_NEEDLE};
    for (uint32_t number = ROOT, node_count = 1; number < node_count; number++) {
        add_children(automaton, draft, number, &node_count);
        if (number < automaton->row_count)
            fill_row(automaton, number);
    }
    return STATUS_OK;
}

enum status aho_corasick_new(const struct needle *needles, size_t count, size_t table_bytes,
                             struct aho_corasick **automaton)
{
    assert(count > 0);
    if (!(*automaton = calloc(1, sizeof **automaton)))
        return STATUS_NO_MEMORY;
    (*automaton)->needles = needles;
    struct draft draft = {0};
    enum status status = build(*automaton, &draft, count, table_bytes);
    ARRAY_FREE(&draft);
    if (status != STATUS_OK) {
        aho_corasick_free(*automaton);
        *automaton = NULL;
    }
    return status;
}

void aho_corasick_free(struct aho_corasick *automaton)
{
    if (!automaton)
        return;
    free(automaton->nodes);
    free(automaton->same_needles);
    free(automaton->table);
    free(automaton);
}

/* How far the text goes on repeating the `period` bytes before it, in whole periods. */
static size_t repeated_length(struct span text, size_t period)
{
    const uint8_t *at = text.begin;
    while (text.end - at >= 8 && load_u64(at) == load_u64(at - period))
        at += 8;
    uint32_t length = (uint32_t)MIN((size_t)(at - text.begin), UINT32_MAX);
    return length - length % (uint32_t)period;
}

/* Take the steps that need no care, from a node that has a row. Gives the first byte not read.
 * If some bytes lead from a node back to it, so do all their repeats, which are only compared. */
static const uint8_t *run_table(const struct aho_corasick *automaton, struct span text,
                                uint32_t *node)
{
    const uint16_t *symbols = automaton->groups.in_text;
    const uint32_t *table = automaton->table;
    const uint8_t *at = text.begin;
    size_t row = *node << automaton->shift;
    for (uint32_t next = 0; at < text.end && !(next & NEEDS_CARE);) {
        const uint8_t *from = at;
        const uint8_t *stop = at + MIN(text.end - at, MAX_PERIOD);
        size_t first_row = row;
        while (at < stop && !((next = (table + symbols[*at])[row]) & NEEDS_CARE)) {
            row = next;
            at++;
            if (row == first_row) {
                at += repeated_length((struct span){at, text.end}, (size_t)(at - from));
                break;
            }
        }
        stop = at + MIN(text.end - at, PERIOD_RETRY_BYTES);
        for (; at < stop && !((next = (table + symbols[*at])[row]) & NEEDS_CARE); at++)
            row = next;
    }
    *node = (uint32_t)(row >> automaton->shift);
    return at;
}

struct clearance aho_corasick_clear(const struct aho_corasick *automaton, struct span text,
                                    size_t wanted, const struct end_filter *filter)
{
    const struct prefix_node *nodes = automaton->nodes;
    const uint8_t *stop =
        text.begin + MIN((size_t)(text.end - text.begin), wanted + 2 * (size_t)automaton->deepest);
    const uint8_t *at = text.begin;
    const uint8_t *found = NULL;
    uint32_t node = ROOT;
    /* An occurrence that ends later may yet start sooner than the one found. */
    while (found ? at - nodes[node].depth < found : at < stop) {
        if (!found && node < automaton->row_count &&
            (at = run_table(automaton, (struct span){at, stop}, &node)) == stop)
            break;
        if (at == text.end)
            break;
        unsigned symbol = automaton->groups.in_text[*at];
        if (symbol == GROUP_ODD)
            return (struct clearance){{at - nodes[node].depth, at + 1}, false};
        node = step(automaton, node, symbol);
        at++;
        if (nodes[node].longest && (!found || at - nodes[node].longest < found) &&
            (!filter || filter->admits(filter->context, at)))
            found = at - nodes[node].longest;
    }
    if (found)
        return (struct clearance){{found, found + 1}, automaton->groups.is_exact};
    at -= at < text.end ? nodes[node].depth : 0;
    return (struct clearance){{at, at}, false};
}

/* The deepest node whose symbols start the text, or the first of those that ends a needle. */
static uint32_t walk_down(const struct aho_corasick *automaton, struct span text, bool to_first)
{
    uint32_t node = ROOT;
    for (const uint8_t *at = text.begin; at < text.end; at++) {
        unsigned symbol = automaton->groups.in_text[*at];
        uint32_t next = node < automaton->row_count ? step(automaton, node, symbol)
                                                    : child_of(automaton, node, symbol);
        if (automaton->nodes[next].depth <= (size_t)(at - text.begin))
            break;
        node = next;
        if (to_first && automaton->nodes[node].needle != NO_NEEDLE)
            break;
    }
    return node;
}

bool aho_corasick_visit_at(const struct aho_corasick *automaton, struct span text,
                           struct needle_visit *visit)
{
    const struct prefix_node *nodes = automaton->nodes;
    bool is_exact = automaton->groups.is_exact;
    uint32_t node = walk_down(automaton, text, visit->is_one_enough && is_exact);
    const uint8_t *stop = text.begin + nodes[node].depth;
    visit->spent_ns += (uint64_t)nodes[node].depth * AHO_CORASICK_BYTE_NS;
    if (stop < text.end && automaton->groups.in_text[*stop] == GROUP_ODD)
        return false;
    for (; node != ROOT && !visit->stopped; node = nodes[node].shorter) {
        for (uint32_t i = nodes[node].needle; i != NO_NEEDLE && !visit->stopped;
             i = automaton->same_needles[i]) {
            const uint8_t *end = is_exact ? text.begin + nodes[node].depth
                                          : occurrence_end(&automaton->needles[i], text);
            visit->stopped = end && visit->visit(visit->context, i, end);
        }
    }
    return true;
}
