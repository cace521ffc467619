#include "succinct/bit_page.h"

#include "base/neon.h"

__attribute__((always_inline)) static inline void count_ones(struct bit_page *page)
{
    unsigned ones = 0;
    for (size_t word = 0; word < BIT_PAGE_WORDS; word++) {
        page->ones_before[word] = (uint16_t)ones;
        ones += (unsigned)__builtin_popcountll(load_u64(page->bytes + word * 8));
    }
}

#if CPU_X86
TARGET_AVX2 static void count_ones_avx2(struct bit_page *page)
{
    count_ones(page);
}
#endif

#if CPU_ARM64
/* Eight words at a time. */
static void count_ones_neon(struct bit_page *page)
{
    _Static_assert(BIT_PAGE_WORDS % 8 == 0, "no words are left over");
    uint16x8_t zero = vdupq_n_u16(0);
    uint16x8_t before = zero;
    for (size_t word = 0; word < BIT_PAGE_WORDS; word += 8) {
        uint8x16x4_t bytes = vld1q_u8_x4(page->bytes + word * 8);
#pragma GCC unroll 4
        for (size_t part = 0; part < 4; part++)
            bytes.val[part] = vcntq_u8(bytes.val[part]);
        uint16x8_t ones = vpaddlq_u8(neon_sums_of_four(bytes));
        uint16x8_t running = ones + vextq_u16(zero, ones, 7);
        running += vextq_u16(zero, running, 6);
        running += vextq_u16(zero, running, 4);
        vst1q_u16(page->ones_before + word, before + running - ones);
        before += vdupq_laneq_u16(running, 7);
    }
}
#endif

void bit_page_load(struct bit_page *page, const uint8_t *bytes, enum cpu_level level)
{
    assert(level <= cpu_level());
    page->level = level;
    memcpy(page->bytes, bytes, PAGE_PAYLOAD);
    store_u64(page->bytes + PAGE_PAYLOAD, 0);
#if CPU_X86
    if (level >= CPU_AVX2) {
        count_ones_avx2(page);
        return;
    }
#elif CPU_ARM64
    if (level >= CPU_NEON) {
        count_ones_neon(page);
        return;
    }
#endif
    count_ones(page);
}
