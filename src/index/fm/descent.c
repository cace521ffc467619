#include "index/fm/descent.h"

#include "base/neon.h"

#if CPU_X86
#include <immintrin.h>
#endif

/* The bits of `value` that `mask` has, moved together. Each round moves by one more binary digit of
 * the number of zeros in the mask below a bit (Warren, "Hacker's Delight", section 7-4). */
static inline uint64_t gather_portable(uint64_t value, uint64_t mask)
{
    value &= mask;
    uint64_t zeros = ~mask << 1;
    for (unsigned distance = 1; distance < 64; distance *= 2) {
        uint64_t odd = zeros;
        for (unsigned shift = 1; shift < 64; shift *= 2)
            odd ^= odd << shift;
        mask = (mask & ~odd) | (mask & odd) >> distance;
        value = (value & ~odd) | (value & odd) >> distance;
        zeros &= ~odd;
    }
    return value;
}

__attribute__((always_inline)) static inline bool descend(struct descent descent,
                                                          uint64_t (*gather)(uint64_t, uint64_t))
{
    uint64_t any = 0;
    for (size_t i = 0, at = descent.position; i < descent.words; i++) {
        uint64_t mask = descent.bits[i] ^ descent.flip;
        if (descent.rows[i]) {
            uint64_t rows = gather(descent.rows[i], mask);
            add_bits(descent.to, at, rows);
            any |= rows;
        }
        at += (size_t)__builtin_popcountll(mask);
    }
    return any != 0;
}

static bool descend_portable(const struct descent *descent)
{
    return descend(*descent, gather_portable);
}

#if CPU_X86
TARGET_AVX2 static inline uint64_t gather_avx2(uint64_t value, uint64_t mask)
{
    return _pext_u64(value, mask);
}

TARGET_AVX2 static bool descend_avx2(const struct descent *descent)
{
    return descend(*descent, gather_avx2);
}

#define descend_avx512 descend_avx2
#endif

#if CPU_ARM64
/* As gather_portable, within each byte. A carry-less product by all ones gives the parities. */
static inline uint8x16_t gather_in_bytes(uint8x16_t value, uint8x16_t mask)
{
    value &= mask;
    uint8x16_t zeros = vshlq_n_u8(~mask, 1);
#pragma GCC unroll 3
    for (int distance = 1; distance < 8; distance *= 2) {
        uint8x16_t odd =
            vreinterpretq_u8_p8(vmulq_p8(vreinterpretq_p8_u8(zeros), vdupq_n_p8(UINT8_MAX)));
        value = (value & ~odd) | (value & odd) >> distance;
        zeros &= ~odd;
    }
    return value;
}

/* NEON has no PEXT. Bits are gathered within bytes, and then the upper half of ever wider lanes
 * moves down to meet the lower. A shift heeds only the low byte of its count. */
static inline uint64x2_t gather_neon(uint64x2_t value, uint64x2_t mask)
{
    uint8x16_t mask8 = vreinterpretq_u8_u64(mask);
    uint8x16_t ones8 = vcntq_u8(mask8);
    uint16x8_t ones16 = vpaddlq_u8(ones8);
    uint32x4_t ones32 = vpaddlq_u16(ones16);
    uint16x8_t in16 = vreinterpretq_u16_u8(gather_in_bytes(vreinterpretq_u8_u64(value), mask8));
    in16 = (in16 & UINT8_MAX) | vshlq_u16(in16 >> 8, vreinterpretq_s16_u8(ones8));
    uint32x4_t in32 = vreinterpretq_u32_u16(in16);
    in32 = (in32 & UINT16_MAX) | vshlq_u32(in32 >> 16, vreinterpretq_s32_u16(ones16));
    uint64x2_t in64 = vreinterpretq_u64_u32(in32);
    return (in64 & UINT32_MAX) | vshlq_u64(in64 >> 32, vreinterpretq_s64_u32(ones32));
}

/* Words i and i + 1 of `count`, with zero for one that is missing. */
static inline uint64x2_t load_pair(const uint64_t *words, size_t i, size_t count)
{
    return i + 1 < count ? vld1q_u64(words + i) : vcombine_u64(vld1_u64(words + i), vdup_n_u64(0));
}

static bool descend_neon(const struct descent *given)
{
    struct descent descent = *given;
    uint64_t any = 0;
    for (size_t i = 0, at = descent.position; i < descent.words; i += 2) {
        uint64x2_t mask = load_pair(descent.bits, i, descent.words) ^ descent.flip;
        uint64x2_t rows = load_pair(descent.rows, i, descent.words);
        uint64x2_t ones =
            vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(mask)))));
        if (!neon_is_zero(vreinterpretq_u8_u64(rows))) {
            rows = gather_neon(rows, mask);
            add_bits(descent.to, at, rows[0]);
            /* If there is no second word, its place may lie beyond the room. */
            if (rows[1])
                add_bits(descent.to, at + ones[0], rows[1]);
            any |= rows[0] | rows[1];
        }
        at += ones[0] + ones[1];
    }
    return any != 0;
}
#endif

descent_kernel *descent_kernel_for(enum cpu_level level)
{
    return KERNEL_FOR(level, descend);
}
