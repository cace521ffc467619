/* What --build-index shares with --watch. */
#ifndef IDXGREP_CLI_COMMANDS_BUILD_H
#define IDXGREP_CLI_COMMANDS_BUILD_H

#include "cli/grep/options.h"

/* For BUILD_TEXT_FAILED and BUILD_STORE_FAILED. */
void explain_build_failure(const struct options *options, const struct build_event *event);

#endif
