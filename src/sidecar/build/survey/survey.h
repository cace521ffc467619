/* The first stage of a build: what there is to index, and who may read it. */
#ifndef IDXGREP_SIDECAR_BUILD_SURVEY_SURVEY_H
#define IDXGREP_SIDECAR_BUILD_SURVEY_SURVEY_H

#include "sidecar/build/draft.h"

/* Fill in the draft's entries. One that cannot be read gets a `problem` and is no failure.
 * On return, any write to the others will change their stamps; but see writers.h. */
enum status survey(struct draft *draft, unsigned threads);

#endif
