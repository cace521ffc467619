/* --help, --version and the like. */
#ifndef IDXGREP_CLI_RG_ABOUT_H
#define IDXGREP_CLI_RG_ABOUT_H

#include "cli/rg/settings.h"

/* What every release has in the first line of --version, and ripgrep has not. */
#define VERSION_MARK "(idxrg, of idxgrep "

void answer_question(enum rg_question question);

#endif
