#include "search/scan/rg_report.h"

#include "base/text/bytescan.h"

void rg_report_begin(struct report *report, struct searched_file file, const struct text *text)
{
    report->file.nuls = nul_watch_of(report->options, file, text);
    report->near.nul_ends_line = nuls_end_lines(&report->file.nuls);
    if (report->options->rg.passthru) {
        report->file.printed_end = 0;
        report->file.context_owed = UNLIMITED;
    }
}

static void halt(struct file_report *file)
{
    file->satisfied = true;
    file->context_owed = 0;
}

/* Whether the search goes on, in view of what has been noticed. */
static bool survives(struct report *report)
{
    bool is_over = nul_ends_search(&report->file.nuls) || report->near.status != STATUS_OK;
    if (is_over)
        halt(&report->file);
    return !is_over;
}

static bool reaches(struct report *report, uint64_t end)
{
    if (report->near.status == STATUS_OK)
        report->near.status = nul_watch_reach(&report->file.nuls, report->options, end);
    return survives(report);
}

static bool passes_inspection(struct report *report, const struct line *line)
{
    nul_watch_inspect(&report->file.nuls, line);
    return survives(report);
}

static void mark_gap_before(struct report *report, const struct line *line)
{
    uint64_t printed_end = report->file.printed_end;
    if (report->options->marks_gaps && printed_end != NO_OFFSET && printed_end != line->offset)
        report->sink->type->gap(report->sink);
}

/* False if that was the file's last. */
static bool emit(struct report *report, struct line *line, bool selected)
{
    const struct scan_options *options = report->options;
    struct file_report *file = &report->file;
    if (selected)
        count_selected(report, 1, end_of_line(line));
    if (options->report != REPORT_LINES)
        return true;
    file->printed_end = end_of_line(line);
    file->printed_line = line->number;
    if (line->whole.begin)
        file->printed_line += count_byte(
            line->text.begin, (size_t)(line->text.end - 1 - line->text.begin), options->line_end);
    line->follows_nul = file->nuls.is_noticed;
    bool is_taken = selected ? EMIT(report, selected_line, line) : EMIT(report, context_line, line);
    if (!is_taken)
        halt(file);
    return is_taken;
}

/* For a line after the last that -m allows. Going by line, ripgrep takes none of those to match. */
static bool is_selected(struct report *report, const struct line *line)
{
    if (report->options->rg.goes_by_line || report->options->rg.passthru)
        return report->options->invert;
    struct span found;
    struct match_walk walk = match_walk_of((struct span){line->text.begin, line->text.end - 1});
    enum status status = report->options->rg.spans_lines
                             ? matcher_next_match(report->matcher, &walk, &found)
                             : matcher_find_line(report->matcher, line->text, &found);
    if (status != STATUS_OK)
        report->sink->match_failure = status;
    return status == STATUS_OK && (found.begin != NULL) != report->options->invert;
}

static struct span whole_text(const struct report *report)
{
    const struct block *block = report->near.block;
    if (!report->options->rg.spans_lines || !block)
        return (struct span){0};
    return (struct span){block->bytes, block->bytes + block->length - block->lacks_end};
}

void rg_report_after(struct report *report, uint64_t limit)
{
    const struct rg_rules *rules = &report->options->rg;
    struct file_report *file = &report->file;
    while (file->context_owed > 0 && file->printed_end < limit) {
        struct line line = {.number = file->printed_line + 1, .offset = file->printed_end};
        if (!line_at(&report->near, &line) || !reaches(report, end_of_line(&line)) ||
            !passes_inspection(report, &line))
            return;
        bool was_satisfied = file->satisfied;
        bool selected = was_satisfied && is_selected(report, &line);
        if (selected)
            line.whole = whole_text(report);
        file->context_owed -= !(selected && rules->goes_by_line);
        emit(report, &line, selected);
        file->satisfied |= was_satisfied;
        if (rules->stops_on_nonmatch && !selected && file->selected > 0)
            halt(file);
    }
}

static bool emit_before(struct report *report, const struct line *selected)
{
    struct line line =
        context_start(&report->near, selected, report->options->before, report->file.printed_end);
    for (; line.offset < selected->offset && line_at(&report->near, &line);
         line.offset = end_of_line(&line), line.number++) {
        mark_gap_before(report, &line);
        if (!passes_inspection(report, &line) || !emit(report, &line, false))
            return false;
    }
    return survives(report);
}

/* Under --stop-on-nonmatch: whether a line between the last selected one and `offset` is not. */
static bool has_missed(const struct report *report, uint64_t offset)
{
    const struct file_report *file = &report->file;
    return report->options->rg.stops_on_nonmatch && file->selected > 0 &&
           file->selected_end < offset;
}

void rg_report_line(struct report *report, const struct line *line)
{
    struct file_report *file = &report->file;
    if (line->offset < file->reported_before)
        return;
    rg_report_after(report, line->offset);
    if (file->satisfied || has_missed(report, line->offset))
        return;
    if (!reaches(report, end_of_line(line)) || !emit_before(report, line) ||
        !passes_inspection(report, line))
        return;
    mark_gap_before(report, line);
    struct line copy = *line;
    copy.whole = whole_text(report);
    if (emit(report, &copy, true))
        file->context_owed = report->options->after;
}

/* Whether ripgrep reads on although it has its answer, and so may yet find the file to be binary.
 */
static bool reads_on(const struct report *report)
{
    const struct scan_options *options = report->options;
    const struct file_report *file = &report->file;
    bool does = options->report == REPORT_FILES_WITHOUT ||
                (options->invert && !options->rg.goes_by_line && options->report != REPORT_LINES);
    bool may_find = file->nuls.first != NO_OFFSET || !file->is_indexed || file->has_grown;
    return does && may_find && file->selected < options->max_count && file->nuls.quits &&
           nuls_end_lines(&file->nuls) && !file->nuls.is_noticed;
}

/* Going by line, ripgrep stops only at the line after the last that it selects. */
static void read_next_line(struct report *report)
{
    const struct file_report *file = &report->file;
    struct line next = {.offset = file->selected_end};
    bool wants_all = lines_wanted(report->options) == report->options->max_count;
    if (wants_all && file->selected > 0 && file->nuls.first != NO_OFFSET)
        reaches(report, line_at(&report->near, &next) ? end_of_line(&next) : next.offset + 1);
}

void rg_report_block_end(struct report *report, const struct block *block)
{
    const struct scan_options *options = report->options;
    struct file_report *file = &report->file;
    uint64_t end = block->offset + block->length;
    /* -m counts matches that span lines, though several may come as one. */
    if (options->rg.spans_lines && block->selected >= lines_wanted(options))
        file->satisfied = true;
    if (reads_on(report))
        file->satisfied = false;
    rg_report_after(report, end);
    /* A match after the last line has no line to show, but has its context. */
    if (block->matches_at_end && options->report == REPORT_LINES && survives(report))
        emit_before(report, &(struct line){.number = block->lines + 1, .offset = end});
    if (!file->satisfied && has_missed(report, end))
        halt(file);
    if (file->satisfied && options->rg.goes_by_line)
        read_next_line(report);
    if (!file->satisfied)
        reaches(report, end > file->nuls.first ? end : 0);
}

void rg_report_end(struct report *report, struct file_outcome *outcome)
{
    const struct nul_watch *nuls = &report->file.nuls;
    if (!report->file.satisfied)
        reaches(report, UNLIMITED);
    outcome->is_binary = nuls->is_noticed;
    outcome->ended_at_nul = nul_ends_search(nuls);
    outcome->nul_offset = nuls->noticed;
    if (outcome->ended_at_nul)
        outcome->length = nuls->noticed;
}
