/* The bracket expressions of BREs and EREs. */
#ifndef IDXGREP_PATTERN_BRACKET_H
#define IDXGREP_PATTERN_BRACKET_H

#include "pattern/charset.h"
#include "pattern/reader.h"

/* Read what follows the "[" of a bracket expression into *set, whose ignore_case is set already. */
enum status parse_bracket(struct pattern_reader *reader, struct charset *set);

#endif
