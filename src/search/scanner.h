/* Reading one file and passing its blocks to a report. Without an index it reads one range: all. */
#ifndef IDXGREP_SEARCH_SCANNER_H
#define IDXGREP_SEARCH_SCANNER_H

#include "decode/source.h"
#include "search/matchers.h"
#include "search/range.h"
#include "search/report.h"

enum {
    SLOTS_PER_THREAD = 4
};

/* Keeps its buffers from one file to the next. */
struct scanner {
    const struct search_options *options;
    struct report *report;
    struct matchers matchers;
    struct scan_job *jobs; /* SLOTS_PER_THREAD for each thread */
    size_t jobs_used;
    struct byte_array buffer; /* for a stream */
    struct runs runs;         /* for a stream, or for a line that is longer than a block */
};

/* Both give STATUS_STOP if the report wanted no more. */

/* Scan ranges, which are in order, on several threads. */
enum status scan_ranges(struct scanner *scanner, const struct text *text,
                        const struct range *ranges, size_t count);

/* Scan a source. If reading it `may_wait`, each line is reported as soon as it has arrived. */
enum status scan_stream(struct scanner *scanner, struct source *source, bool may_wait,
                        struct tally *tally);

void scanner_free(struct scanner *scanner);

#endif
