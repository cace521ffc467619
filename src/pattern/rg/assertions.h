/* Whether one of ripgrep's assertions holds at a place in a text. */
#ifndef IDXGREP_PATTERN_RG_ASSERTIONS_H
#define IDXGREP_PATTERN_RG_ASSERTIONS_H

#include "pattern/rg/parse/unicode.h"

/* `place` may be subject.end, or lie within a character. */
bool rg_assertion_holds(struct unicode *unicode, uint32_t assertion, struct span subject,
                        const uint8_t *place);

#endif
