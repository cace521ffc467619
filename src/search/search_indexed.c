#include "search/search_indexed.h"

/* Segments are queried this many at a time, so that memory does not grow with the file. */
enum {
    EXTENTS_PER_STEP = 32
};

/* Lines near the end of the indexed text are binary if a NUL has been appended close by. */
static enum status look_for_nul_in_tail(struct searcher *searcher, const struct input *input,
                                        uint64_t offset)
{
    for (uint64_t end = offset - offset % BINARY_STRIDE + BINARY_STRIDE; offset < end;) {
        uint8_t bytes[16 * KIB];
        size_t got;
        TRY(text_read(&input->text, offset, bytes, (size_t)MIN(end - offset, sizeof bytes), &got));
        if (memchr(bytes, 0, got))
            report_nul(&searcher->report, offset);
        offset = got ? offset + got : end;
    }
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
    return indexed->grown ? look_for_nul_in_tail(searcher, input, indexed->entry->length)
                          : STATUS_OK;
}

static enum status scan_candidates(struct searcher *searcher, const struct input *input,
                                   struct indexed *indexed, const struct range *ranges,
                                   size_t count)
{
    /* Records that end in NULs pay no heed to chunks, so the index can only rule a file out. */
    if (searcher->options->line_end != '\n') {
        indexed->scanned_whole = count > 0 || indexed->grown;
        return indexed->scanned_whole ? scan_from(searcher, input, 0, 0) : STATUS_OK;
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

static enum status search_in_steps(struct searcher *searcher, const struct input *input,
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
            bool resumes = searcher->options->line_end == '\n';
            return resumes ? scan_from(searcher, input, plan.cursor.begin, plan.cursor.lines_before)
                           : scan_from(searcher, input, 0, 0);
        }
        if (plan.trouble != STATUS_OK && !told)
            tell_index_unused(searcher, input->path, plan.trouble, coverage->tree);
        told = plan.trouble != STATUS_OK;
        TRY(scan_candidates(searcher, input, &indexed, ranges->items, ranges->count));
        step = MIN(2 * step, EXTENTS_PER_STEP);
    }
    return end_indexed(searcher, input, &indexed);
}

enum status search_planned(struct searcher *searcher, const struct input *input,
                           const struct batch *batch, const struct item *item, bool grown)
{
    struct indexed indexed = {&item->entry, grown, false};
    TRY(begin_indexed(searcher, input, &indexed));
    TRY(scan_candidates(searcher, input, &indexed, item_ranges(batch, item), item->range_count));
    return end_indexed(searcher, input, &indexed);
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
