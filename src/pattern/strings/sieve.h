/* What the sieves share. A sieve rules out places where no needle starts, a block at a time. */
#ifndef IDXGREP_PATTERN_STRINGS_SIEVE_H
#define IDXGREP_PATTERN_STRINGS_SIEVE_H

#include "os/cpu.h"

#include <stddef.h>
#include <stdint.h>

/* For the parts of a kernel, whose constant arguments must fold away. */
#define KERNEL_PART static inline __attribute__((always_inline))

enum {
    SIEVE_BLOCK = 64
};

/* Bit i of `mask` says that a needle may start at block + i. */
struct candidates {
    const uint8_t *block;
    uint64_t mask;
};

/* The first block of places in [from, limit) that has candidates; the mask is 0 if none does.
 * Places up to SIEVE_BLOCK before `limit` may be read, even if they come before `from`. */
typedef struct candidates sieve_kernel(const void *sieve, const uint8_t *from,
                                       const uint8_t *limit);

/* The mask of the SIEVE_BLOCK places from `block` on. */
typedef uint64_t block_test(const void *sieve, const uint8_t *block);

/* The body of every sieve_kernel. */
KERNEL_PART struct candidates sift(block_test *test, const void *sieve, const uint8_t *from,
                                   const uint8_t *limit)
{
    for (; limit - from >= SIEVE_BLOCK; from += SIEVE_BLOCK) {
        uint64_t mask = test(sieve, from);
        if (mask)
            return (struct candidates){from, mask};
    }
    if (from >= limit)
        return (struct candidates){from, 0};
    /* Tests look some way past their block, so the last one is moved back to stay in the slack. */
    uint64_t mask = test(sieve, limit - SIEVE_BLOCK);
    return (struct candidates){from, mask >> (SIEVE_BLOCK - (limit - from))};
}

/* Define a sieve_kernel for `target`. `mask` is its block_test, in terms of `sieve` and `block`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute. */
#define SIEVE_KERNEL(target, name, mask)                                                           \
    target KERNEL_PART uint64_t name##_test(const void *sieve, const uint8_t *block)               \
    {                                                                                              \
        return mask;                                                                               \
    }                                                                                              \
    target static struct candidates name(const void *sieve, const uint8_t *from,                   \
                                         const uint8_t *limit)                                     \
    {                                                                                              \
        return sift(name##_test, sieve, from, limit);                                              \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
