/* The steps of a report in which ripgrep's rules replace grep's. They are for report.c alone.
 *
 * Groups of lines are set apart only within a file. After the last line that -m allows, a line of
 * context may be selected too. A line that the sink withholds ends the file's search. */
#ifndef IDXGREP_SEARCH_SCAN_RG_REPORT_H
#define IDXGREP_SEARCH_SCAN_RG_REPORT_H

#include "search/scan/report.h"

void rg_report_begin(struct report *report, struct searched_file file, const struct text *text);

/* Whether selected lines cannot be dealt with many at once. */
static inline bool rg_needs_each_line(const struct report *report)
{
    const struct rg_rules *rules = &report->options->rg;
    return report->file.nuls.first != NO_OFFSET || rules->stops_on_nonmatch || rules->spans_lines;
}

/* A selected line, with the context before it. */
void rg_report_line(struct report *report, const struct line *line);

/* Print the context that is owed, as far as it lies before `limit` and can be had. */
void rg_report_after(struct report *report, uint64_t limit);

/* All the selected lines of the block have been reported. */
void rg_report_block_end(struct report *report, const struct block *block);

/* Add what the file's NULs mean to *outcome. */
void rg_report_end(struct report *report, struct file_outcome *outcome);

#endif
