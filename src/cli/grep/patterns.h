/* Compiling the user's patterns, with grep's words for what is wrong with them. */
#ifndef IDXGREP_CLI_GREP_PATTERNS_H
#define IDXGREP_CLI_GREP_PATTERNS_H

#include "cli/grep/options.h"

/* Exits if they are not valid. */
struct pattern *compile_patterns(struct options *options);

#endif
