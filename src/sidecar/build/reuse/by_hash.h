/* Finding, by its hash, text that a segment of the pool holds already: text that was only
 * touched, copied or renamed, the unchanged parts of a changed file, and the finished segments of
 * an interrupted build. */
#ifndef IDXGREP_SIDECAR_BUILD_REUSE_BY_HASH_H
#define IDXGREP_SIDECAR_BUILD_REUSE_BY_HASH_H

#include "sidecar/build/reuse/segment_pool.h"

/* Places in a file where known text may start again after a change, in any order. */
struct resume_points ARRAY_OF(struct gap);

/* Turn what it can of the plan's gaps into placements, whose segments count in the pool.
 * Only the `entry` and `begin` of a resume point matter. */
enum status reuse_by_hash(const struct spec *spec, const struct inventory *inventory,
                          const struct pool *pool, struct resume_points *resume_points,
                          unsigned threads, struct text_plan *plan);

#endif
