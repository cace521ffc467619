/* Leaving a command to ripgrep itself. */
#ifndef IDXGREP_CLI_RG_HAND_OVER_H
#define IDXGREP_CLI_RG_HAND_OVER_H

#include "cli/rg/patterns.h"
#include "cli/rg/words.h"

/* Become the first rg on the PATH that is not this program, with the same command but for the flags
 * about indexes. Returns only if there is none. `patterns` is what has been read so far. */
void hand_over(const struct words *words, const struct rg_settings *settings,
               const struct pattern_list *patterns);

#endif
