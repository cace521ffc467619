/* Cutting the text that no segment holds yet into new segments. */
#ifndef IDXGREP_SIDECAR_BUILD_LAYOUT_H
#define IDXGREP_SIDECAR_BUILD_LAYOUT_H

#include "sidecar/build/draft.h"

/* A segment to be built: from the draft's gaps [first_gap, first_gap + gap_count). */
struct job {
    struct draft *draft;
    size_t first_gap;
    size_t gap_count;
    uint32_t length;  /* at most this much text, with the newlines put between files */
    uint32_t segment; /* in the draft's segments */
    bool is_done;
};

struct jobs ARRAY_OF(struct job);

/* Where a segment that starts at `begin` ends: after the last newline within `limit` bytes, or
 * failing that in mid-line. Never past `end`. */
enum status next_cut(int fd, uint64_t begin, uint64_t end, uint32_t limit, uint64_t *cut);

/* Rearrange the draft's gaps and add a job for each new segment, numbered from *next_serial. */
enum status layout(struct draft *draft, uint32_t *next_serial, struct jobs *jobs);

#endif
