/* The bracket expressions of BREs and EREs. */
#ifndef IDXGREP_PATTERN_PARSE_BRACKET_H
#define IDXGREP_PATTERN_PARSE_BRACKET_H

#include "pattern/parse/cursor.h"
#include "pattern/parse/syntax.h"

/* Read what follows the "[" of a bracket expression, and add a node for it. */
enum status parse_bracket(struct pattern_reader *reader, struct syntax *syntax, uint32_t *node);

#endif
