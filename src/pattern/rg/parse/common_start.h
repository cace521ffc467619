/* ripgrep matches what all alternatives start with just once, which changes the match that it
 * prefers: ".*a|.*b" is ".*(?:a|b)", and so ends at the last a or b, not at the last a. */
#ifndef IDXGREP_PATTERN_RG_PARSE_COMMON_START_H
#define IDXGREP_PATTERN_RG_PARSE_COMMON_START_H

#include "pattern/parse/syntax.h"

/* Rewrite *choice, which has two children or more, in that way if it could make a difference. */
enum status lift_common_start(struct syntax *syntax, uint32_t *choice);

#endif
