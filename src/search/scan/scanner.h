/* Reading one file and passing its blocks to a report. Without an index it reads one range: all. */
#ifndef IDXGREP_SEARCH_SCAN_SCANNER_H
#define IDXGREP_SEARCH_SCAN_SCANNER_H

#include "search/range.h"
#include "search/scan/matchers.h"
#include "search/scan/report.h"

enum {
    SLOTS_PER_THREAD = 4
};

/* Keeps its buffers from one file to the next. */
struct scanner {
    const struct scan_options *options;
    struct report *report;
    struct matchers matchers;
    struct scan_job *jobs; /* SLOTS_PER_THREAD for each thread */
    size_t jobs_used;
    struct byte_array buffer; /* for a stream */
    struct runs runs;         /* for a stream, or for a line that is longer than a block */
};

/* Scan ranges, which are in order, on several threads. STATUS_ENOUGH if the report wanted no more.
 */
enum status scan_ranges(struct scanner *scanner, const struct text *text,
                        const struct range *ranges, size_t count);

void scanner_free(struct scanner *scanner);

#endif
