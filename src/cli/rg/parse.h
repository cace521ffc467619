/* From words to settings. */
#ifndef IDXGREP_CLI_RG_PARSE_H
#define IDXGREP_CLI_RG_PARSE_H

#include "cli/rg/settings.h"
#include "cli/rg/words.h"

/* Exits with a message if a flag is unknown, or its value will not do. */
void settings_parse(struct rg_settings *settings, const struct words *words);
void settings_free(struct rg_settings *settings);

#endif
