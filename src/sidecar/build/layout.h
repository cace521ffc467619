/* Cutting the text that no segment holds yet into new segments. */
#ifndef IDXGREP_SIDECAR_BUILD_LAYOUT_H
#define IDXGREP_SIDECAR_BUILD_LAYOUT_H

#include "sidecar/build/inventory.h"
#include "sidecar/build/spec.h"
#include "sidecar/build/text_plan.h"

/* A segment to be built: from the plan's gaps [first_gap, first_gap + gap_count). */
struct job {
    const struct spec *spec;
    struct inventory *inventory;
    struct text_plan *plan;
    size_t first_gap;
    size_t gap_count;
    uint32_t length;  /* at most this much text, with the newlines put between files */
    uint32_t segment; /* in the plan's segments */
    bool is_done;
};

struct jobs ARRAY_OF(struct job);

/* Where a segment that starts at `begin` ends: after the last newline within `limit` bytes, or
 * failing that in mid-line. Never past `end`. */
enum status next_cut(int fd, uint64_t begin, uint64_t end, uint32_t limit, uint64_t *cut);

/* Rearrange the plan's gaps and add a job for each new segment, numbered from *next_serial. */
enum status layout(const struct spec *spec, struct inventory *inventory, struct text_plan *plan,
                   uint32_t *next_serial, struct jobs *jobs);

#endif
