#ifndef IDXGREP_BASE_TEXT_UTF8_H
#define IDXGREP_BASE_TEXT_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    UTF8_LONGEST = 6
};

/* Characters are as the C library counts them: no overlong forms and no surrogates, but any value
 * below 2^31. */

/* The length of the character of two bytes or more at `at`, or 0 if there is none. */
size_t utf8_decode(const uint8_t *at, size_t available, uint32_t *character);

/* How many of the bytes come before the first that is not ASCII. */
size_t utf8_ascii_prefix(const uint8_t *bytes, size_t length);

bool utf8_is_valid(const uint8_t *bytes, size_t length);

/* The rest hold to Unicode, which ends at U+10FFFF. */

/* How many of the bytes are whole characters, up to the first fault. */
size_t utf8_unicode_prefix(const uint8_t *bytes, size_t length);

/* How many bytes one U+FFFD stands for at a fault: those that could start a character, or one. */
size_t utf8_fault_length(const uint8_t *at, size_t available);

/* Unicode's property White_Space, whatever the locale. */
static inline bool is_white_space(uint32_t character)
{
    return character == ' ' || (character >= '\t' && character <= '\r') || character == 0x85 ||
           character == 0xa0 || character == 0x1680 ||
           (character >= 0x2000 && character <= 0x200a) || character == 0x2028 ||
           character == 0x2029 || character == 0x202f || character == 0x205f || character == 0x3000;
}

#endif
