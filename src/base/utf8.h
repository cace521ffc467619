#ifndef IDXGREP_BASE_UTF8_H
#define IDXGREP_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether the bytes are whole UTF-8 characters as the C library counts them: no overlong forms
 * and no surrogates, but any value below 2^31. */
bool utf8_is_valid(const uint8_t *bytes, size_t length);

#endif
