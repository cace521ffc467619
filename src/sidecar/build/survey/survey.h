/* The first stage of a build: what there is to index, and who may read it. */
#ifndef IDXGREP_SIDECAR_BUILD_SURVEY_SURVEY_H
#define IDXGREP_SIDECAR_BUILD_SURVEY_SURVEY_H

#include "sidecar/build/inventory.h"
#include "sidecar/build/spec.h"

/* Fill in the inventory. An entry that cannot be read gets a `problem` and is no failure.
 * Any later write to the others will change their stamps (see mapped_writers.h), unless the caller
 * `only_looks` and will index nothing. The globs must be sealed. *old may be NULL, and is closed
 * and made so if it proves damaged. */
enum status survey(const struct spec *spec, struct catalog **old, bool only_looks, unsigned threads,
                   struct inventory *inventory);

#endif
