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

#endif
