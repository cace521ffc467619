/* GREP_COLORS and GREP_COLOR. */
#ifndef IDXGREP_CLI_GREP_COLORS_H
#define IDXGREP_CLI_GREP_COLORS_H

#include "output/grep_printer.h"

/* Gives the memory that the palette points into, which the caller frees. */
char *palette_from_environment(struct palette *palette);

#endif
