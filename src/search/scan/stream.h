/* The scanner for text that can be read only once: pipes, devices, and files to be decoded. */
#ifndef IDXGREP_SEARCH_SCAN_STREAM_H
#define IDXGREP_SEARCH_SCAN_STREAM_H

#include "decode/source.h"
#include "search/scan/matchers.h"
#include "search/scan/report.h"

/* Between steps, another thread may take over, with its own `report`, `matchers` and `worker`. */
struct stream {
    struct report *report;
    struct matchers *matchers;
    unsigned worker;
    struct tally *tally;
    struct source *source;
    bool may_wait; /* for input, so that each line is reported as soon as it has arrived */
    struct runs *runs;

    /* It holds MATCH_SLACK, lines kept for -B, the line that is still arriving, and bytes that have
     * not been looked at. The rest starts zeroed. */
    struct byte_array *buffer;
    size_t history;
    size_t partial;
    size_t unseen;
    size_t needed;         /* of the history, when it was last trimmed */
    uint64_t offset;       /* of the partial line */
    bool has_hidden_bytes; /* likewise, perhaps */
    bool lacks_end;        /* the last of the unseen bytes is a line end that was added */
    bool is_over;
};

/* Read and report once. When that sets is_over, the result is the scan's: STATUS_ENOUGH if the
 * report wanted no more. */
enum status stream_step(struct stream *stream);

/* Take all the steps that are left. */
enum status stream_run(struct stream *stream);

#endif
