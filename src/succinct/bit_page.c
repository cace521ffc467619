#include "succinct/bit_page.h"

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
#endif
    count_ones(page);
}
