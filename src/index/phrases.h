/* What the LZ77 and LZ78 parses share. */
#ifndef IDXGREP_INDEX_PHRASES_H
#define IDXGREP_INDEX_PHRASES_H

#include "base/bytes.h"

/* A bound on the phrases in `length` bytes, if all but the last differ: only 256 can have one byte,
 * and 65,536 two. */
static inline uint32_t most_phrases(uint32_t length)
{
    return MIN(length, (length + 2 * 256 + 65536 + 2) / 3);
}

#endif
