#include "search/plan/planner.h"

#include "search/plan/plan_segments.h"

#define CACHE_BYTES (24 * MIB) /* for all threads together */

/* Recursive: a query is at most QUERY_MAX_DEPTH deep. */
static void list_literals(const struct query *query, struct search_stats *stats)
{
    if (query->kind == QUERY_NEEDLE || query->kind == QUERY_SHAPE) {
        if (stats->literal_count < LITERALS_LISTED)
            stats->literals[stats->literal_count].leaf = query;
        stats->literal_count++;
        stats->shape_count += query->kind == QUERY_SHAPE;
    } else if (query->kind != QUERY_ANY) {
        for (size_t i = 0; i < query->child_count; i++)
            list_literals(&query->children[i], stats);
    }
}

void planner_init(struct planner *planner, const struct scan_options *options,
                  const struct pattern *pattern, bool insists)
{
    planner->insists = insists;
    planner->options = options;
    planner->pattern = pattern;
    planner->threads = MIN(options->threads, PLANNER_MAX_THREADS);
    struct search_stats stats = {0};
    list_literals(pattern_query(pattern), &stats);
    for (unsigned i = 0; i < planner->threads; i++) {
        page_reader_init(&planner->workers[i].in, CACHE_BYTES / planner->threads);
        planner->workers[i].stats = stats;
    }
}

void planner_finish(struct planner *planner, struct search_stats *stats)
{
    for (unsigned i = 0; i < planner->threads; i++) {
        struct plan_worker *worker = &planner->workers[i];
        stats->index_bytes += worker->in.bytes_read;
        stats->segments_answered += worker->stats.segments_answered;
        stats->candidate_chunks += worker->stats.candidate_chunks;
        for (size_t reason = 0; reason < SCAN_REASON_COUNT; reason++)
            stats->scans[reason] += worker->stats.scans[reason];
        stats->literal_count = worker->stats.literal_count;
        stats->shape_count = worker->stats.shape_count;
        for (size_t n = 0; n < LITERALS_LISTED; n++) {
            stats->literals[n].leaf = worker->stats.literals[n].leaf;
            stats->literals[n].places += worker->stats.literals[n].places;
            stats->literals[n].counted |= worker->stats.literals[n].counted;
            stats->literals[n].located |= worker->stats.literals[n].located;
        }
        page_reader_free(&worker->in);
    }
}

struct plan plan_begin(struct catalog *catalog, const struct entry *entry)
{
    return (struct plan){.catalog = catalog,
                         .next_extent = entry->first_extent,
                         .end_extent = entry->first_extent + entry->extent_count,
                         .cursor.entry = NO_ENTRY};
}

static enum status add_candidates(const struct segment_answer *answer, const struct piece *piece,
                                  struct range at, struct ranges *ranges)
{
    const struct stretch *stretches = answer->stretches.items;
    size_t first =
        ARRAY_LOWER_BOUND(&answer->stretches, struct stretch, end, (uint64_t)piece->offset + 1);
    uint32_t piece_end = piece->offset + piece->length;
    for (size_t i = first; i < answer->stretches.count && stretches[i].begin < piece_end; i++) {
        struct range range = at;
        range.end = at.begin + (MIN(stretches[i].end, piece_end) - piece->offset);
        if (stretches[i].begin > piece->offset) {
            range.begin += stretches[i].begin - piece->offset;
            range.lines_before += stretches[i].lines_before - piece->first_line;
        }
        TRY(ranges_add(ranges, range));
    }
    return STATUS_OK;
}

static enum status add_extent(const struct segment_answers *step, struct plan *plan,
                              const struct extent *extent, struct ranges *ranges)
{
    const struct scan_options *options = step->planner->options;
    const struct segment_answer *answer = &step->answers[extent->segment];
    const struct piece *piece = &extent->piece;
    struct range *cursor = &plan->cursor;
    if (extent->entry != cursor->entry) {
        if (cursor->entry != NO_ENTRY && extent->entry < cursor->entry)
            return page_damaged(&step->catalog->in);
        *cursor = (struct range){.entry = extent->entry};
        plan->open_line = 0;
        plan->miscounts = false;
    }
    /* No index sees the whole of a line that is cut between segments, so it is always scanned. */
    if (plan->open_line > 0)
        TRY(ranges_add(ranges,
                       (struct range){cursor->begin - plan->open_line, cursor->begin + piece->head,
                                      cursor->lines_before, cursor->entry}));
    cursor->end = cursor->begin + piece->length;
    /* NULs end lines that the chunk table does not count, so from then on -v must see them all. */
    plan->miscounts |= options->invert && piece->first_nul != PIECE_NO_NUL;
    TRY(answer->answered && !plan->miscounts ? add_candidates(answer, piece, *cursor, ranges)
                                             : ranges_add(ranges, *cursor));
    if (plan->trouble == STATUS_OK)
        plan->trouble = answer->trouble;
    cursor->begin = cursor->end;
    cursor->lines_before += piece->lines;
    plan->open_line = piece->tail;
    return STATUS_OK;
}

static enum status add_extents(const struct segment_answers *step, struct plan *plan,
                               uint32_t begin, uint32_t end, struct ranges *ranges)
{
    for (uint32_t number = begin; number < end; number++) {
        struct extent extent;
        TRY(catalog_extent(step->catalog, number, &extent));
        TRY(add_extent(step, plan, &extent, ranges));
    }
    return STATUS_OK;
}

/* The entries that can have any range, some of them more than once. */
static enum status list_candidate_files(const struct segment_answers *step,
                                        struct u32_array *entries)
{
    struct catalog *catalog = step->catalog;
    for (uint32_t segment = 0; segment < catalog_count(catalog, TABLE_SEGMENTS); segment++) {
        const struct segment_answer *answer = &step->answers[segment];
        if (!answer->answered || catalog->segments[segment].cuts_line)
            TRY(catalog_files_in(catalog, segment, 0, UINT32_MAX, entries));
        for (size_t i = 0; i < answer->stretches.count; i++)
            TRY(catalog_files_in(catalog, segment, answer->stretches.items[i].begin,
                                 answer->stretches.items[i].end, entries));
    }
    ARRAY_SORT(entries, compare_u32_items);
    return STATUS_OK;
}

/* With few candidates in many files, go from the former to the latter, and read no other extent. */
static enum status add_candidate_files(const struct segment_answers *step, struct plan *plan,
                                       struct ranges *ranges)
{
    struct u32_array entries = {0};
    enum status status = list_candidate_files(step, &entries);
    for (size_t i = 0; i < entries.count && status == STATUS_OK; i++) {
        struct entry file;
        if ((i == 0 || entries.items[i] != entries.items[i - 1]) &&
            (status = catalog_entry(step->catalog, entries.items[i], &file)) == STATUS_OK)
            status = add_extents(step, plan, file.first_extent,
                                 file.first_extent + file.extent_count, ranges);
    }
    ARRAY_FREE(&entries);
    return status;
}

static bool has_few_candidates(const struct segment_answers *step)
{
    enum {
        EXTENTS_PER_LOOKUP = 32
    }; /* that can be gone through in the time that one takes */
    uint64_t candidates = 0;
    for (uint32_t segment = 0; segment < catalog_count(step->catalog, TABLE_SEGMENTS); segment++) {
        const struct segment_answer *answer = &step->answers[segment];
        candidates +=
            answer->answered ? answer->stretches.count : step->catalog->segments[segment].ref_count;
    }
    return !step->planner->options->invert &&
           candidates * EXTENTS_PER_LOOKUP <= catalog_count(step->catalog, TABLE_EXTENTS);
}

enum status plan_more(struct planner *planner, struct plan *plan, uint32_t extents,
                      struct ranges *ranges)
{
    struct plan advanced = *plan;
    advanced.next_extent += MIN(extents, plan->end_extent - plan->next_extent);
    ranges->count = 0;
    struct segment_answers step;
    enum status status = plan_segments(&step, planner, plan, &advanced.next_extent);
    if (status == STATUS_OK)
        status =
            step.whole && has_few_candidates(&step)
                ? add_candidate_files(&step, &advanced, ranges)
                : add_extents(&step, &advanced, plan->next_extent, advanced.next_extent, ranges);
    segment_answers_free(&step);
    if (status == STATUS_OK)
        *plan = advanced;
    else
        ranges->count = 0;
    return status;
}
