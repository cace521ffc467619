#include "search/scan/report.h"

#include "os/string.h"
#include "search/scan/rg_report.h"

void report_begin(struct report *report, struct searched_file file, const struct text *text)
{
    report->path = file.path;
    report->sink->match_failure = STATUS_OK;
    EMIT(report, begin_file, file);
    report->near = (struct neighbours){
        .line_end = report->options->line_end, .text = text, .window = report->near.window};
    report->file = (struct file_report){.binary_from = NO_OFFSET,
                                        .printed_end = NO_OFFSET,
                                        .satisfied = report->options->max_count == 0};
    if (report->options->rg.apply)
        rg_report_begin(report, file, text);
}

void report_decoded(struct report *report, unsigned content)
{
    nul_watch_decoded(&report->file.nuls, report->options, content);
    report->near.nul_ends_line = nuls_end_lines(&report->file.nuls);
}

void report_nul(struct report *report, uint64_t offset)
{
    const struct scan_options *options = report->options;
    if (offset == NO_OFFSET || !heeds_nuls(options))
        return;
    if (options->rg.apply)
        nul_watch_add(&report->file.nuls, offset);
    else
        report->file.binary_from = MIN(report->file.binary_from, offset - offset % BINARY_STRIDE);
}

void note_file_content(struct report *report, const char *path, unsigned content)
{
    content &= report->options->noted_content & ~report->content_noted;
    if (!content || !report->observer)
        return;
    report->content_noted |= content;
    report->hidden->wanted &= ~content;
    report->observer->notify(
        report->observer->context,
        &(struct search_event){.kind = SEARCH_CONTENT_NOTE, .path = path, .content = content});
}

void note_content(struct report *report, unsigned content)
{
    /* Of course such a file is not UTF-8, and its start says better why. */
    report->file.content |= content;
    if (!(content & CONTENT_DECODED) &&
        (report->file.content & (CONTENT_PACKED | CONTENT_WIDE_MARK)))
        content &= CONTENT_FROM_START;
    note_file_content(report, report->path, content);
}

void report_entry(struct report *report, const struct entry *entry)
{
    report->file.is_indexed = true;
    size_t mark = skipped_mark_length(&report->options->decode, entry->content);
    if (mark > 0)
        report_decoded(report, CONTENT_UTF8_MARK);
    if (entry->first_nul != NO_OFFSET)
        report_nul(report, entry->first_nul - mark);
    note_content(report, entry->content & ~(unsigned)CONTENT_HIDING);
    if (!(entry->content & report->hidden->wanted & CONTENT_COLOUR) ||
        report->options->line_end != '\n')
        return;
    for (size_t i = 0; i < COUNT_OF(report->coloured); i++) {
        if (!report->coloured[i]) {
            report->coloured[i] = strdup(report->path);
            return;
        }
    }
}

void report_finish(struct report *report)
{
    /* A search that found nothing has the more need of a reason. */
    size_t length = report->any_selected ? 64 * KIB : 512 * KIB;
    for (size_t i = 0; i < COUNT_OF(report->coloured) && report->coloured[i]; i++) {
        const char *path = report->coloured[i];
        if ((report->hidden->wanted & CONTENT_COLOUR) &&
            !(report->any_selected && lists_files(report->options)))
            note_file_content(report, path,
                              hidden_causes_in_file(report->hidden, report->matcher, path,
                                                    &report->options->decode, length));
        free(report->coloured[i]);
    }
    ARRAY_FREE(&report->near.window);
}

void report_adopt(struct report *report, const struct report *ahead, const struct byte_array *held,
                  struct match_counts counts)
{
    note_content(report, ahead->file.content);
    if (ahead->file.has_group && report->printed_group && report->options->marks_gaps)
        report->sink->type->gap(report->sink);
    if (held->count > 0)
        EMIT(report, replay, held);
    report->file = ahead->file;
    report->sink->counts = counts;
    report->printed_group |= ahead->printed_group;
}

void report_rewind(struct report *report)
{
    struct file_report *file = &report->file;
    report->near.status = STATUS_OK;
    file->lines = 0;
    file->reported_before = file->selected_end;
    if (wants_only_count(report->options))
        file->selected = 0;
}

void report_skip_to(struct report *report, uint64_t lines)
{
    if (lines <= report->file.lines)
        return;
    if (report->options->invert)
        report->file.selected += lines - report->file.lines;
    report->file.lines = lines;
}

void report_empty_lines(struct report *report, uint64_t count, bool selected)
{
    report->file.lines += count;
    report->file.selected += selected ? count : 0;
}

void report_skip_rest(struct report *report, const struct entry *entry)
{
    report->file.length = MAX(report->file.length, entry->length);
    bool is_empty = entry->length == skipped_mark_length(&report->options->decode, entry->content);
    if (report->options->line_end == '\n' && !is_empty)
        report_skip_to(report, entry->lines + (entry->tail > 0));
}

static bool emit_line(struct report *report, const struct line *line, bool selected)
{
    if (!(selected ? EMIT(report, selected_line, line) : EMIT(report, context_line, line))) {
        report->file.withheld = true;
        return false;
    }
    report->file.printed_end = end_of_line(line);
    report->file.printed_line = line->number;
    return true;
}

/* Print the context that is owed, as far as it lies before `limit` and can be had. */
static void emit_after(struct report *report, uint64_t limit)
{
    struct file_report *file = &report->file;
    if (report->options->rg.apply) {
        rg_report_after(report, limit);
        return;
    }
    while (file->context_owed > 0 && file->printed_end < limit) {
        struct line line = {.number = file->printed_line + 1, .offset = file->printed_end};
        if (!line_at(&report->near, &line))
            return;
        bool printed = end_of_line(&line) <= file->binary_from && emit_line(report, &line, false);
        file->context_owed = printed ? file->context_owed - 1 : 0;
    }
}

/* Print all that comes between the last selected line and this one. */
static void emit_before(struct report *report, const struct line *selected)
{
    const struct scan_options *options = report->options;
    struct file_report *file = &report->file;
    emit_after(report, selected->offset);
    struct line line = context_start(&report->near, selected, options->before, file->printed_end);
    if (report->near.status != STATUS_OK)
        return;
    if (options->marks_gaps && report->printed_group && line.offset != file->printed_end)
        report->sink->type->gap(report->sink);
    report->printed_group = file->has_group = true;
    for (; line.offset < selected->offset && line_at(&report->near, &line);
         line.offset = end_of_line(&line), line.number++)
        emit_line(report, &line, false);
}

static void report_line(struct report *report, const struct line *line)
{
    const struct scan_options *options = report->options;
    struct file_report *file = &report->file;
    bool is_binary = end_of_line(line) > file->binary_from;
    if ((is_binary && options->binary == BINARY_NO_MATCH) || line->offset < file->reported_before)
        return;
    bool prints = options->report == REPORT_LINES;
    /* Under -v, selected lines in a row are one group even if some of them are withheld. */
    bool continues = options->invert && file->selected > 0 && file->selected_end == line->offset;
    if (prints && !is_binary && !continues)
        emit_before(report, line);
    if (report->near.status != STATUS_OK)
        return;
    count_selected(report, 1, end_of_line(line));
    /* grep sets the next file's lines apart as if a binary one had printed some. */
    if (prints && is_binary)
        file->withheld = file->satisfied = report->printed_group = true;
    else if (prints)
        file->context_owed = emit_line(report, line, true) ? options->after : 0;
}

/* The quick way, for a run that meets no limit and needs no context. False if it will not do. */
static bool report_whole_run(struct report *report, const struct run *run, struct span text,
                             uint64_t end)
{
    const struct scan_options *options = report->options;
    if (end > report->file.binary_from || (options->rg.apply && rg_needs_each_line(report)) ||
        end - (run->end - run->begin) < report->file.reported_before ||
        run->lines > lines_wanted(options) - report->file.selected)
        return false;
    if (options->report == REPORT_LINES && (options->marks_gaps || options->before ||
                                            options->after || !EMIT(report, selected_lines, text)))
        return false;
    count_selected(report, run->lines, end);
    return true;
}

static void report_occurrences(struct report *report, struct span text, uint64_t offset)
{
    const struct scan_options *options = report->options;
    struct file_report *file = &report->file;
    for (const uint8_t *at = NULL;
         !file->satisfied && (at = next_occurrence(&options->literal, text, at));) {
        uint64_t begin = offset + (uint64_t)(at - text.begin);
        file->satisfied = begin + options->literal.length > options->within.end;
        if (file->satisfied || begin < MAX(options->within.begin, file->reported_before))
            continue;
        bool wants_first = options->occurrences == OCCURRENCES_FIRST;
        if (file->selected++ == 0 || !wants_first)
            file->last_occurrence = begin;
        /* A stream is read on, to see whether it reaches the end of the range. */
        file->satisfied = wants_first && (report->near.text || options->within.end == UNLIMITED);
        if (options->occurrences == OCCURRENCES_OFFSETS)
            EMIT(report, number, begin);
    }
    file->selected_end = MAX(file->selected_end, offset + (uint64_t)(text.end - text.begin));
}

static void report_run(struct report *report, const struct block *block, const struct run *run)
{
    struct span text = {block->bytes + run->begin, block->bytes + run->end};
    if (report->options->report == REPORT_OCCURRENCES) {
        report_occurrences(report, text, block->offset + run->begin);
        return;
    }
    if (report_whole_run(report, run, text, block->offset + run->end))
        return;
    const struct scan_options *options = report->options;
    struct line line = {.text.end = text.begin, .number = report->file.lines + run->lines_before};
    bool is_one = options->rg.spans_lines && !options->invert;
    for (uint32_t left = is_one ? 1 : run->lines; left > 0 && !report->file.satisfied; left--) {
        line.text.begin = line.text.end;
        line.text.end =
            left == 1 ? text.end : (uint8_t *)os_rawmemchr(line.text.begin, options->line_end) + 1;
        line.number++;
        line.offset = block->offset + (uint64_t)(line.text.begin - block->bytes);
        line.lacks_end = end_of_line(&line) == report->near.added_end;
        (options->rg.apply ? rg_report_line : report_line)(report, &line);
    }
}

static bool is_rejected_as_binary(const struct report *report)
{
    return report->options->binary == BINARY_NO_MATCH && report->file.binary_from != NO_OFFSET &&
           !report->file.satisfied;
}

enum status report_block(struct report *report, const struct block *block, const struct runs *runs)
{
    struct file_report *file = &report->file;
    report_nul(report, block->first_nul);
    note_content(report, block->content);
    if (block->lines_before != UNKNOWN_LINE)
        report_skip_to(report, block->lines_before);
    uint64_t end = block->offset + block->length;
    report->near.block = block;
    if (block->lacks_end)
        report->near.added_end = end;
    file->length = end - block->lacks_end;
    if (wants_only_count(report->options))
        file->selected += block->selected;
    for (size_t i = 0; i < block->run_count && !file->satisfied; i++)
        report_run(report, block, &runs->items[block->first_run + i]);
    if (report->options->rg.apply)
        rg_report_block_end(report, block);
    else
        emit_after(report, end);
    report->near.block = NULL;
    file->lines += block->lines;

    bool done =
        file->satisfied && (file->context_owed == 0 || (report->near.text && file->is_indexed));
    if (EMIT(report, flush, false) != STATUS_OK || done ||
        (is_rejected_as_binary(report) && MAX(end, block->first_nul + 1) > file->binary_from))
        return STATUS_ENOUGH;
    TRY(block->status);
    TRY(report->sink->match_failure);
    return report->near.status;
}

enum status report_owed_context(struct report *report)
{
    emit_after(report, UNLIMITED);
    return report->near.status;
}

void report_event(struct report *report, struct search_event event)
{
    report_flush(report);
    report->observer->notify(report->observer->context, &event);
}

enum status report_end(struct report *report, enum status status)
{
    const struct scan_options *options = report->options;
    struct file_report *file = &report->file;
    emit_after(report, UNLIMITED);
    if (status == STATUS_OK || status == STATUS_ENOUGH)
        status = report->sink->match_failure != STATUS_OK ? report->sink->match_failure
                                                          : report->near.status;
    if (status != STATUS_OK)
        report_event(report, (struct search_event){
                                 .kind = SEARCH_FAILED, .path = report->path, .status = status});
    if (is_rejected_as_binary(report))
        file->selected = 0;
    if (file->withheld && options->binary == BINARY_SUMMARISE)
        report_event(report,
                     (struct search_event){.kind = SEARCH_BINARY_MATCH, .path = report->path});

    bool occurrences = options->report == REPORT_OCCURRENCES && status == STATUS_OK;
    if (occurrences && options->occurrences == OCCURRENCES_COUNT)
        EMIT(report, number, file->selected);
    else if (occurrences && options->occurrences != OCCURRENCES_OFFSETS && file->selected)
        EMIT(report, number, file->last_occurrence);

    struct file_outcome outcome = {file->selected, file->length, .failed = status != STATUS_OK};
    if (options->rg.apply)
        rg_report_end(report, &outcome);
    report->any_selected |= EMIT(report, end_file, outcome);
    bool over = report->any_selected && options->report == REPORT_QUIET;
    return EMIT(report, flush, false) != STATUS_OK || over ? STATUS_ENOUGH : STATUS_OK;
}
