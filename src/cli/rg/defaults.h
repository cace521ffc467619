/* What the flags leave open, settled by the operands, the environment and the terminal. */
#ifndef IDXGREP_CLI_RG_DEFAULTS_H
#define IDXGREP_CLI_RG_DEFAULTS_H

#include "cli/rg/settings.h"

/* Complete settings->search, but for its pattern, its filter and its sink. With no operand left
 * after this, the working folder is searched. `input_is_spent` if -f has read it. */
void settle_defaults(struct rg_settings *settings, bool input_is_spent);

/* Whether the one operand is not a folder. */
bool searches_one_file(const struct rg_settings *settings);

#endif
