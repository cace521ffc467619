/* How far a character reaches that iconv cannot map. iconv says only where it starts, and to go on
 * from the middle of it would garble the text that follows. */
#ifndef IDXGREP_DECODE_CHARSET_CHARACTER_LENGTH_H
#define IDXGREP_DECODE_CHARSET_CHARACTER_LENGTH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How an encoding cuts its bytes into characters. */
struct scheme {
    size_t unit;                 /* no character is shorter: 1, 2 or 4 bytes */
    uint8_t newline;             /* if the unit is 1 */
    const struct family *family; /* NULL if one unit at a time is all there is to skip */
};

/* Encodings go by many names, so this asks iconv how one behaves. That takes a little time. */
struct scheme scheme_of(const char *encoding);

/* Whether `encoding` makes of `bytes` just the UTF-8 `text`. */
bool decodes_as(const char *encoding, const char *bytes, const char *text);

/* For an encoding that shifts between characters of one byte and of two: a byte that is a whole
 * character in the first state, and half of one in the second. Otherwise 0. */
uint8_t scheme_shift_probe(const struct scheme *scheme);

/* The length of the bad character at the start of `length` > 0 bytes, or 0 if it takes more bytes
 * to tell, and more may come. `shifted` is whether characters have two bytes just now. */
size_t scheme_bad_length(const struct scheme *scheme, bool shifted, const uint8_t *bytes,
                         size_t length, bool ends);

#endif
