#include "search/plan/plan_segments.h"

#include "base/costs.h"
#include "base/threads.h"
#include "search/scan/block.h"

static enum status list_stretches(const struct index *index, const struct chunk_set *set,
                                  struct verdict *verdict, uint64_t *candidates)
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
        TRY(ARRAY_PUSH(&verdict->stretches, stretch));
    }
    return index->in->status;
}

static enum status ask(const struct round *round, struct segment *segment, struct verdict *verdict,
                       struct search_stats *stats)
{
    TRY(segment_open_index(segment));
    struct chunk_set set = {calloc(chunk_set_words(segment->header.chunk_count), sizeof(uint64_t))};
    if (!set.words)
        return STATUS_NO_MEMORY;
    struct question question = round->question;
    question.scan_cost = verdict->scan_cost;
    if (segment->header.recipe.decoded)
        question.scan_cost += segment->header.length / KIB * INFLATE_NS_PER_KIB;
    enum status status = consult(segment->index, &question, &set, stats->literals);
    if (status == STATUS_OK)
        status = list_stretches(segment->index, &set, verdict, &stats->candidate_chunks);
    free(set.words);
    return status;
}

static enum status consult_segment(void *context, size_t item, unsigned worker)
{
    const struct round *round = context;
    struct adviser *adviser = &round->planner->advisers[worker];
    uint32_t number = round->asked.items[item];
    struct verdict *verdict = &round->verdicts[number];
    struct segment segment;
    enum status status = catalog_open_segment(round->catalog, number, &adviser->in, &segment);
    if (status == STATUS_OK) {
        status = ask(round, &segment, verdict, &adviser->stats);
        segment_close(&segment);
    }
    verdict->answered = status == STATUS_OK;
    if (verdict->answered)
        adviser->stats.segments_answered++;
    else
        adviser->stats.scans[status == STATUS_TOO_COSTLY ? SCAN_CHEAPER : SCAN_INDEX_UNUSABLE]++;
    verdict->trouble = status == STATUS_TOO_COSTLY ? STATUS_OK : status;
    return STATUS_OK;
}

/* Price the scan of each segment's share of the extents, and move *end on to the end of a line. */
static enum status price_extents(struct round *round, const struct plan *plan, uint32_t *end)
{
    uint64_t per_mib = scan_cost(round->planner->pattern, MIB);
    for (uint32_t number = plan->next_extent; number < *end; number++) {
        struct extent extent;
        TRY(catalog_extent(round->catalog, number, &extent));
        struct verdict *verdict = &round->verdicts[extent.segment];
        if (verdict->scan_cost == 0)
            TRY(ARRAY_PUSH(&round->asked, extent.segment));
        verdict->scan_cost += OPEN_FILE_NS + extent.piece.length * per_mib / MIB;
        if (number + 1 == *end && *end < plan->end_extent && extent.piece.tail > 0)
            ++*end;
    }
    return STATUS_OK;
}

/* Likewise for all extents, without reading them. */
static enum status price_segments(struct round *round)
{
    for (uint32_t segment = 0; segment < catalog_count(round->catalog, TABLE_SEGMENTS); segment++) {
        const struct segment_record *record = &round->catalog->segments[segment];
        round->verdicts[segment].scan_cost = (uint64_t)record->tenant_count * OPEN_FILE_NS +
                                             scan_cost(round->planner->pattern, record->length);
        TRY(ARRAY_PUSH(&round->asked, segment));
    }
    return STATUS_OK;
}

/* Why the segment is scanned without its index being asked; SCAN_REASON_COUNT if it is not. */
static enum scan_reason reason_not_to_ask(const struct round *round, const struct verdict *verdict,
                                          bool counts_lines)
{
    if (round->question.query->kind == QUERY_ANY)
        return SCAN_NO_LITERAL;
    if (round->planner->options->invert && !counts_lines)
        return SCAN_INVERTED;
    struct question question = round->question;
    question.scan_cost = verdict->scan_cost;
    /* A file's own sidecar is always opened, so that its user hears of any damage. */
    bool is_trifle = verdict->scan_cost < CONSULT_NS / 4 && !question.insist &&
                     catalog_count(round->catalog, TABLE_ENTRIES) > 1;
    return is_trifle || is_hopeless(&question) ? SCAN_CHEAPER : SCAN_REASON_COUNT;
}

static enum status consult_segments(struct round *round)
{
    struct planner *planner = round->planner;
    struct search_stats *stats = &planner->advisers[0].stats;
    /* The chunk table's line numbers count the lines that do not match, without reading them. */
    bool counts_lines = wants_only_count(planner->options) && planner->options->line_end == '\n';
    size_t kept = 0;
    for (size_t i = 0; i < round->asked.count; i++) {
        uint32_t segment = round->asked.items[i];
        enum scan_reason reason = reason_not_to_ask(round, &round->verdicts[segment], counts_lines);
        if (reason == SCAN_REASON_COUNT)
            round->asked.items[kept++] = segment;
        else
            stats->scans[reason]++;
    }
    round->asked.count = kept;
    /* A needle with classes is looked up once for each spelling that the text has. */
    bool branches = stats->literal_count > 0 && needle_has_class(stats->literals[0].needle);
    uint64_t cost = kept * stats->literal_count * CONSULT_NS * (branches ? 5 : 1);
    return parallel_for(kept, threads_worth(cost, planner->threads), consult_segment, round);
}

enum status round_consult(struct round *round, struct planner *planner, const struct plan *plan,
                          uint32_t *end)
{
    size_t segments = catalog_count(plan->catalog, TABLE_SEGMENTS);
    *round = (struct round){
        .planner = planner,
        .catalog = plan->catalog,
        .question = {.query = pattern_query(planner->pattern),
                     .insist = planner->options->index == INDEX_ALWAYS,
                     .records_span = planner->options->line_end != '\n'},
        .whole = *end - plan->next_extent == catalog_count(plan->catalog, TABLE_EXTENTS),
        .verdicts = calloc(segments + 1, sizeof(struct verdict)),
    };
    if (!round->verdicts)
        return STATUS_NO_MEMORY;
    TRY(round->whole ? price_segments(round) : price_extents(round, plan, end));
    return consult_segments(round);
}

void round_free(struct round *round)
{
    for (size_t i = 0; i < round->asked.count; i++)
        ARRAY_FREE(&round->verdicts[round->asked.items[i]].stretches);
    ARRAY_FREE(&round->asked);
    free(round->verdicts);
}
