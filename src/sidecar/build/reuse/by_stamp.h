/* Taking over, from the old catalog, the extents of files whose stamps vouch for them. */
#ifndef IDXGREP_SIDECAR_BUILD_REUSE_BY_STAMP_H
#define IDXGREP_SIDECAR_BUILD_REUSE_BY_STAMP_H

#include "sidecar/build/reuse/by_hash.h"

/* Cover all the text with placements, whose segments count in the pool, and gaps.
 * Adds resume points for files that changed. Sets exposed[segment] if it holds text of a file that
 * its readers may no longer read. *old is as for survey. */
enum status reuse_by_stamp(const struct spec *spec, const struct inventory *inventory,
                           struct catalog **old, const struct pool *pool, struct text_plan *plan,
                           struct resume_points *resume_points, bool *exposed);

#endif
