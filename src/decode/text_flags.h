/* What in a text may hide a match from someone who has not looked at its bytes. */
#ifndef IDXGREP_DECODE_TEXT_FLAGS_H
#define IDXGREP_DECODE_TEXT_FLAGS_H

#include "decode/content.h"

/* Those of CONTENT_CRLF, CONTENT_COLOUR and CONTENT_NOT_UTF8 that are `wanted` and that hold. Text
 * in another encoding gives itself away at once, so only the first few hundred non-ASCII characters
 * are looked at. */
unsigned content_of_text(const uint8_t *bytes, size_t length, unsigned wanted);

#endif
