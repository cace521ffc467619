/* Where each byte of the text is indexed, or has yet to be. reuse.c covers the text with
 * placements, gaps and holes; jobs then give the gaps and holes placements too. */
#ifndef IDXGREP_SIDECAR_BUILD_TEXT_PLAN_H
#define IDXGREP_SIDECAR_BUILD_TEXT_PLAN_H

#include "sidecar/format/records.h"

/* Bytes [begin, end) of a file's text. For one that is decoded, only `entry` counts. */
struct gap {
    uint32_t entry;
    uint64_t begin;
    uint64_t end;
};

struct gaps ARRAY_OF(struct gap);

/* For sorting gaps by entry, and then by where they begin. */
int compare_gap_starts(const void *left, const void *right);

/* The gap at *next, joined with those that follow on from it. Moves *next past them. */
struct gap join_gaps(const struct gaps *gaps, size_t *next);

/* Text that a segment holds. extent.segment counts in the plan's segments. */
struct placement {
    uint64_t begin; /* in the file */
    struct extent extent;
};

struct planned_segment {
    struct segment_record record;
    bool is_new; /* this build gave it its name, and removes it if it fails */
};

struct text_plan {
    struct ARRAY_OF(struct planned_segment) segments;
    struct ARRAY_OF(struct placement) placements;
    struct gaps gaps;
    struct gaps holes; /* gaps that are all zeros, and need not be read */
};

/* Put the placements in the order of entries, and within a file in the order of its text. */
void sort_placements(struct text_plan *plan);

void text_plan_free(struct text_plan *plan);

#endif
