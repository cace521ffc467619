/* Characters as the locale sees them: code points under UTF-8, and otherwise bytes. */
#ifndef IDXGREP_PATTERN_PARSE_CHARACTERS_H
#define IDXGREP_PATTERN_PARSE_CHARACTERS_H

#include "base/text/utf8.h"
#include "index/needle.h"
#include "pattern/pattern.h"

#include <assert.h>

/* Under UTF-8, a byte that is part of no character is STRAY_BYTE plus its value. */
#define STRAY_BYTE ((uint32_t)1 << 31)

enum {
    MAX_CASE_VARIANTS = 5,
    /* The C library decodes greater values too. As in grep, they match a negated set but no dot. */
    LAST_CODE_POINT = 0x10ffff,
};

struct character {
    uint32_t value;
    unsigned length; /* in bytes */
};

static inline bool is_ascii(struct span text)
{
    size_t length = (size_t)(text.end - text.begin);
    return utf8_ascii_prefix(text.begin, length) == length;
}

/* The first and the last character of `text`, which must not be empty. */
struct character first_character(struct span text, bool utf8);
struct character last_character(struct span text, bool utf8);

/* Under UTF-8, the bytes of the character or stray byte that holds `place`, which is in `text`. */
struct span character_around(struct span text, const uint8_t *place);

/* A spelling of length 0 if the character takes more than four bytes. */
struct spelling spell_character(uint32_t character, bool utf8);

/* A letter, a digit or an underscore. */
bool is_word_character(uint32_t character, bool utf8);

/* A stray byte that is a letter in Latin-1. grep's \< and its like take it for one; -w does not. */
bool is_stray_letter(uint32_t character);

/* The characters that -i takes for this one, itself first. Gives how many there are. */
size_t case_variants(uint32_t character, bool utf8, uint32_t variants[static MAX_CASE_VARIANTS]);

#endif
