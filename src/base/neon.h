/* What the NEON kernels share. They take 64 bytes at a time, in four vectors. */
#ifndef IDXGREP_BASE_NEON_H
#define IDXGREP_BASE_NEON_H

#include "os/cpu.h"

#if CPU_ARM64
#include <arm_neon.h>
#include <stdbool.h>

/* Lane i has bit i % 8. */
static inline uint8x16_t neon_lane_bits(void)
{
    return vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
}

static inline uint64_t neon_low_word(uint8x16_t bytes)
{
    return vgetq_lane_u64(vreinterpretq_u64_u8(bytes), 0);
}

static inline bool neon_is_zero(uint8x16_t bytes)
{
    return neon_low_word(vpmaxq_u8(bytes, bytes)) == 0;
}

/* The sum of each four neighbouring bytes, modulo 256. */
static inline uint8x16_t neon_sums_of_four(uint8x16x4_t bytes)
{
    return vpaddq_u8(vpaddq_u8(bytes.val[0], bytes.val[1]), vpaddq_u8(bytes.val[2], bytes.val[3]));
}

/* Bit i says that byte i is not zero. Quickest if all are zero. */
__attribute__((always_inline)) static inline uint64_t neon_sparse_mask(uint8x16x4_t bytes)
{
    uint8x16_t any = (bytes.val[0] | bytes.val[1]) | (bytes.val[2] | bytes.val[3]);
    /* Without the hint, GCC starts on the mask before it branches. */
    if (__builtin_expect(neon_is_zero(any), 1))
        return 0;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        bytes.val[i] = vtstq_u8(bytes.val[i], bytes.val[i]) & neon_lane_bits();
    uint8x16_t nibbles = neon_sums_of_four(bytes);
    return neon_low_word(vpaddq_u8(nibbles, nibbles));
}
#endif

#endif
