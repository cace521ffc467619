/* Turning the literals of a recoded pattern back into the locale's encoding. */
#ifndef IDXGREP_PATTERN_MULTIBYTE_NEEDLES_FROM_UTF8_H
#define IDXGREP_PATTERN_MULTIBYTE_NEEDLES_FROM_UTF8_H

#include "pattern/literals/literals.h"

/* Fill *literals with what a line holds if, once recoded, it satisfies `recoded`. */
enum status literals_respell(struct literals *literals, const struct query *recoded);

#endif
