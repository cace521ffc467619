/* Taking over, from the old catalog, the extents of files whose stamps vouch for them. */
#ifndef IDXGREP_SIDECAR_BUILD_REUSE_BY_STAMP_H
#define IDXGREP_SIDECAR_BUILD_REUSE_BY_STAMP_H

#include "sidecar/build/reuse/by_hash.h"

/* Cover all the text of the draft with placements, whose segments count in the pool, and gaps.
 * Adds hints for files that changed. Sets exposed[segment] if it holds text of a file that its
 * readers may no longer read. Closes the old catalog if it proves damaged. */
enum status reuse_by_stamp(struct draft *draft, const struct pool *pool,
                           struct resume_points *resume_points, bool *exposed);

#endif
