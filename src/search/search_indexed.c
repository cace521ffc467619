#include "search/search_indexed.h"

/* Segments are queried this many at a time, so that memory does not grow with the file. */
enum {
    EXTENTS_PER_STEP = 32
};

/* Lines near the end of the indexed text are binary if a NUL has been appended close by. */
static enum status look_for_nul_in_tail(struct searcher *searcher, const struct input *input,
                                        uint64_t offset)
{
    uint64_t end = searcher->options->rg.apply ? offset + RG_READ_SIZE
                                               : offset - offset % BINARY_STRIDE + BINARY_STRIDE;
    uint64_t nul;
    TRY(text_find_nul(&input->text, offset, end, &nul));
    report_nul(&searcher->report, nul);
    return STATUS_OK;
}

/* What the scan of an indexed file has to know besides its ranges. */
struct indexed {
    const struct entry *entry;
    bool grown;
    bool scanned_whole;
};

static enum status begin_indexed(struct searcher *searcher, const struct input *input,
                                 const struct indexed *indexed)
{
    if (!range_fits(searcher->options->within, input->text.length))
        return STATUS_PAST_END;
    report_entry(&searcher->report, indexed->entry);
    searcher->report.file.has_grown = indexed->grown;
    /* Offsets in a text whose mark is skipped are not the file's; all of it will be read. */
    return indexed->grown &&
                   !skipped_mark_length(&searcher->options->decode, indexed->entry->content)
               ? look_for_nul_in_tail(searcher, input, indexed->entry->length)
               : STATUS_OK;
}

static bool follows_ranges(const struct searcher *searcher, const struct entry *entry)
{
    const struct nul_watch *nuls = &searcher->report.file.nuls;
    /* ripgrep may print what follows a NUL, and then counts it as a line end. No index does. */
    return ranges_are_lines(searcher->options, entry) &&
           !(nuls_end_lines(nuls) && !nuls->quits && nuls->first != NO_OFFSET);
}

static enum status scan_whole(struct searcher *searcher, struct input *input)
{
    return searcher->options->rg.apply ? scan_input(searcher, input)
                                       : scan_from(searcher, input, 0, 0);
}

static enum status scan_candidates(struct searcher *searcher, struct input *input,
                                   struct indexed *indexed, const struct range *ranges,
                                   size_t count)
{
    if (!follows_ranges(searcher, indexed->entry)) {
        indexed->scanned_whole = count > 0 || indexed->grown;
        return indexed->scanned_whole ? scan_whole(searcher, input) : STATUS_OK;
    }
    /* A last line that has grown since is left to the scan of the tail. */
    uint64_t tail = indexed->entry->length - indexed->entry->tail;
    if (!indexed->grown || count == 0 || ranges[count - 1].end <= tail)
        return scan_within(searcher, input, ranges, count);
    struct range last = ranges[count - 1];
    last.end = tail;
    TRY(scan_within(searcher, input, ranges, count - 1));
    return scan_within(searcher, input, &last, last.begin < last.end);
}

static enum status end_indexed(struct searcher *searcher, const struct input *input,
                               const struct indexed *indexed)
{
    const struct entry *entry = indexed->entry;
    if (indexed->scanned_whole)
        return STATUS_OK;
    if (indexed->grown)
        return scan_from(searcher, input, entry->length - entry->tail, entry->lines);
    report_skip_rest(&searcher->report, entry);
    return STATUS_OK;
}

/* Whether the report is complete, from the index alone. */
static bool count_without_text(struct searcher *searcher, const struct coverage *coverage)
{
    const struct scan_options *options = searcher->options;
    if (options->report != REPORT_OCCURRENCES || options->occurrences != OCCURRENCES_COUNT ||
        coverage->freshness != FRESH || options->within.begin > 0 ||
        (options->within.end != UNLIMITED && options->within.end != coverage->entry.length))
        return false;
    struct text_map map;
    struct text_reader reader;
    uint64_t count;
    enum status status = text_map_load(&map, coverage->catalog, &coverage->entry);
    text_reader_init(&reader, &map);
    if (status == STATUS_OK)
        status = count_by_index(&reader, &options->literal, searcher->index_mode == INDEX_ALWAYS,
                                &count);
    searcher->shared->tally.index_bytes += text_reader_finish(&reader);
    if (status == STATUS_OK) {
        searcher->stats->segments_answered += map.extents.count;
        report_entry(&searcher->report, &coverage->entry);
        searcher->report.file.selected = count;
    }
    ARRAY_FREE(&map.extents);
    return status == STATUS_OK;
}

static enum status search_in_steps(struct searcher *searcher, struct input *input,
                                   const struct coverage *coverage)
{
    struct indexed indexed = {&coverage->entry, coverage->freshness == GROWN, false};
    TRY(begin_indexed(searcher, input, &indexed));
    struct plan plan = plan_begin(coverage->catalog, &coverage->entry);
    /* A search that may stop early does not pay for the segments that it never reaches. */
    uint32_t step = lines_wanted(searcher->options) == UNLIMITED ? EXTENTS_PER_STEP : 1;
    for (bool told = false; !plan_is_done(&plan) && !indexed.scanned_whole;) {
        struct ranges *ranges = &searcher->ranges;
        enum status failure = plan_more(&searcher->planner, &plan, step, ranges);
        if (failure != STATUS_OK) {
            note_scan(searcher, input->path, true, failure, coverage->tree);
            bool resumes = follows_ranges(searcher, &coverage->entry);
            return resumes ? scan_from(searcher, input, plan.cursor.begin, plan.cursor.lines_before)
                           : scan_whole(searcher, input);
        }
        if (plan.trouble != STATUS_OK && !told)
            tell_index_unused(searcher, input->path, plan.trouble, coverage->tree);
        told = plan.trouble != STATUS_OK;
        TRY(scan_candidates(searcher, input, &indexed, ranges->items, ranges->count));
        step = MIN(2 * step, EXTENTS_PER_STEP);
    }
    return end_indexed(searcher, input, &indexed);
}

enum status search_planned(struct searcher *searcher, struct input *input,
                           const struct batch *batch, const struct item *item, bool grown)
{
    struct indexed indexed = {&item->entry, grown, false};
    TRY(begin_indexed(searcher, input, &indexed));
    TRY(scan_candidates(searcher, input, &indexed, item_ranges(batch, item), item->range_count));
    return end_indexed(searcher, input, &indexed);
}

/* No entry records a mark at the start of a text that was decompressed. */
static enum status check_unmarked(const struct scan_options *options, const struct text *text)
{
    uint8_t start[LONGEST_SIGNATURE];
    size_t got = 0;
    if (options->decode.obeys_marks)
        TRY(text_read(text, 0, start, sizeof start, &got));
    return content_of_start(start, got) & CONTENT_MARKS ? STATUS_OTHER_DECODING : STATUS_OK;
}

/* Read the candidates from the sidecar's copy of the text. */
static enum status search_copy(struct searcher *searcher, struct input *input,
                               const struct coverage *coverage)
{
    struct text_map map;
    struct text_reader reader;
    enum status status = text_map_load(&map, coverage->catalog, &coverage->entry);
    text_reader_init(&reader, &map);
    input->text.reader = &reader;
    input->text.length = map.length;
    input->text.is_sparse = false;
    report_decoded(&searcher->report, coverage->entry.content);
    if (status == STATUS_OK)
        status = check_unmarked(searcher->options, &input->text);
    if (status == STATUS_OK)
        status = search_in_steps(searcher, input, coverage);
    if (status == STATUS_OK || status == STATUS_ENOUGH)
        status = report_owed_context(&searcher->report);
    searcher->report.near.text = NULL;
    input->text.reader = NULL;
    searcher->shared->tally.index_bytes += text_reader_finish(&reader);
    ARRAY_FREE(&map.extents);
    return status;
}

enum status search_covered(struct searcher *searcher, struct input *input,
                           const struct coverage *coverage)
{
    if (count_without_text(searcher, coverage))
        return STATUS_OK;
    if (!is_decoded(&coverage->entry))
        return search_in_steps(searcher, input, coverage);
    enum status status = search_copy(searcher, input, coverage);
    if (status == STATUS_OK || status == STATUS_PAST_END || status == STATUS_MATCH_LIMIT)
        return status;
    /* The copy is damaged or gone. The file itself can be read only from its start. */
    note_scan(searcher, input->path, true, status, coverage->tree);
    report_rewind(&searcher->report);
    return scan_input(searcher, input);
}
