#include "search/planner.h"

#include "base/threads.h"
#include "search/block.h"
#include "search/consult.h"
#include "search/costs.h"

#define CACHE_BYTES (24 * MIB) /* for all threads together */

/* Candidate chunks that follow each other, in a segment's text. */
struct stretch {
    uint32_t begin;
    uint32_t end;
    uint32_t lines_before;
};

/* What is known of one segment. */
struct verdict {
    uint64_t scan_cost; /* of the extents that are wanted from it; 0 if none is */
    bool answered;      /* if not, all of its text is a candidate */
    enum status trouble;
    struct ARRAY_OF(struct stretch) stretches;
};

struct round {
    struct planner *planner;
    struct catalog *catalog;
    struct question question;
    struct verdict *verdicts; /* by segment */
    struct u32_array asked;   /* the segments to consult */
};

/* Recursive: a query is at most QUERY_MAX_DEPTH deep. */
static void list_literals(const struct query *query, struct search_stats *stats)
{
    if (query->kind == QUERY_NEEDLE) {
        if (stats->literal_count < LITERALS_LISTED)
            stats->literals[stats->literal_count].needle = &query->needle;
        stats->literal_count++;
    } else if (query->kind != QUERY_ANY) {
        for (size_t i = 0; i < query->child_count; i++)
            list_literals(&query->children[i], stats);
    }
}

static unsigned threads_of(const struct planner *planner)
{
    return MIN(planner->options->threads, PLANNER_MAX_THREADS);
}

void planner_init(struct planner *planner, const struct search_options *options,
                  const struct pattern *pattern)
{
    planner->options = options;
    planner->pattern = pattern;
    struct search_stats stats = {0};
    list_literals(pattern_query(pattern), &stats);
    for (unsigned i = 0; i < threads_of(planner); i++) {
        page_reader_init(&planner->advisers[i].in, CACHE_BYTES / threads_of(planner));
        planner->advisers[i].stats = stats;
    }
}

void planner_finish(struct planner *planner, struct search_stats *stats)
{
    for (unsigned i = 0; i < threads_of(planner); i++) {
        struct adviser *adviser = &planner->advisers[i];
        stats->index_bytes += adviser->in.bytes_read;
        stats->segments_answered += adviser->stats.segments_answered;
        stats->candidate_chunks += adviser->stats.candidate_chunks;
        for (size_t reason = 0; reason < SCAN_REASON_COUNT; reason++)
            stats->scans[reason] += adviser->stats.scans[reason];
        stats->literal_count = adviser->stats.literal_count;
        for (size_t n = 0; n < LITERALS_LISTED; n++) {
            stats->literals[n].needle = adviser->stats.literals[n].needle;
            stats->literals[n].places += adviser->stats.literals[n].places;
            stats->literals[n].located |= adviser->stats.literals[n].located;
        }
        page_reader_free(&adviser->in);
    }
}

struct plan plan_begin(struct catalog *catalog, const struct entry *entry)
{
    return (struct plan){.catalog = catalog,
                         .next_extent = entry->first_extent,
                         .end_extent = entry->first_extent + entry->extent_count,
                         .cursor.entry = NO_ENTRY};
}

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
    if (segment->header.recipe.keeps_text)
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
    return parallel_for(kept, threads_worth(cost, threads_of(planner)), consult_segment, round);
}

static enum status add_candidates(const struct verdict *verdict, const struct piece *piece,
                                  struct range at, struct ranges *ranges)
{
    const struct stretch *stretches = verdict->stretches.items;
    size_t first = 0;
    for (size_t high = verdict->stretches.count; first < high;) {
        size_t middle = first + (high - first) / 2;
        if (stretches[middle].end <= piece->offset)
            first = middle + 1;
        else
            high = middle;
    }
    uint32_t piece_end = piece->offset + piece->length;
    for (size_t i = first; i < verdict->stretches.count && stretches[i].begin < piece_end; i++) {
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

static enum status add_extent(const struct round *round, struct plan *plan,
                              const struct extent *extent, struct ranges *ranges)
{
    const struct search_options *options = round->planner->options;
    const struct verdict *verdict = &round->verdicts[extent->segment];
    const struct piece *piece = &extent->piece;
    struct range *cursor = &plan->cursor;
    if (extent->entry != cursor->entry) {
        if (cursor->entry != NO_ENTRY && extent->entry < cursor->entry)
            return page_damaged(&round->catalog->in);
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
    TRY(verdict->answered && !plan->miscounts ? add_candidates(verdict, piece, *cursor, ranges)
                                              : ranges_add(ranges, *cursor));
    if (plan->trouble == STATUS_OK)
        plan->trouble = verdict->trouble;
    cursor->begin = cursor->end;
    cursor->lines_before += piece->lines;
    plan->open_line = piece->tail;
    return STATUS_OK;
}

static enum status add_extents(const struct round *round, struct plan *plan, uint32_t begin,
                               uint32_t end, struct ranges *ranges)
{
    for (uint32_t number = begin; number < end; number++) {
        struct extent extent;
        TRY(catalog_extent(round->catalog, number, &extent));
        TRY(add_extent(round, plan, &extent, ranges));
    }
    return STATUS_OK;
}

/* The entries that can have any range, some of them more than once. */
static enum status list_suspects(const struct round *round, struct u32_array *entries)
{
    struct catalog *catalog = round->catalog;
    for (uint32_t segment = 0; segment < catalog_count(catalog, TABLE_SEGMENTS); segment++) {
        const struct verdict *verdict = &round->verdicts[segment];
        if (!verdict->answered || catalog->segments[segment].cuts_line)
            TRY(catalog_files_in(catalog, segment, 0, UINT32_MAX, entries));
        for (size_t i = 0; i < verdict->stretches.count; i++)
            TRY(catalog_files_in(catalog, segment, verdict->stretches.items[i].begin,
                                 verdict->stretches.items[i].end, entries));
    }
    ARRAY_SORT(entries, compare_u32_items);
    return STATUS_OK;
}

/* With few candidates in many files, go from the former to the latter, and read no other extent. */
static enum status add_suspects(const struct round *round, struct plan *plan, struct ranges *ranges)
{
    struct u32_array entries = {0};
    enum status status = list_suspects(round, &entries);
    for (size_t i = 0; i < entries.count && status == STATUS_OK; i++) {
        struct entry file;
        if ((i == 0 || entries.items[i] != entries.items[i - 1]) &&
            (status = catalog_entry(round->catalog, entries.items[i], &file)) == STATUS_OK)
            status = add_extents(round, plan, file.first_extent,
                                 file.first_extent + file.extent_count, ranges);
    }
    ARRAY_FREE(&entries);
    return status;
}

static bool has_few_suspects(const struct round *round)
{
    enum {
        EXTENTS_PER_LOOKUP = 32
    }; /* that can be gone through in the time that one takes */
    uint64_t suspects = 0;
    for (uint32_t segment = 0; segment < catalog_count(round->catalog, TABLE_SEGMENTS); segment++) {
        const struct verdict *verdict = &round->verdicts[segment];
        suspects += verdict->answered ? verdict->stretches.count
                                      : round->catalog->segments[segment].tenant_count;
    }
    return !round->planner->options->invert &&
           suspects * EXTENTS_PER_LOOKUP <= catalog_count(round->catalog, TABLE_EXTENTS);
}

static enum status run_round(struct round *round, struct plan *plan, uint32_t extents,
                             struct ranges *ranges)
{
    uint32_t begin = plan->next_extent;
    uint32_t end = begin + MIN(extents, plan->end_extent - begin);
    bool whole = end - begin == catalog_count(round->catalog, TABLE_EXTENTS);
    TRY(whole ? price_segments(round) : price_extents(round, plan, &end));
    TRY(consult_segments(round));
    plan->next_extent = end;
    return whole && has_few_suspects(round) ? add_suspects(round, plan, ranges)
                                            : add_extents(round, plan, begin, end, ranges);
}

enum status plan_more(struct planner *planner, struct plan *plan, uint32_t extents,
                      struct ranges *ranges)
{
    size_t segments = catalog_count(plan->catalog, TABLE_SEGMENTS);
    struct round round = {
        .planner = planner,
        .catalog = plan->catalog,
        .question = {.query = pattern_query(planner->pattern),
                     .insist = planner->options->index == INDEX_ALWAYS,
                     .records_span = planner->options->line_end != '\n'},
        .verdicts = calloc(segments + 1, sizeof(struct verdict)),
    };
    ranges->count = 0;
    if (!round.verdicts)
        return STATUS_NO_MEMORY;
    struct plan advanced = *plan;
    enum status status = run_round(&round, &advanced, extents, ranges);
    if (status == STATUS_OK)
        *plan = advanced;
    else
        ranges->count = 0;
    for (size_t i = 0; i < round.asked.count; i++)
        ARRAY_FREE(&round.verdicts[round.asked.items[i]].stretches);
    ARRAY_FREE(&round.asked);
    free(round.verdicts);
    return status;
}
