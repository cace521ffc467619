/* Indexing the holes of sparse files without reading them. See zeros.h. */
#ifndef IDXGREP_SIDECAR_BUILD_HOLES_H
#define IDXGREP_SIDECAR_BUILD_HOLES_H

#include "sidecar/build/job.h"
#include "sidecar/build/reuse/segment_pool.h"

/* Move the holes that lie within the draft's gaps to its `holes`. */
enum status holes_find(struct draft *draft);

/* Turn what it can of the draft's holes into placements, whose segments count in the pool. */
enum status holes_reuse(struct draft *draft, const struct pool *pool);

/* Place the rest in new segments, one for each audience, numbered from *next_serial. */
enum status holes_build(struct draft *draft, const struct job_context *shared,
                        uint32_t *next_serial);

#endif
