/* The tree is read from left to right into a row of runs. Whatever may leave the word ends that row
 * and starts another, which is always safe. The row that is guessed to be rarest wins. */
#include "pattern/shapes/shapes.h"

#include "base/bytes.h"
#include "index/words/split.h"
#include "pattern/shapes/outline.h"
#include "pattern/strings/byte_frequency.h"

enum {
    GOOD_LITERAL = 4,  /* characters */
    FEW_SPELLINGS = 4, /* as a letter has under -i */
    LEAST_LENGTH = 5,  /* of a shape that is asked for by itself */
    MAX_NODES = 1000,
    MAX_COPIES = 8, /* of a repeated part that are written out */
    MAX_BRANCHES = 4,
    MAX_CHOICE_DEPTH = 2,
};

/* A shape that is guessed to be more frequent than this would be found in most chunks. */
#define MAX_FREQUENCY 0.01

struct requirement {
    struct query query;
    double frequency;
    size_t length; /* of the shortest match, for a single shape */
};

struct deriver {
    struct literals *literals;
    struct outliner outliner;
    unsigned choice_depth;
};

/* What has been read of one branch. */
struct branch_scan {
    struct requirement best;
    struct shape_run runs[SHAPE_MAX_RUNS]; /* the row in hand */
    size_t run_count;
    struct byte_set others;
    unsigned kinds;
};

static bool is_good_needle(const struct needle *needle)
{
    size_t count = 0;
    for (size_t i = 0; i < needle->length && count < GOOD_LITERAL; i++)
        count +=
            needle->units[i] > ' ' && spelling_count(needle, needle->units[i]) <= FEW_SPELLINGS;
    return count == GOOD_LITERAL;
}

/* Recursive: QUERY_MAX_DEPTH bounds it. */
static bool has_good_literal(const struct query *query)
{
    if (query->kind == QUERY_NEEDLE)
        return is_good_needle(&query->needle);
    if (!query_has_children(query))
        return false;
    bool needs_all = query->kind == QUERY_OR;
    for (size_t i = 0; i < query->child_count; i++)
        if (has_good_literal(&query->children[i]) != needs_all)
            return !needs_all;
    return needs_all;
}

static double run_frequency(const struct shape_run *run)
{
    /* Bytes that stand together are far from independent, but every word ends some time. */
    const double dependence = 2;
    const double most = 0.7;
    unsigned sum = 0;
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
        sum += byte_set_has(&run->bytes, (uint8_t)byte) ? byte_frequency((uint8_t)byte) : 0;
    double frequency = 1;
    for (unsigned i = 0; i < run->least && i < WORD_MAX; i++)
        frequency *= MIN(dependence * sum / FREQUENCY_SCALE, most);
    return frequency;
}

/* End the row in hand, and keep it if it is the best so far. */
static enum status end_row(struct deriver *deriver, struct branch_scan *scan)
{
    struct word_shape shape = {scan->others, scan->run_count, scan->runs};
    size_t least_length = scan->kinds == BYTE_PUNCTUATION ? LEAST_PUNCTUATION : 1;
    scan->others = (struct byte_set){0};
    scan->run_count = scan->kinds = 0;
    while (shape.run_count > 0 && shape.runs[shape.run_count - 1].least == 0)
        shape.run_count--;
    struct requirement made = {{.kind = QUERY_SHAPE}, 1, 0};
    for (size_t i = 0; i < shape.run_count; i++) {
        made.frequency *= run_frequency(&shape.runs[i]);
        made.length += shape.runs[i].least;
    }
    if (made.length < least_length || made.frequency >= scan->best.frequency)
        return STATUS_OK;
    /* What a match has beyond the least at either end need not be looked for. */
    struct shape_run *last = &scan->runs[shape.run_count - 1];
    scan->runs[0].most = scan->runs[0].least;
    last->most = last->least;
    shape.runs = literals_copy(deriver->literals, shape.runs, shape.run_count, sizeof *shape.runs);
    made.query.shape = literals_copy(deriver->literals, &shape, 1, sizeof shape);
    scan->best = made;
    return shape.runs && made.query.shape ? STATUS_OK : STATUS_NO_MEMORY;
}

static enum status add_run(struct deriver *deriver, struct branch_scan *scan,
                           const struct outline *outline)
{
    if (outline->run.most == 0)
        return STATUS_OK;
    if (scan->run_count == SHAPE_MAX_RUNS || scan->kinds != outline->kinds)
        TRY(end_row(deriver, scan));
    if (scan->run_count == 0 && outline->run.least == 0)
        return STATUS_OK;
    scan->runs[scan->run_count++] = outline->run;
    scan->kinds = outline->kinds;
    byte_set_unite(&scan->others, &outline->others);
    return STATUS_OK;
}

/* Read a subtree as one run, if it can be. */
static enum status read_outline(struct deriver *deriver, struct branch_scan *scan, uint32_t number)
{
    struct outline outline;
    return outline_of(&deriver->outliner, number, &outline) ? add_run(deriver, scan, &outline)
                                                            : end_row(deriver, scan);
}

/* Recursive: the outliner's nodes_left bounds it. */

static enum status read_node(struct deriver *deriver, struct branch_scan *scan, uint32_t number);

/* Gives QUERY_ANY if the subtree requires no shape that may be rare. */
static enum status require(struct deriver *deriver, uint32_t number, struct requirement *best)
{
    struct branch_scan scan = {.best = {{.kind = QUERY_ANY}, MAX_FREQUENCY, 0}};
    TRY(read_node(deriver, &scan, number));
    TRY(end_row(deriver, &scan));
    *best = scan.best;
    return STATUS_OK;
}

/* Offer the scan a shape from each branch, in place of a row. */
static enum status read_branches(struct deriver *deriver, struct branch_scan *scan, uint32_t child)
{
    struct query branches[MAX_BRANCHES];
    struct requirement any = {{.kind = QUERY_OR}, 0, 0};
    for (; child != NO_NODE; child = deriver->outliner.syntax->nodes.items[child].next) {
        if (any.query.child_count == MAX_BRANCHES)
            return STATUS_OK;
        struct requirement branch;
        TRY(require(deriver, child, &branch));
        any.frequency += branch.frequency;
        if (branch.query.kind == QUERY_ANY || any.frequency >= scan->best.frequency)
            return STATUS_OK;
        branches[any.query.child_count++] = branch.query;
    }
    any.query.children =
        literals_copy(deriver->literals, branches, any.query.child_count, sizeof *branches);
    scan->best = any;
    return any.query.children ? STATUS_OK : STATUS_NO_MEMORY;
}

static enum status read_choice(struct deriver *deriver, struct branch_scan *scan, uint32_t number)
{
    const struct node *nodes = deriver->outliner.syntax->nodes.items;
    uint32_t child = nodes[number].child;
    if (child != NO_NODE && nodes[child].next == NO_NODE)
        return read_node(deriver, scan, child);
    TRY(read_outline(deriver, scan, number));
    if (child == NO_NODE || deriver->choice_depth == MAX_CHOICE_DEPTH)
        return STATUS_OK;
    deriver->choice_depth++;
    enum status status = read_branches(deriver, scan, child);
    deriver->choice_depth--;
    return status;
}

static enum status read_repeat(struct deriver *deriver, struct branch_scan *scan,
                               const struct node *node)
{
    enum node_kind kind = deriver->outliner.syntax->nodes.items[node->child].kind;
    struct outline part;
    bool has_outline = outline_of(&deriver->outliner, node->child, &part);
    /* An outline forgets the order within a part, but for one character there is none. */
    unsigned copies = kind == NODE_SET || kind == NODE_CHARACTER
                          ? 0
                          : MIN(node->least, has_outline ? MAX_COPIES : 2U);
    for (unsigned i = 0; i < copies; i++)
        TRY(read_node(deriver, scan, node->child));
    if (copies == node->most)
        return STATUS_OK;
    if (!has_outline)
        return end_row(deriver, scan);
    part = outline_repeated(part, node->least - copies,
                            node->most == REPEAT_UNBOUNDED ? node->most : node->most - copies);
    return add_run(deriver, scan, &part);
}

static enum status read_node(struct deriver *deriver, struct branch_scan *scan, uint32_t number)
{
    const struct node *nodes = deriver->outliner.syntax->nodes.items;
    const struct node *node = &nodes[number];
    if (deriver->outliner.nodes_left == 0)
        return end_row(deriver, scan);
    deriver->outliner.nodes_left--;
    switch (node->kind) {
    case NODE_SEQUENCE:
        for (uint32_t child = node->child; child != NO_NODE; child = nodes[child].next)
            TRY(read_node(deriver, scan, child));
        return STATUS_OK;
    case NODE_GROUP: return read_node(deriver, scan, node->child);
    case NODE_CHOICE: return read_choice(deriver, scan, number);
    case NODE_REPEAT: return read_repeat(deriver, scan, node);
    default: return read_outline(deriver, scan, number);
    }
}

enum status shapes_add(struct literals *literals, const struct syntax *syntax,
                       const struct query **query)
{
    /* A recoded pattern does not describe the bytes of the text. */
    if (syntax->options.recoded || has_good_literal(*query))
        return STATUS_OK;
    struct requirement best;
    TRY(require(&(struct deriver){literals, {syntax, MAX_NODES}, 0}, syntax->root, &best));
    if (best.query.kind == QUERY_ANY ||
        (best.query.kind == QUERY_SHAPE && best.length < LEAST_LENGTH))
        return STATUS_OK;
    struct query *made = literals_allocate(literals, 3, sizeof *made);
    if (!made)
        return STATUS_NO_MEMORY;
    made[0] = (struct query){.kind = QUERY_AND, .children = made + 1, .child_count = 2};
    made[1] = **query;
    made[2] = best.query;
    *query = made[1].kind == QUERY_ANY ? &made[2] : made;
    return STATUS_OK;
}
