/* The second stage of a build: deciding which existing segments to keep. */
#ifndef IDXGREP_SIDECAR_BUILD_REUSE_REUSE_H
#define IDXGREP_SIDECAR_BUILD_REUSE_REUSE_H

#include "sidecar/build/reuse/segment_pool.h"

/* Cover all the text of a surveyed draft with placements in sound segments, gaps and holes.
 * Segments are built again if they have been touched and prove damaged, are more than a quarter
 * waste, expose text that has become private, or are among too many small ones. */
enum status reuse(struct draft *draft, struct pool *pool, unsigned threads);

/* Adopt a sound segment that holds just this text of a decoded file. *segment is its number in the
 * draft, or UINT32_MAX if there is none. */
enum status reuse_member(struct draft *draft, struct pool *pool, uint32_t entry,
                         const struct member *member, uint32_t *segment);

#endif
