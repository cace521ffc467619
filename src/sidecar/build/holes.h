/* Indexing the holes of sparse files without reading them. See zeros.h. */
#ifndef IDXGREP_SIDECAR_BUILD_HOLES_H
#define IDXGREP_SIDECAR_BUILD_HOLES_H

#include "sidecar/build/job.h"
#include "sidecar/build/reuse/segment_pool.h"

/* Move the holes that lie within the plan's gaps to its `holes`. */
enum status holes_find(struct inventory *inventory, struct text_plan *plan);

/* Turn what it can of the plan's holes into placements, whose segments count in the pool. */
enum status holes_reuse(const struct spec *spec, const struct inventory *inventory,
                        const struct pool *pool, struct text_plan *plan);

/* Place the rest in new segments, one for each audience, numbered from *next_serial. */
enum status holes_build(const struct spec *spec, const struct inventory *inventory,
                        const struct job_context *shared, struct text_plan *plan,
                        uint32_t *next_serial);

#endif
