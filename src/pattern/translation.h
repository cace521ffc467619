/* Writing the tree of a BRE or ERE in PCRE2's syntax. */
#ifndef IDXGREP_PATTERN_TRANSLATION_H
#define IDXGREP_PATTERN_TRANSLATION_H

#include "pattern/syntax.h"

/* Append to *pattern one group that matches what the tree does, in a subject of one line.
 * Under UTF-8 it needs PCRE2_EXTRA_ALLOW_SURROGATE_ESCAPES, and a subject made of stand-ins.
 * With `marks_turns`, callout 1 ends each turn of those loops from which the way on depends on
 * nothing but the place in the subject and what has been captured.
 * STATUS_BAD_PATTERN, without a complaint, if it grows far past what PCRE2 can compile. */
enum status translate_tree(const struct syntax *syntax, bool marks_turns,
                           struct byte_array *pattern);

/* The code point that stands in for a character under UTF-8. PCRE2 matches neither stray bytes nor
 * values past U+10FFFF, so these become surrogates, which no text has. Others stay as they are. */
uint32_t stand_in_for(uint32_t character);

#endif
