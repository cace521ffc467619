/* The lines around a selected one. They come from the block in hand if it has them, and otherwise
 * from the text, since a scanner that follows an index has not read them. */
#ifndef IDXGREP_SEARCH_SCAN_CONTEXT_LINES_H
#define IDXGREP_SEARCH_SCAN_CONTEXT_LINES_H

#include "search/scan/block.h"
#include "search/scan/text.h"
#include "search/sink.h"

struct neighbours {
    uint8_t line_end;
    bool nul_ends_line;        /* in what is read from the text */
    const struct block *block; /* or NULL */
    const struct text *text;   /* NULL if there is only the block and its history */
    enum status status;        /* a failure to read, which looks like the end of the text */

    struct byte_array window; /* MATCH_SLACK, and then what was last read from the text */
    uint64_t window_offset;
    size_t window_length;
    uint64_t added_end; /* just past a line end that the text lacks, once that is met; or 0 */
};

/* Fetch the line that starts at line->offset. False if there is none to be had. Its text is valid
 * until the next call. */
bool line_at(struct neighbours *near, struct line *line);

/* Move *offset from the start of a line to the start of the one before. False if there is none. */
bool step_back(struct neighbours *near, uint64_t *offset);

/* The number and offset of the first of up to `count` lines between `printed_end` and `line`. */
struct line context_start(struct neighbours *near, const struct line *line, uint64_t count,
                          uint64_t printed_end);

#endif
