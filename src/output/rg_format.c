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

static void drop_context(struct scan_options *scan)
{
    scan->after = 0;
    scan->rg.passthru = false;
}

static void settle_summary(const struct rg_format *format, struct scan_options *scan)
{
    /* Context can add to a count only by what it finds after the last line that -m allows. */
    if (scan->max_count == UNLIMITED)
        drop_context(scan);
    scan->before = 0;
    scan->line_numbers = false;
    scan->report = report_for_summary(format, scan);
    if (scan->report != REPORT_LINES)
        drop_context(scan);
}

static void settle_rules(struct scan_options *scan, const struct pattern *pattern)
{
    struct rg_rules *rules = &scan->rg;
    rules->spans_lines = pattern_spans_lines(pattern);
    rules->stops_on_nonmatch &= !rules->spans_lines;
    rules->goes_by_line = !rules->spans_lines && (rules->passthru || rules->stops_on_nonmatch ||
                                                  pattern_is_tried_by_line(pattern));
    if (rules->passthru) {
        scan->before = 0;
        scan->after = UNLIMITED;
    }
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
    scan->report = REPORT_LINES;
    scan->marks_gaps = false;
    if (scan->rg.apply && pattern)
        settle_rules(scan, pattern);
    if (format->quiet || (format->mode != RG_LINES && format->mode != RG_JSON)) {
        settle_summary(format, scan);
        return &rg_summary;
    }
    if (format->mode == RG_JSON)
        return &json_printer;
    scan->marks_gaps = !scan->rg.passthru && (scan->before || scan->after);
    return &rg_printer;
}
