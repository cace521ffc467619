/* The last stage of a build: writing the catalog, which makes the new sidecar the one in use. */
#ifndef IDXGREP_SIDECAR_BUILD_WRITE_PUBLISH_H
#define IDXGREP_SIDECAR_BUILD_WRITE_PUBLISH_H

#include "sidecar/build/draft.h"

/* Write the draft's catalogs. Adds what they cover to *totals, and the serials of the segments
 * that they use to *live. On failure the old sidecar is still whole. */
enum status publish(int store, struct draft *draft, struct sidecar_totals *totals,
                    struct u32_array *live);

#endif
