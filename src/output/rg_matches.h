/* The matches in a line that is to be printed, and what -r makes of them. */
#ifndef IDXGREP_OUTPUT_RG_MATCHES_H
#define IDXGREP_OUTPUT_RG_MATCHES_H

#include "output/rg_format.h"

/* Bytes [begin, end) of a line. */
struct mark {
    size_t begin;
    size_t end;
};

/* A line, or several, with its matches in order. It ends as it does in the text. */
struct marked_text {
    const uint8_t *bytes;
    size_t length;
    const struct mark *marks;
    size_t mark_count;
};

/* Keeps its buffers from one line to the next. All but the first two fields start zeroed. */
struct match_finder {
    const struct rg_format *format;
    struct matcher *matcher;
    struct marked_text found;
    struct marked_text replaced; /* the same as `found`, unless a match was replaced */
    struct ARRAY_OF(struct mark) marks, replaced_marks;
    struct byte_array replaced_bytes;
    struct byte_array copy; /* of a line, at times */
};

/* Set finder->found and finder->replaced to the line, without any match. */
void match_finder_take_line(struct match_finder *finder, const struct line *line);

/* Likewise with its matches. The two are valid even after a failure. */
enum status match_finder_find(struct match_finder *finder, const struct line *line, bool selected);

/* How many of the `length` bytes of a line come before its end, if it has one. */
static inline size_t without_line_end(const struct rg_format *format, const uint8_t *bytes,
                                      size_t length)
{
    if (length == 0 || bytes[length - 1] != format->scan->line_end)
        return length;
    return length - 1 - (format->crlf && length > 1 && bytes[length - 2] == '\r');
}

void match_finder_free(struct match_finder *finder);

#endif
