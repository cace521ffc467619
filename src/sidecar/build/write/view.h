/* The part of a draft that one audience may know of, in the catalog's own numbering. */
#ifndef IDXGREP_SIDECAR_BUILD_WRITE_VIEW_H
#define IDXGREP_SIDECAR_BUILD_WRITE_VIEW_H

#include "sidecar/build/draft.h"

struct view {
    struct ARRAY_OF(struct entry) entries;
    struct ARRAY_OF(struct extent) extents;
    struct ARRAY_OF(struct segment_record) segments;
    struct byte_array names;
    struct u32_array refs;     /* the extents, by segment and offset */
    uint32_t *entry_numbers;   /* by draft entry */
    uint32_t *segment_numbers; /* by draft segment: 1 + its number, or 0 if it is not used */
};

/* Fill in a zeroed view, which must be freed even on failure. The placements must be sorted. */
enum status view_make(struct view *view, const struct draft *draft, struct audience readers);
void view_free(struct view *view);

#endif
