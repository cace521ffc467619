/* Selecting lines from a block of text in memory. This is the part of a search that runs on all
 * threads; what it finds is then reported in order. */
#ifndef IDXGREP_SEARCH_SCAN_BLOCK_H
#define IDXGREP_SEARCH_SCAN_BLOCK_H

#include "base/costs.h"
#include "search/scan/hidden_bytes.h"
#include "search/scan/scan_options.h"
#include "sidecar/format/records.h"

/* A file is binary from the start of the stretch of this many bytes that holds its first NUL. */
#define BINARY_STRIDE (96 * KIB)

/* How much is read at once. It fits a level-2 cache, and is a multiple of BINARY_STRIDE. */
#define BLOCK_SIZE (2 * BINARY_STRIDE)

#define UNKNOWN_LINE UINT64_MAX

/* Consecutive selected lines: bytes [begin, end) of their block. */
struct run {
    size_t begin;
    size_t end;
    uint32_t lines_before; /* in the block; counted only if line numbers are wanted */
    uint32_t lines;
};

struct runs ARRAY_OF(struct run);

/* Whole lines, each with a line end, with MATCH_SLACK around them. */
struct block {
    const uint8_t *bytes;
    size_t length;
    size_t history;        /* bytes of whole earlier lines that lie just before */
    uint64_t offset;       /* in the text */
    uint64_t lines_before; /* in the text; UNKNOWN_LINE if it follows the last block directly */
    uint64_t lines;
    uint64_t first_nul; /* in the text, of all that was read with the block; or NO_OFFSET */
    bool is_unmapped;   /* its text is not a file's own bytes, which ripgrep might map */
    bool lacks_end;     /* its last line end was added */

    unsigned content;      /* likewise: its noted flags; CONTENT_HIDING only if they hide a match */
    bool has_hidden_bytes; /* likewise: it may have CONTENT_HIDING */

    uint64_t selected;
    size_t first_run; /* its runs, unless only a count is wanted */
    size_t run_count;
    bool matches_at_end; /* if matches span lines: an empty one follows the last line end */
    enum status status;  /* if a failure, only the lines before it were looked at */
};

/* In a binary file grep ends lines at NULs too, and so does ripgrep unless it has all the text in
 * memory. Turn those in freshly read bytes, which lie at `offset`, into line ends and note the
 * first in block->first_nul. Gives the number of line ends. */
size_t block_prepare(struct block *block, const struct scan_options *options, uint8_t *bytes,
                     size_t length, uint64_t offset);

/* Set up a block from `length` freshly read bytes that start a line at block->offset. If the last
 * line has no end, one is added in the byte that follows. */
void block_from_lines(struct block *block, const struct scan_options *options, uint8_t *bytes,
                      size_t length);

/* Select lines, and add their runs to *runs. Stops once there are as many as any report needs.
 * If matches span lines, the block is the whole text, and `selected` counts matches unless the
 * search is inverted. */
void block_select(struct block *block, const struct scan_options *options,
                  struct hidden_state *hidden, struct matcher *matcher, struct runs *runs);

static inline uint64_t scan_cost(const struct pattern *pattern, uint64_t bytes)
{
    return bytes / KIB * (READ_NS_PER_KIB + (uint64_t)pattern_scan_cost(pattern));
}

#endif
