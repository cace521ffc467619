#include "search/plan/plan_segments.h"

#include "base/costs.h"
#include "base/threads.h"
#include "search/scan/block.h"

static enum status list_stretches(const struct index *index, const struct chunk_set *set,
                                  struct segment_answer *answer, uint64_t *candidates)
{
    const struct chunk_table *chunks = &index->chunks;
    for (uint32_t chunk = 0, passed = 0; chunk < chunks->count;) {
        uint64_t rest = set->words[chunk / 64] >> (chunk % 64);
        if (!(rest & 1)) {
            chunk += rest ? (uint32_t)__builtin_ctzll(rest) : 64 - chunk % 64;
            continue;
        }
        struct stretch stretch = {chunk_start(chunks, chunk), 0, chunk_lines_before(chunks, chunk)};
        for (; chunk < chunks->count && chunk_set_has(set, chunk); chunk++)
            ++*candidates;
        stretch.end = chunk_start(chunks, chunk);
        if (stretch.begin < passed || stretch.end <= stretch.begin || stretch.end > index->length)
            return page_damaged(index->in);
        passed = stretch.end;
        TRY(ARRAY_PUSH(&answer->stretches, stretch));
    }
    return index->in->status;
}

static enum status ask(const struct segment_answers *step, struct segment *segment,
                       struct segment_answer *answer, struct search_stats *stats)
{
    TRY(segment_open_index(segment));
    struct chunk_set set = {calloc(chunk_set_words(segment->header.chunk_count), sizeof(uint64_t))};
    if (!set.words)
        return STATUS_NO_MEMORY;
    struct question question = step->question;
    question.scan_cost = answer->scan_cost;
    if (segment->header.recipe.decoded)
        question.scan_cost += segment->header.length / KIB * INFLATE_NS_PER_KIB;
    enum status status = query_segment(segment->index, &question, &set, stats->literals);
    if (status == STATUS_OK)
        status = list_stretches(segment->index, &set, answer, &stats->candidate_chunks);
    free(set.words);
    return status;
}

static bool has_only_shapes(const struct search_stats *stats)
{
    return stats->shape_count > 0 && stats->shape_count == stats->literal_count;
}

static enum status ask_segment(void *context, size_t item, unsigned thread)
{
    const struct segment_answers *step = context;
    struct plan_worker *worker = &step->planner->workers[thread];
    uint32_t number = step->asked.items[item];
    struct segment_answer *answer = &step->answers[number];
    struct segment segment;
    enum status status = catalog_open_segment(step->catalog, number, &worker->in, &segment);
    enum scan_reason reason = SCAN_CHEAPER;
    if (status == STATUS_OK) {
        if (has_only_shapes(&worker->stats) && !segment.header.type->find_shape)
            reason = SCAN_NO_LITERAL;
        status = reason == SCAN_NO_LITERAL ? STATUS_TOO_COSTLY
                                           : ask(step, &segment, answer, &worker->stats);
        segment_close(&segment);
    }
    answer->answered = status == STATUS_OK;
    if (answer->answered)
        worker->stats.segments_answered++;
    else
        worker->stats.scans[status == STATUS_TOO_COSTLY ? reason : SCAN_INDEX_UNUSABLE]++;
    answer->trouble = status == STATUS_TOO_COSTLY ? STATUS_OK : status;
    return STATUS_OK;
}

/* Price the scan of each segment's share of the extents, and move *end on to the end of a line. */
static enum status price_extents(struct segment_answers *step, const struct plan *plan,
                                 uint32_t *end)
{
    uint64_t per_mib = scan_cost(step->planner->pattern, MIB);
    for (uint32_t number = plan->next_extent; number < *end; number++) {
        struct extent extent;
        TRY(catalog_extent(step->catalog, number, &extent));
        struct segment_answer *answer = &step->answers[extent.segment];
        if (answer->scan_cost == 0)
            TRY(ARRAY_PUSH(&step->asked, extent.segment));
        answer->scan_cost += OPEN_FILE_NS + extent.piece.length * per_mib / MIB;
        if (number + 1 == *end && *end < plan->end_extent && extent.piece.tail > 0)
            ++*end;
    }
    return STATUS_OK;
}

/* Likewise for all extents, without reading them. */
static enum status price_segments(struct segment_answers *step)
{
    for (uint32_t segment = 0; segment < catalog_count(step->catalog, TABLE_SEGMENTS); segment++) {
        const struct segment_record *record = &step->catalog->segments[segment];
        step->answers[segment].scan_cost = (uint64_t)record->ref_count * OPEN_FILE_NS +
                                           scan_cost(step->planner->pattern, record->length);
        TRY(ARRAY_PUSH(&step->asked, segment));
    }
    return STATUS_OK;
}

/* Why the segment is scanned without its index being asked; SCAN_REASON_COUNT if it is not. */
static enum scan_reason reason_not_to_ask(const struct segment_answers *step,
                                          const struct segment_answer *answer, bool counts_lines)
{
    if (step->question.query->kind == QUERY_ANY)
        return SCAN_NO_LITERAL;
    if ((step->planner->options->invert && !counts_lines) || step->planner->options->rg.passthru)
        return SCAN_INVERTED;
    struct question question = step->question;
    question.scan_cost = answer->scan_cost;
    /* A file's own sidecar is always opened, so that its user hears of any damage. */
    bool is_trifle = answer->scan_cost < QUERY_SEGMENT_NS / 4 && !question.insist &&
                     catalog_count(step->catalog, TABLE_ENTRIES) > 1;
    return is_trifle || is_hopeless(&question) ? SCAN_CHEAPER : SCAN_REASON_COUNT;
}

static uint64_t asking_cost(const struct segment_answers *step, const struct search_stats *stats)
{
    /* A needle with classes is looked up once for each spelling that the text has. */
    const struct query *first = stats->literal_count > 0 ? stats->literals[0].leaf : NULL;
    bool branches = first && first->kind == QUERY_NEEDLE && needle_has_class(&first->needle);
    uint64_t cost =
        step->asked.count * stats->literal_count * QUERY_SEGMENT_NS * (branches ? 5 : 1);
    for (size_t i = 0; stats->shape_count > 0 && i < step->asked.count; i++)
        cost += step->answers[step->asked.items[i]].scan_cost / SCAN_PER_SHAPE_BUDGET;
    return cost;
}

static enum status ask_segments(struct segment_answers *step)
{
    struct planner *planner = step->planner;
    struct search_stats *stats = &planner->workers[0].stats;
    /* The chunk table's line numbers count the lines that do not match, without reading them. */
    bool counts_lines = wants_only_count(planner->options) && planner->options->line_end == '\n';
    size_t kept = 0;
    for (size_t i = 0; i < step->asked.count; i++) {
        uint32_t segment = step->asked.items[i];
        enum scan_reason reason = reason_not_to_ask(step, &step->answers[segment], counts_lines);
        if (reason == SCAN_REASON_COUNT)
            step->asked.items[kept++] = segment;
        else
            stats->scans[reason]++;
    }
    step->asked.count = kept;
    return parallel_for(kept, threads_worth(asking_cost(step, stats), planner->threads),
                        ask_segment, step);
}

enum status plan_segments(struct segment_answers *step, struct planner *planner,
                          const struct plan *plan, uint32_t *end)
{
    size_t segments = catalog_count(plan->catalog, TABLE_SEGMENTS);
    *step = (struct segment_answers){
        .planner = planner,
        .catalog = plan->catalog,
        .question = {.query = pattern_query(planner->pattern),
                     .insist = planner->insists,
                     .records_span =
                         planner->options->line_end != '\n' || planner->options->rg.spans_lines},
        .whole = *end - plan->next_extent == catalog_count(plan->catalog, TABLE_EXTENTS),
        .answers = calloc(segments + 1, sizeof(struct segment_answer)),
    };
    if (!step->answers)
        return STATUS_NO_MEMORY;
    TRY(step->whole ? price_segments(step) : price_extents(step, plan, end));
    return ask_segments(step);
}

void segment_answers_free(struct segment_answers *step)
{
    for (size_t i = 0; i < step->asked.count; i++)
        ARRAY_FREE(&step->answers[step->asked.items[i]].stretches);
    ARRAY_FREE(&step->asked);
    free(step->answers);
}
