/* Writing the tree of a BRE or ERE in PCRE2's syntax. */
#ifndef IDXGREP_PATTERN_PCRE_TRANSLATION_H
#define IDXGREP_PATTERN_PCRE_TRANSLATION_H

#include "pattern/parse/syntax.h"

enum translation_mode {
    /* Under UTF-8 it needs PCRE2_EXTRA_ALLOW_SURROGATE_ESCAPES, and a subject made of stand-ins. */
    TRANSLATE_PLAINLY,
    /* The same, but a collated set asks a question about each character beyond ASCII. */
    TRANSLATE_ASKING,
    /* For UTF-8 text as it is, without PCRE2_UTF. All sets and word assertions ask questions. */
    TRANSLATE_BYTEWISE,
};

/* The mode for lines that are not ASCII. Those that are need only TRANSLATE_PLAINLY. */
enum translation_mode translation_mode_for(const struct syntax *syntax);

/* Append to *pattern one group that matches what the tree does, in a subject of one line.
 * With `marks_turns`, callout 1 ends each turn of those loops from which the way on depends on
 * nothing but the place in the subject and what has been captured.
 * STATUS_BAD_PATTERN, without a complaint, if it grows far past what PCRE2 can compile. */
enum status translate_tree(const struct syntax *syntax, enum translation_mode mode,
                           bool marks_turns, struct byte_array *pattern);

/* A question is a callout with a string. Whether the match may go on from `place`. */
bool translation_answer(const struct syntax *syntax, const char *question, struct span subject,
                        const uint8_t *place);

/* The code point that stands in for a character under UTF-8. PCRE2 matches neither stray bytes nor
 * values past U+10FFFF, so these become surrogates, which no text has. Others stay as they are. */
uint32_t stand_in_for(uint32_t character);

#endif
