#include "search/plan/query_segment.h"

#include "base/costs.h"
#include "os/string.h"

enum {
    /* Hits come in clusters, so that it takes this many for each chunk to touch half of them. */
    CLUSTERING = 2,
    HOPELESS_HITS_PER_CHUNK = 16,
};

#define UNAFFORDABLE (UINT64_MAX / 4)

/* A query's node, with what the index says of it. */
struct estimate {
    const struct query *query;
    uint64_t count; /* of places, at most */
    uint64_t cost;  /* of marking them, or UNAFFORDABLE */
    struct finding finding;
    struct estimate *children; /* those looked at; an AND's are cheapest first */
    size_t child_count;
};

struct segment_query {
    struct index *index;
    const struct question *question;
    struct literal_stats *literals;
    struct meter meter;    /* of reads alone */
    uint64_t shape_budget; /* what is left for all shapes together */
};

static uint64_t budget_for(const struct question *question)
{
    return question->insist ? INDEX_NO_BUDGET : MAX(question->scan_cost, LEAST_QUERY_BUDGET_NS);
}

/* Whether the literal that a scan looks for first has no certain byte. */
static bool starts_with_classes(const struct query *query)
{
    while (query_has_children(query) && query->child_count > 0)
        query = &query->children[0];
    for (size_t i = 0; query->kind == QUERY_NEEDLE && i < query->needle.length; i++)
        if (query->needle.units[i] < NEEDLE_FIRST_CLASS)
            return false;
    return query->kind == QUERY_NEEDLE;
}

static uint64_t shape_budget_for(const struct question *question)
{
    if (question->insist)
        return INDEX_NO_BUDGET;
    unsigned factor = starts_with_classes(question->query) ? CLASS_SCAN_FACTOR : 1;
    return question->scan_cost * factor / SCAN_PER_SHAPE_BUDGET;
}

bool is_hopeless(const struct question *question)
{
    const struct query *query = question->query;
    return query->kind == QUERY_OR && query->child_count > budget_for(question) / LEAST_LOOKUP_NS;
}

static struct literal_stats *stats_of(const struct segment_query *work, const struct query *query)
{
    for (size_t i = 0; i < LITERALS_LISTED; i++)
        if (work->literals[i].leaf == query)
            return &work->literals[i];
    return NULL;
}

/* The share of `cost` that remains if only the chunks around `count` places are scanned. */
static uint64_t share_of(const struct segment_query *work, uint64_t cost, uint64_t count)
{
    double chunks = work->index->chunks.count;
    double spread = work->index->type->finds_chunks ? MAX((double)count, chunks)
                                                    : (double)count + CLUSTERING * chunks;
    return (uint64_t)((double)cost * (double)count / spread);
}

static uint64_t total_cost(const struct segment_query *work, const struct estimate *node)
{
    return node->cost + share_of(work, work->question->scan_cost, node->count);
}

static uint64_t worth_of(const struct segment_query *work, const struct estimate *node)
{
    return MIN(total_cost(work, node) + node->count * READ_NS, UNAFFORDABLE) +
           LEAST_QUERY_BUDGET_NS;
}

static int compare_estimates(const void *left, const void *right, void *work)
{
    const struct estimate *a = left;
    const struct estimate *b = right;
    int order = compare_u64(total_cost(work, a), total_cost(work, b));
    return order ? order : compare_u64((uintptr_t)a->query, (uintptr_t)b->query);
}

static enum status find_shape(struct segment_query *work, struct estimate *node, uint64_t budget)
{
    if (!work->index->type->find_shape)
        return STATUS_TOO_COSTLY;
    struct meter meter = meter_start(work->index->in, MIN(budget, work->shape_budget));
    enum status status =
        work->index->type->find_shape(work->index, node->query->shape, &meter, &node->finding);
    if (!work->question->insist)
        work->shape_budget -= MIN(meter_total(&meter), work->shape_budget);
    return status;
}

static enum status find_leaf(struct segment_query *work, struct estimate *node)
{
    uint64_t budget = meter_left(&work->meter);
    if (budget == 0)
        return STATUS_TOO_COSTLY;
    return node->query->kind == QUERY_SHAPE
               ? find_shape(work, node, budget)
               : work->index->type->find(work->index, &node->query->needle, budget, &node->finding);
}

static enum status estimate_leaf(struct segment_query *work, struct estimate *node)
{
    enum status status = find_leaf(work, node);
    if (status == STATUS_TOO_COSTLY) {
        node->count = work->index->length;
        node->cost = UNAFFORDABLE;
        return STATUS_OK;
    }
    node->count = MIN(node->finding.count, work->index->length);
    node->cost = node->count ? MIN(node->finding.cost, UNAFFORDABLE - 1) : 0;
    struct literal_stats *stats = stats_of(work, node->query);
    if (stats) {
        stats->places += node->count;
        stats->counted = true;
    }
    return status;
}

/* Recursive: a query is at most QUERY_MAX_DEPTH deep. */

static void estimate_free(struct estimate *node)
{
    for (size_t i = 0; i < node->child_count; i++)
        estimate_free(&node->children[i]);
    free(node->children);
    ARRAY_FREE(&node->finding.places);
}

static bool has_shape(const struct query *query)
{
    for (size_t i = 0; query_has_children(query) && i < query->child_count; i++)
        if (has_shape(&query->children[i]))
            return true;
    return query->kind == QUERY_SHAPE;
}

/* Give each estimate one of the first `count` parts of an AND. Those with shapes come last, since
 * they cost more than a rare literal leaves to be saved. */
static void line_up(const struct query *query, size_t count, struct estimate *children)
{
    for (size_t round = 0, placed = 0; placed < count; round++)
        for (size_t i = 0; i < count; i++)
            if (has_shape(&query->children[i]) == (round > 0))
                children[placed++].query = &query->children[i];
}

static enum status estimate(struct segment_query *work, const struct query *query,
                            struct estimate *node)
{
    *node = (struct estimate){.query = query};
    if (!query_has_children(query))
        return estimate_leaf(work, node);
    bool is_and = query->kind == QUERY_AND;
    size_t count = is_and && work->question->records_span ? 1 : query->child_count;
    node->children = resize_items(NULL, count + 1, sizeof *node->children);
    if (!node->children)
        return STATUS_NO_MEMORY;
    if (is_and)
        line_up(query, count, node->children);
    uint64_t budget = work->meter.budget;
    for (size_t i = 0; i < count; i++) {
        struct estimate *child = &node->children[node->child_count++];
        TRY(estimate(work, is_and ? child->query : &query->children[i], child));
        /* No other part of an AND is worth more than it would cost to use this one alone. */
        if (is_and && !work->question->insist)
            work->meter.budget =
                MIN(work->meter.budget, meter_total(&work->meter) + worth_of(work, child));
        node->count += child->count;
        node->cost = MIN(node->cost + child->cost, UNAFFORDABLE);
        if (is_and ? child->count == 0 : node->cost == UNAFFORDABLE)
            break;
        if (child->count == 0)
            estimate_free(&node->children[--node->child_count]);
    }
    work->meter.budget = budget;
    if (is_and) {
        os_qsort_r(node->children, node->child_count, sizeof *node, compare_estimates, work);
        node->count = node->children[0].count;
        node->cost = node->children[0].cost;
    }
    return STATUS_OK;
}

static enum status mark(struct segment_query *work, const struct estimate *node,
                        struct chunk_set *set);

/* Mark the cheapest part of an AND, then narrow it by each other part that pays its way. */
static enum status mark_all_of(struct segment_query *work, const struct estimate *node,
                               struct chunk_set *both, struct chunk_set *next)
{
    uint32_t chunks = work->index->chunks.count;
    size_t words = chunk_set_words(chunks);
    TRY(mark(work, &node->children[0], both));
    for (size_t i = 1; i < node->child_count; i++) {
        uint64_t marked = 0;
        for (size_t word = 0; word < words; word++)
            marked += (uint64_t)__builtin_popcountll(both->words[word]);
        uint64_t remaining = marked * (work->question->scan_cost / chunks + READ_NS);
        const struct estimate *part = &node->children[i];
        if (part->cost + share_of(work, remaining, part->count) >= remaining)
            continue;
        memset(next->words, 0, words * sizeof *next->words);
        enum status status = mark(work, part, next);
        if (status != STATUS_OK)
            return status == STATUS_TOO_COSTLY ? STATUS_OK : status;
        for (size_t word = 0; word < words; word++)
            both->words[word] &= next->words[word];
    }
    return STATUS_OK;
}

static enum status mark(struct segment_query *work, const struct estimate *node,
                        struct chunk_set *set)
{
    if (node->cost == UNAFFORDABLE)
        return STATUS_TOO_COSTLY;
    if (node->count == 0)
        return STATUS_OK;
    if (!query_has_children(node->query)) {
        struct literal_stats *stats = stats_of(work, node->query);
        if (stats)
            stats->located = true;
        return work->index->type->mark(work->index, &node->finding, meter_left(&work->meter), set);
    }
    if (node->query->kind == QUERY_OR) {
        for (size_t i = 0; i < node->child_count; i++)
            TRY(mark(work, &node->children[i], set));
        return STATUS_OK;
    }
    size_t words = chunk_set_words(work->index->chunks.count);
    struct chunk_set both = {calloc(2 * words + 1, sizeof(uint64_t))};
    if (!both.words)
        return STATUS_NO_MEMORY;
    enum status status = mark_all_of(work, node, &both, &(struct chunk_set){both.words + words});
    for (size_t word = 0; word < words; word++)
        set->words[word] |= both.words[word];
    free(both.words);
    return status;
}

enum status query_segment(struct index *index, const struct question *question,
                          struct chunk_set *set,
                          struct literal_stats literals[static LITERALS_LISTED])
{
    struct segment_query work = {index, question, literals,
                                 meter_start(index->in, budget_for(question)),
                                 shape_budget_for(question)};
    struct estimate root;
    enum status status = estimate(&work, question->query, &root);
    if (status == STATUS_OK && !question->insist &&
        (root.count > (uint64_t)index->chunks.count * HOPELESS_HITS_PER_CHUNK ||
         total_cost(&work, &root) > work.meter.budget))
        status = STATUS_TOO_COSTLY;
    /* What is spent is spent: marking only has to beat the scan that would follow. */
    work.meter = meter_start(index->in, work.meter.budget);
    if (status == STATUS_OK)
        status = mark(&work, &root, set);
    estimate_free(&root);
    return index->in->status != STATUS_OK ? index->in->status : status;
}
