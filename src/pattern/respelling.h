/* Turning the literals of a recoded pattern back into the locale's encoding. */
#ifndef IDXGREP_PATTERN_RESPELLING_H
#define IDXGREP_PATTERN_RESPELLING_H

#include "pattern/literals.h"

/* Fill *literals with what a line holds if, once recoded, it satisfies `recoded`. */
enum status literals_respell(struct literals *literals, const struct query *recoded);

#endif
