/* Each subtree is summed up by strings that its matches start with, strings that they end with, and
 * a query that the middle satisfies. Joining two summaries joins the one's ends to the other's
 * starts. Wherever that would grow too large something is forgotten, which is always safe. */
#include "pattern/literals/literals.h"

#include "base/bytes.h"
#include "pattern/strings/byte_frequency.h"

enum {
    MAX_PRODUCT = 16, /* strings that joining two sets may give */
    MAX_JOINED = 128, /* units that such a string may have */
    MAX_COPIES = 32,  /* of a repeated part that are written out */
    MAX_CONJUNCTS = 4,
    BLOCK_BYTES = 16384,
    MAX_BLOCKS = 2048, /* then nothing more is joined */
};

/* Alternatives, any of which may be empty. Their `classes` are filled in at the very end. */
struct strings {
    const struct needle *items;
    size_t count;
};

struct requirement {
    struct query query;
    double frequency;
    unsigned depth;
};

struct requirements ARRAY_OF(struct requirement);

struct summary {
    bool exact; /* the matches are among `starts`, which are the `ends` too */
    struct strings starts;
    struct strings ends;
    struct requirement middle;
};

/* A sequence, summed up as far as it has been read. */
struct chain {
    struct summary so_far;
    struct requirements middle;
};

struct deriver {
    struct literals *literals;
    const struct syntax *syntax;
    struct units run;
};

static const struct needle empty_needle;
static const struct requirement no_requirement = {{.kind = QUERY_ANY}, 1, 0};

static struct summary exactly(struct strings strings)
{
    return (struct summary){true, strings, strings, no_requirement};
}

static struct summary empty_string(void)
{
    return exactly((struct strings){&empty_needle, 1});
}

static struct summary any_string(void)
{
    struct summary summary = empty_string();
    summary.exact = false;
    return summary;
}

void *literals_allocate(struct literals *literals, size_t count, size_t size)
{
    size_t length = (count * size + 15) / 8 * 8;
    if (length > literals->block_left) {
        size_t block_length = MAX(length, BLOCK_BYTES);
        void *block =
            ARRAY_RESERVE(&literals->blocks, 1) == STATUS_OK ? malloc(block_length) : NULL;
        if (!block)
            return NULL;
        literals->blocks.items[literals->blocks.count++] = block;
        literals->block_left = block_length;
    }
    literals->block_left -= length;
    return (char *)literals->blocks.items[literals->blocks.count - 1] + literals->block_left;
}

void *literals_copy(struct literals *literals, const void *items, size_t count, size_t size)
{
    void *copy = literals_allocate(literals, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

static double needle_frequency(const struct literals *literals, const struct needle *needle)
{
    /* Bytes that stand together are far from independent, and nothing is taken to be very rare. */
    const double dependence = 2;
    const double least = 1e-6;
    double frequency = 1;
    for (size_t i = 0; i < needle->length && frequency > least; i++) {
        uint16_t unit = needle->units[i];
        unsigned sum = unit < NEEDLE_FIRST_CLASS ? byte_frequency((uint8_t)unit) : 0;
        if (unit >= NEEDLE_FIRST_CLASS) {
            const struct needle_class *class =
                &literals->table.classes.items[unit - NEEDLE_FIRST_CLASS];
            for (size_t n = 0; n < class->count; n++)
                sum += byte_frequency(class->spellings[n].bytes[0]);
        }
        frequency *= MIN(dependence * sum / FREQUENCY_SCALE, 0.9);
    }
    return MAX(frequency, least * (1 + 1 / ((double)needle->length + 1)));
}

static int compare_requirements(const void *left, const void *right)
{
    double a = ((const struct requirement *)left)->frequency;
    double b = ((const struct requirement *)right)->frequency;
    return (a > b) - (a < b);
}

/* All of the parts, or any of them. Parts of the same kind are flattened. */
static enum status combine(struct literals *literals, enum query_kind kind,
                           struct requirements *parts, struct requirement *whole)
{
    if (kind == QUERY_AND) {
        ARRAY_SORT(parts, compare_requirements);
        parts->count = MIN(parts->count, MAX_CONJUNCTS);
        while (parts->count > 0 && parts->items[parts->count - 1].query.kind == QUERY_ANY)
            parts->count--;
    }
    *whole = parts->count == 1 ? parts->items[0] : no_requirement;
    if (parts->count == 1 || (parts->count == 0 && kind == QUERY_AND))
        return STATUS_OK;
    struct requirement made = {
        {.kind = kind}, kind == QUERY_AND ? parts->items[0].frequency : 0, 1};
    for (size_t i = 0; i < parts->count; i++) {
        const struct requirement *part = &parts->items[i];
        if (part->query.kind == QUERY_ANY || part->depth + 1 >= QUERY_MAX_DEPTH)
            return STATUS_OK;
        made.query.child_count += part->query.kind == kind ? part->query.child_count : 1;
        made.depth = MAX(made.depth, part->depth + (part->query.kind != kind));
        made.frequency += kind == QUERY_OR ? part->frequency : 0;
    }
    struct query *child = literals_allocate(literals, made.query.child_count, sizeof *child);
    if (!(made.query.children = child))
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < parts->count; i++) {
        const struct query *part = &parts->items[i].query;
        child = part->kind == kind
                    ? copy_bytes(child, part->children, part->child_count * sizeof *child)
                    : copy_bytes(child, part, sizeof *child);
    }
    made.frequency = MIN(made.frequency, 0.99);
    *whole = made;
    return STATUS_OK;
}

/* Add to *all that one of the strings occurs. */
static enum status require(struct literals *literals, struct strings strings,
                           struct requirements *all)
{
    for (size_t i = 0; i < strings.count; i++)
        if (strings.items[i].length == 0)
            return STATUS_OK;
    struct requirements choices = {0};
    enum status status = ARRAY_RESERVE(&choices, strings.count);
    for (size_t i = 0; i < strings.count && status == STATUS_OK; i++)
        choices.items[choices.count++] =
            (struct requirement){{.kind = QUERY_NEEDLE, .needle = strings.items[i]},
                                 needle_frequency(literals, &strings.items[i]),
                                 1};
    struct requirement any;
    if (status == STATUS_OK)
        status = combine(literals, QUERY_OR, &choices, &any);
    ARRAY_FREE(&choices);
    return status == STATUS_OK ? ARRAY_PUSH(all, any) : status;
}

/* All that a summary says, as one requirement. */
static enum status conclude(struct literals *literals, const struct summary *summary,
                            struct requirement *whole)
{
    struct requirements parts = {0};
    enum status status = ARRAY_PUSH(&parts, summary->middle);
    if (status == STATUS_OK)
        status = require(literals, summary->starts, &parts);
    if (status == STATUS_OK && summary->ends.items != summary->starts.items)
        status = require(literals, summary->ends, &parts);
    if (status == STATUS_OK)
        status = combine(literals, QUERY_AND, &parts, whole);
    ARRAY_FREE(&parts);
    return status;
}

static bool is_just_empty(struct strings strings)
{
    return strings.count == 1 && strings.items[0].length == 0;
}

/* Each of `left` followed by each of `right`; STATUS_DECLINED if that is too much. */
static enum status join(struct literals *literals, struct strings left, struct strings right,
                        struct strings *joined)
{
    *joined = is_just_empty(left) ? right : left;
    if (is_just_empty(left) || is_just_empty(right))
        return STATUS_OK;
    if (left.count * right.count > MAX_PRODUCT || literals->blocks.count > MAX_BLOCKS)
        return STATUS_DECLINED;
    struct needle *made = literals_allocate(literals, left.count * right.count, sizeof *made);
    *joined = (struct strings){made, left.count * right.count};
    for (size_t i = 0; made && i < joined->count; i++) {
        const struct needle *a = &left.items[i / right.count];
        const struct needle *b = &right.items[i % right.count];
        if (a->length + b->length > MAX_JOINED)
            return STATUS_DECLINED;
        uint16_t *units = literals_allocate(literals, a->length + b->length, sizeof *units);
        if (!units)
            return STATUS_NO_MEMORY;
        for (size_t n = 0; n < a->length + b->length; n++)
            units[n] = n < a->length ? a->units[n] : b->units[n - a->length];
        made[i] = (struct needle){.units = units, .length = a->length + b->length};
    }
    return made ? STATUS_OK : STATUS_NO_MEMORY;
}

/* Nothing more can be joined to `strings`: they are the chain's start, or part of its middle. */
static enum status close_off(struct literals *literals, struct chain *chain, struct strings strings)
{
    if (!chain->so_far.exact)
        return require(literals, strings, &chain->middle);
    chain->so_far.exact = false;
    chain->so_far.starts = strings;
    return STATUS_OK;
}

static enum status extend(struct literals *literals, struct chain *chain,
                          const struct summary *next)
{
    struct strings seam;
    enum status status = join(literals, chain->so_far.ends, next->starts, &seam);
    if (status == STATUS_DECLINED) {
        status = close_off(literals, chain, chain->so_far.ends);
        seam = next->starts;
    }
    TRY(status);
    chain->so_far.ends = next->exact ? seam : next->ends;
    if (next->exact)
        return STATUS_OK;
    TRY(close_off(literals, chain, seam));
    return next->middle.query.kind == QUERY_ANY ? STATUS_OK
                                                : ARRAY_PUSH(&chain->middle, next->middle);
}

/* Frees the chain. `status` is how building it went. */
static enum status finish(struct literals *literals, struct chain *chain, enum status status,
                          struct summary *summary)
{
    *summary = chain->so_far;
    if (summary->exact)
        summary->starts = summary->ends;
    if (status == STATUS_OK)
        status = combine(literals, QUERY_AND, &chain->middle, &summary->middle);
    ARRAY_FREE(&chain->middle);
    return status;
}

/* Append the units of a character or small set to the deriver's run; or give STATUS_DECLINED. */
static enum status append_units(struct deriver *deriver, const struct node *node)
{
    const struct pattern_options *options = &deriver->syntax->options;
    uint32_t members[NEEDLE_MAX_SPELLINGS] = {node->value};
    size_t count = 1;
    if (node->kind == NODE_SET)
        count = charset_list(&deriver->syntax->sets.items[node->value], options->utf8, members,
                             COUNT_OF(members));
    if ((node->kind != NODE_SET && node->kind != NODE_CHARACTER) || count > COUNT_OF(members))
        return STATUS_DECLINED;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (members[i] == options->line_end && !deriver->syntax->reads_line_end)
            continue;
        if ((members[i] == options->line_end || members[i] == '\n') &&
            !deriver->literals->cross_lines)
            return STATUS_DECLINED;
        members[kept++] = members[i];
    }
    return kept ? append_choice(&deriver->run, &deriver->literals->table, members, kept,
                                options->utf8)
                : STATUS_DECLINED;
}

/* Sum up the characters and small sets from *number on, or just that one unless `siblings`.
 * STATUS_DECLINED if the first is anything else. */
static enum status sum_up_run(struct deriver *deriver, uint32_t *number, bool siblings,
                              struct summary *summary)
{
    deriver->run.count = 0;
    enum status status = STATUS_OK;
    while (*number != NO_NODE &&
           (status = append_units(deriver, &deriver->syntax->nodes.items[*number])) == STATUS_OK)
        *number = siblings ? deriver->syntax->nodes.items[*number].next : NO_NODE;
    if (status == STATUS_NO_MEMORY || deriver->run.count == 0)
        return status == STATUS_OK ? STATUS_DECLINED : status;
    struct needle run = {.length = deriver->run.count};
    run.units = literals_copy(deriver->literals, deriver->run.items, run.length, sizeof *run.units);
    *summary = exactly((struct strings){literals_copy(deriver->literals, &run, 1, sizeof run), 1});
    return run.units && summary->starts.items ? STATUS_OK : STATUS_NO_MEMORY;
}

static enum status unite_strings(struct literals *literals, const struct summary *branches,
                                 size_t count, struct summary *summary)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += branches[i].starts.count;
    struct needle *all = literals_allocate(literals, total, sizeof *all);
    *summary = exactly((struct strings){all, total});
    for (size_t i = 0; all && i < count; i++)
        all = copy_bytes(all, branches[i].starts.items, branches[i].starts.count * sizeof *all);
    return all ? STATUS_OK : STATUS_NO_MEMORY;
}

static enum status unite(struct literals *literals, const struct summary *branches, size_t count,
                         struct summary *summary)
{
    bool exact = true;
    for (size_t i = 0; i < count; i++)
        exact &= branches[i].exact;
    if (count == 1)
        *summary = branches[0];
    if (count == 1 || exact)
        return count == 1 ? STATUS_OK : unite_strings(literals, branches, count, summary);
    struct requirements choices = {0};
    enum status status = ARRAY_RESERVE(&choices, count);
    for (size_t i = 0; i < count && status == STATUS_OK; i++)
        status = conclude(literals, &branches[i], &choices.items[choices.count++]);
    *summary = any_string();
    if (status == STATUS_OK)
        status = combine(literals, QUERY_OR, &choices, &summary->middle);
    ARRAY_FREE(&choices);
    return status;
}

static enum status repeat(struct literals *literals, const struct node *node,
                          const struct summary *part, struct summary *summary)
{
    *summary = node->most == 0 ? empty_string() : any_string();
    if (node->least == 0)
        return node->most == 1 && part->exact
                   ? unite(literals, (struct summary[]){*part, empty_string()}, 2, summary)
                   : STATUS_OK;
    /* Every match starts with this many copies, and ends with as many. */
    unsigned copies = part->exact ? MIN(node->least, MAX_COPIES) : 1;
    struct chain chain = {.so_far = empty_string()};
    enum status status = STATUS_OK;
    for (unsigned i = 0; i < copies && status == STATUS_OK; i++)
        status = extend(literals, &chain, part);
    status = finish(literals, &chain, status, summary);
    summary->exact &= copies == node->most;
    return status;
}

/* Recursive: MAX_TREE_DEPTH and QUERY_MAX_DEPTH bound it. */

static enum status sum_up(struct deriver *deriver, uint32_t number, struct summary *summary);

static enum status sum_up_sequence(struct deriver *deriver, uint32_t child, struct summary *summary)
{
    struct chain chain = {.so_far = empty_string()};
    enum status status = STATUS_OK;
    while (child != NO_NODE && status == STATUS_OK) {
        status = sum_up_run(deriver, &child, true, summary);
        if (status == STATUS_DECLINED) {
            status = sum_up(deriver, child, summary);
            child = deriver->syntax->nodes.items[child].next;
        }
        if (status == STATUS_OK)
            status = extend(deriver->literals, &chain, summary);
    }
    return finish(deriver->literals, &chain, status, summary);
}

static enum status sum_up_choice(struct deriver *deriver, uint32_t child, struct summary *summary)
{
    struct ARRAY_OF(struct summary) branches = {0};
    enum status status = STATUS_OK;
    for (; child != NO_NODE && status == STATUS_OK;
         child = deriver->syntax->nodes.items[child].next)
        if ((status = sum_up(deriver, child, summary)) == STATUS_OK)
            status = ARRAY_PUSH(&branches, *summary);
    if (status == STATUS_OK)
        status = unite(deriver->literals, branches.items, branches.count, summary);
    ARRAY_FREE(&branches);
    return status;
}

static enum status sum_up(struct deriver *deriver, uint32_t number, struct summary *summary)
{
    const struct node *node = &deriver->syntax->nodes.items[number];
    struct summary part;
    *summary = node->kind == NODE_ASSERTION ? empty_string() : any_string();
    switch (node->kind) {
    case NODE_SEQUENCE: return sum_up_sequence(deriver, node->child, summary);
    case NODE_CHOICE: return sum_up_choice(deriver, node->child, summary);
    case NODE_GROUP: return sum_up(deriver, node->child, summary);
    case NODE_REPEAT:
        TRY(sum_up(deriver, node->child, &part));
        return repeat(deriver->literals, node, &part, summary);
    default:
        return sum_up_run(deriver, &number, false, summary) == STATUS_NO_MEMORY ? STATUS_NO_MEMORY
                                                                                : STATUS_OK;
    }
}

/* Now that the table of classes has stopped moving, point the needles to it, and collect a
 * prefilter.
 */
static enum status finish_query(struct literals *literals, struct query *query, bool in_prefilter)
{
    if (query->kind == QUERY_NEEDLE) {
        query->needle.classes = literals->table.classes.items;
        return in_prefilter ? ARRAY_PUSH(&literals->prefilter, query->needle) : STATUS_OK;
    }
    for (size_t i = 0; query->kind != QUERY_ANY && i < query->child_count; i++)
        TRY(finish_query(literals, (struct query *)&query->children[i],
                         in_prefilter && (query->kind == QUERY_OR || i == 0)));
    return STATUS_OK;
}

enum status literals_finish(struct literals *literals)
{
    return finish_query(literals, &literals->query, true);
}

enum status literals_derive(struct literals *literals, const struct syntax *syntax)
{
    struct deriver deriver = {.literals = literals, .syntax = syntax};
    struct summary summary;
    enum status status = sum_up(&deriver, syntax->root, &summary);
    ARRAY_FREE(&deriver.run);
    TRY(status);
    struct requirement whole;
    TRY(conclude(literals, &summary, &whole));
    literals->query = whole.query;
    literals->frequency = whole.frequency;
    literals->starts = summary.starts.items;
    literals->start_count = summary.starts.count;
    literals->starts_are_whole = summary.exact;
    return literals_finish(literals);
}

void literals_free(struct literals *literals)
{
    for (size_t i = 0; i < literals->blocks.count; i++)
        free(literals->blocks.items[i]);
    ARRAY_FREE(&literals->blocks);
    ARRAY_FREE(&literals->prefilter);
    ARRAY_FREE(&literals->table.classes);
}
