/* Finding lines that would match but for bytes that a reader of the text does not see: a byte-order
 * mark, carriage returns or colour codes. A note names such a cause only once a line has shown it.
 */
#ifndef IDXGREP_SEARCH_SCAN_HIDDEN_BYTES_H
#define IDXGREP_SEARCH_SCAN_HIDDEN_BYTES_H

#include "decode/content.h"
#include "pattern/pattern.h"

#include <stdatomic.h>

enum {
    CONTENT_HIDING = CONTENT_UTF8_MARK | CONTENT_CRLF | CONTENT_LONE_CR | CONTENT_COLOUR
};

/* What the threads of a search share. */
struct hidden_state {
    atomic_uint wanted;        /* those of CONTENT_HIDING that are yet to be told of */
    atomic_size_t bytes_tried; /* there is a limit, so that a large file is not matched twice */
};

/* The wanted causes that hide a match in `lines`, which are whole. `at_start` is whether they are
 * the first of their file. */
unsigned hidden_causes(struct hidden_state *hidden, struct matcher *matcher, struct span lines,
                       uint8_t line_end, bool at_start);

/* Likewise in the first `length` bytes of a file's text, for one that an index spared the search.
 */
unsigned hidden_causes_in_file(struct hidden_state *hidden, struct matcher *matcher,
                               const char *path, const struct decode_options *decode,
                               size_t length);

#endif
