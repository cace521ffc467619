/* Plain bits in memory, for builds. Bit i is bit i % 64 of words[i / 64]. */
#ifndef IDXGREP_SUCCINCT_BITS_H
#define IDXGREP_SUCCINCT_BITS_H

#include "base/bytes.h"
#include "base/memory.h"

#include <stdbool.h>

/* Zeroed room for `length` bits and one more, to be large_freed; or NULL. */
static inline uint64_t *bits_alloc(size_t length)
{
    return large_alloc(length / 64 + 1, sizeof(uint64_t));
}

static inline void set_bit(uint64_t *words, size_t position)
{
    words[position / 64] |= (uint64_t)1 << position % 64;
}

static inline bool test_bit(const uint64_t *words, size_t position)
{
    return words[position / 64] >> position % 64 & 1;
}

/* The first one in [from, limit), or `limit`. `from` is at most `limit`. */
static inline uint32_t next_one(const uint64_t *words, uint32_t from, uint32_t limit)
{
    uint64_t word = words[from / 64] >> from % 64;
    while (word == 0) {
        from = (from | 63) + 1;
        if (from >= limit)
            return limit;
        word = words[from / 64];
    }
    return MIN(from + (uint32_t)__builtin_ctzll(word), limit);
}

#endif
