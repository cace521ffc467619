/* The second stage of a build: deciding which existing segments to keep. */
#ifndef IDXGREP_SIDECAR_BUILD_REUSE_REUSE_H
#define IDXGREP_SIDECAR_BUILD_REUSE_REUSE_H

#include "sidecar/build/reuse/segment_pool.h"

/* Cover all the text of an inventory with placements in sound segments, gaps and holes.
 * Segments are built again if they have been touched and prove damaged, are more than a quarter
 * waste, expose text that has become private, or are among too many small ones.
 * *old is as for survey. */
enum status reuse(const struct spec *spec, struct inventory *inventory, struct catalog **old,
                  struct pool *pool, unsigned threads, struct text_plan *plan);

/* Adopt a sound segment that holds just this text of a decoded file. *segment is its number in the
 * plan, or UINT32_MAX if there is none. */
enum status reuse_member(const struct spec *spec, const struct inventory_entry *file,
                         struct pool *pool, struct text_plan *plan, const struct member *member,
                         uint32_t *segment);

#endif
