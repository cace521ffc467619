/* The lines around a selected one. They come from the block in hand if it has them, and otherwise
 * from the text, since a scanner that follows an index has not read them. */
#ifndef IDXGREP_SEARCH_SCAN_CONTEXT_LINES_H
#define IDXGREP_SEARCH_SCAN_CONTEXT_LINES_H

#include "search/scan/block.h"
#include "search/scan/text.h"

struct neighbours {
    uint8_t line_end;
    const struct block *block; /* or NULL */
    const struct text *text;   /* NULL if there is only the block and its history */
    enum status status;        /* a failure to read, which looks like the end of the text */

    struct byte_array window; /* MATCH_SLACK, and then what was last read from the text */
    uint64_t window_offset;
    size_t window_length;
};

/* The line that starts at `offset`. False if there is none to be had. Valid until the next call. */
bool line_at(struct neighbours *near, uint64_t offset, struct span *line);

/* Move *offset from the start of a line to the start of the one before. False if there is none. */
bool step_back(struct neighbours *near, uint64_t *offset);

#endif
