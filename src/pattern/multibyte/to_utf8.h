/* Rewriting the text of a multibyte locale, such as Shift JIS or EUC, as UTF-8.
 *
 * A byte below 0x80 that starts a character stays as it is. A byte that is part of no character
 * gets STRAY_MARK before it, so that no two can join. A second encoding of a character becomes one
 * for private use, since grep tells the two apart. */
#ifndef IDXGREP_PATTERN_MULTIBYTE_TO_UTF8_H
#define IDXGREP_PATTERN_MULTIBYTE_TO_UTF8_H

#include "base/array.h"
#include "pattern/parse/characters.h"

enum {
    STRAY_MARK = 0xff,
    FIRST_PRIVATE = 0xf0000, /* from here on, a code point does not tell what the text had */
};

struct recoded {
    struct spelling spelling;
    uint8_t source_length;
};

/* One thread's cache. It starts zeroed. */
struct recoder {
    struct recoded *pairs; /* NULL, or by the two bytes that settle a character */
};

void recoder_free(struct recoder *recoder);

/* The first character of `text`, which must not be empty. */
struct recoded recode_character(struct recoder *recoder, struct span text);

/* Append to *utf8. */
enum status recode(struct recoder *recoder, struct span text, struct byte_array *utf8);

/* A character in the locale's encoding; of length 0 if that has no such character. */
struct spelling spell_in_locale(uint32_t character);

/* Append what `utf8` was recoded from, as far as that can be told. */
enum status recode_back(struct span utf8, struct byte_array *text);

#endif
