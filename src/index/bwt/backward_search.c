#include "index/bwt/backward_search.h"

enum {
    MAX_BRANCHES = 256, /* ranges times spellings, in one step */
};

struct branch {
    struct row_range rows;
    uint32_t toehold;
};

struct branches ARRAY_OF(struct branch);

struct search {
    const struct bwt_ops *ops;
    struct index *index;
    const struct needle *needle;
    struct meter meter;
    size_t first; /* the leftmost unit that has been matched */
    struct branches live;
    uint64_t rows; /* in the live ranges */
    struct branches next;
    struct checkpoint *checkpoint; /* or NULL */
};

static int compare_ranges(const void *left, const void *right)
{
    return compare_u64(((const struct row_range *)left)->begin,
                       ((const struct row_range *)right)->begin);
}

void row_ranges_tidy(struct row_ranges *ranges)
{
    ARRAY_SORT(ranges, compare_ranges);
    size_t kept = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        if (kept > 0 && ranges->items[kept - 1].end == ranges->items[i].begin)
            ranges->items[kept - 1].end = ranges->items[i].end;
        else
            ranges->items[kept++] = ranges->items[i];
    }
    ranges->count = kept;
}

enum status row_ranges_append(struct row_ranges *ranges, const struct finding *finding)
{
    const uint32_t *places = finding->places.items;
    for (size_t i = 0; i + 1 < finding->places.count; i += 2)
        TRY(ARRAY_PUSH(ranges, (struct row_range){places[i], places[i + 1]}));
    return STATUS_OK;
}

static void tidy_branches(struct branches *branches)
{
    ARRAY_SORT(branches, compare_ranges); /* a branch begins with its range */
    size_t kept = 0;
    for (size_t i = 0; i < branches->count; i++) {
        struct branch branch = branches->items[i];
        if (kept > 0 && branches->items[kept - 1].rows.end == branch.rows.begin)
            branch.rows.begin = branches->items[--kept].rows.begin;
        branches->items[kept++] = branch;
    }
    branches->count = kept;
}

static enum status prepend_spelling(struct search *search, const struct spelling *spelling,
                                    struct branch branch)
{
    const struct bwt_ops *ops = search->ops;
    struct row_range *rows = &branch.rows;
    for (size_t i = spelling->length; i > 0 && rows->begin < rows->end; i--) {
        TRY(meter_charge(&search->meter, BWT_CACHED_STEP_NS));
        uint8_t symbol = spelling->bytes[i - 1];
        TRY(ops->prepend_with_toehold
                ? ops->prepend_with_toehold(search->index, symbol, rows, &branch.toehold)
                : ops->prepend(search->index, symbol, rows));
    }
    search->rows += rows->end - rows->begin;
    return rows->begin < rows->end ? ARRAY_PUSH(&search->next, branch) : STATUS_OK;
}

static enum status prepend_unit(struct search *search)
{
    const struct needle *needle = search->needle;
    uint16_t unit = needle->units[--search->first];
    struct spelling byte = {1, {(uint8_t)unit}};
    const struct needle_class *class = unit_class(needle, unit);
    const struct spelling *spellings = class ? class->spellings : &byte;
    search->rows = 0;
    search->next.count = 0;
    for (size_t range = 0; range < search->live.count; range++)
        for (size_t i = 0; i < spelling_count(needle, unit); i++)
            TRY(prepend_spelling(search, &spellings[i], search->live.items[range]));
    struct branches spare = search->live;
    search->live = search->next;
    search->next = spare;
    tidy_branches(&search->live);
    return STATUS_OK;
}

/* Whether the search is over, or to finish it would cost more than to treat every row as a hit. */
static bool should_stop(const struct search *search)
{
    if (search->first == 0 || search->rows == 0)
        return true;
    const struct bwt_ops *ops = search->ops;
    uint64_t locate =
        ops->locate_cost_at ? ops->locate_cost_at(search->needle, search->first) : ops->locate_cost;
    /* A step that locating would take anyway is better taken here, where it drops near misses. */
    if (ops->locate_cost_at && ops->locate_cost_at(search->needle, search->first - 1) < locate)
        return false;
    return search->rows * (locate + CANDIDATE_CHUNK_NS) <=
           search->first * search->live.count * ops->step_cost;
}

static enum status record(const struct search *search, struct finding *finding)
{
    finding->count = search->rows;
    finding->first = search->first;
    finding->places.count = 0;
    for (size_t i = 0; i < search->live.count; i++) {
        TRY(ARRAY_PUSH(&finding->places, search->live.items[i].rows.begin));
        TRY(ARRAY_PUSH(&finding->places, search->live.items[i].rows.end));
        if (search->ops->prepend_with_toehold)
            TRY(ARRAY_PUSH(&finding->places, search->live.items[i].toehold));
    }
    return STATUS_OK;
}

/* Match units leftwards from search->first, until should_stop or it branches too widely. */
static enum status match_part(struct search *search)
{
    const struct needle *needle = search->needle;
    search->live.count = 0;
    TRY(ARRAY_PUSH(&search->live, (struct branch){.rows = {0, search->index->length + 1}}));
    struct checkpoint *checkpoint = search->first == needle->length ? search->checkpoint : NULL;
    do {
        bool leaves_checkpoint = checkpoint && search->first == checkpoint->first;
        if (leaves_checkpoint)
            TRY(record(search, &checkpoint->rest));
        TRY(prepend_unit(search));
        if (leaves_checkpoint)
            checkpoint->rows_beyond = search->rows;
    } while (!should_stop(search) &&
             search->live.count * spelling_count(needle, needle->units[search->first - 1]) <=
                 MAX_BRANCHES);
    return STATUS_OK;
}

/* Where the search branches too widely it starts afresh, and the rarest part wins. */
static enum status find_rarest_part(struct search *search, struct finding *finding)
{
    TRY(match_part(search));
    TRY(record(search, finding));
    while (!should_stop(search)) {
        TRY(match_part(search));
        if (search->rows < finding->count)
            TRY(record(search, finding));
    }
    return STATUS_OK;
}

enum status backward_find(const struct bwt_ops *ops, struct index *index,
                          const struct needle *needle, uint64_t budget, struct finding *finding,
                          struct checkpoint *checkpoint)
{
    struct search search = {
        .ops = ops,
        .index = index,
        .needle = needle,
        .meter = meter_start(index->in, budget),
        .first = needle->length,
        .checkpoint = checkpoint,
    };
    enum status status = find_rarest_part(&search, finding);
    ARRAY_FREE(&search.live);
    ARRAY_FREE(&search.next);
    return status;
}

enum status backward_count(const struct bwt_ops *ops, struct index *index, const uint8_t *bytes,
                           size_t length, uint64_t *count)
{
    struct row_range rows = {0, index->length + 1};
    while (length > 0 && rows.begin < rows.end)
        TRY(ops->prepend(index, bytes[--length], &rows));
    *count = rows.end - rows.begin;
    return STATUS_OK;
}
