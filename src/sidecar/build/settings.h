/* What a sidecar is built with: what the user says, or else what it was built with before. */
#ifndef IDXGREP_SIDECAR_BUILD_SETTINGS_H
#define IDXGREP_SIDECAR_BUILD_SETTINGS_H

#include "sidecar/build/build.h"

/* Open the draft's old catalog, if it has one that is usable, and set its settings and globs. */
enum status choose_settings(struct draft *draft, int store, const struct build_options *options);

#endif
