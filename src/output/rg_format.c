#include "output/rg_format.h"

#include "base/clock.h"
#include "output/rg_sink.h"

void rg_format_init(struct rg_format *format)
{
    *format = (struct rg_format){.start_time = clock_seconds(),
                                 .context_separator = {"--", 2},
                                 .match_field_separator = {":", 1},
                                 .context_field_separator = {"-", 1}};
}

/* The least that the scanner can report, if no line is printed. */
static enum report_mode report_for_summary(const struct rg_format *format,
                                           const struct scan_options *scan)
{
    if (format->stats)
        return REPORT_LINES;
    if (format->mode == RG_FILES_WITHOUT)
        return REPORT_FILES_WITHOUT;
    if (format->quiet)
        return REPORT_QUIET;
    if (format->mode == RG_FILES_WITH || format->mode == RG_PATHS)
        return REPORT_FILES_WITH;
    bool counts_lines = format->mode == RG_COUNT && !scan->rg.spans_lines &&
                        !scan->rg.stops_on_nonmatch && scan->after == 0;
    return counts_lines ? REPORT_COUNT : REPORT_LINES;
}

static const struct sink_type *settle_summary(const struct rg_format *format,
                                              struct scan_options *scan)
{
    /* Context can add to a count only by what it finds after the last line that -m allows. */
    if (scan->max_count == UNLIMITED || scan->rg.passthru)
        scan->after = 0;
    scan->before = 0;
    scan->rg.passthru = scan->line_numbers = scan->marks_gaps = false;
    scan->report = report_for_summary(format, scan);
    if (scan->report != REPORT_LINES)
        scan->after = 0;
    return &rg_summary;
}

const struct sink_type *rg_format_settle(struct rg_format *format, struct scan_options *scan,
                                         const struct pattern *pattern)
{
    format->scan = scan;
    format->pattern = pattern;
    if (format->mode == RG_COUNT && format->only_matching)
        format->mode = RG_COUNT_MATCHES;
    if (format->mode == RG_COUNT_MATCHES && scan->invert)
        format->mode = RG_COUNT;
    format->stats = format->mode == RG_JSON || (format->stats && format->mode != RG_PATHS);
    scan->counts_files = format->stats || format->include_zero;
    scan->rg.spans_lines = scan->rg.apply && pattern && pattern_spans_lines(pattern);
    scan->rg.stops_on_nonmatch &= !scan->rg.spans_lines;
    if (format->quiet || (format->mode != RG_LINES && format->mode != RG_JSON))
        return settle_summary(format, scan);

    scan->report = REPORT_LINES;
    scan->marks_gaps =
        format->mode == RG_LINES && !scan->rg.passthru && (scan->before || scan->after);
    if (scan->rg.passthru) {
        scan->before = 0;
        scan->after = UNLIMITED;
    }
    return format->mode == RG_JSON ? &json_printer : &rg_printer;
}
