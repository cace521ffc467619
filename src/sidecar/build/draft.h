/* A sidecar in the making. Only build.c, which hands each stage its parts, and the writing of the
 * catalog see the whole. */
#ifndef IDXGREP_SIDECAR_BUILD_DRAFT_H
#define IDXGREP_SIDECAR_BUILD_DRAFT_H

#include "sidecar/build/inventory.h"
#include "sidecar/build/spec.h"
#include "sidecar/build/text_plan.h"

struct draft {
    struct spec spec;
    struct inventory inventory;
    struct text_plan plan;
    enum status failure; /* once set, the sidecar is left as it was */
};

#endif
