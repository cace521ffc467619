#include "index/words/split.h"

#include "base/bytes.h"
#include "base/neon.h"

/* A bit for each of 64 bytes. */
struct kinds {
    uint64_t letters; /* CJK leads too */
    uint64_t leads;
    uint64_t punctuation;
};

typedef struct kinds classifier(const uint8_t *bytes);

/* Store `base` plus the place of each set bit, and perhaps more. Gives where the next belongs. */
typedef uint16_t *bit_lister(uint64_t bits, size_t base, uint16_t *to);

#define INLINED __attribute__((always_inline)) static inline

INLINED struct kinds kinds_at(classifier *classify, const uint8_t *text, size_t at, size_t length)
{
    if (at >= length)
        return (struct kinds){0};
    struct kinds all = classify(text + at);
    uint64_t inside = length - at < 64 ? ((uint64_t)1 << (length - at)) - 1 : UINT64_MAX;
    return (struct kinds){all.letters & inside, all.leads & inside, all.punctuation & inside};
}

/* Bit i of the result is the bit so many places before, or after, bit i of `bits`. */

INLINED uint64_t looking_back(uint64_t bits, uint64_t previous, unsigned places)
{
    return bits << places | previous >> (64 - places);
}

INLINED uint64_t looking_ahead(uint64_t bits, uint64_t next, unsigned places)
{
    return bits >> places | next << (64 - places);
}

INLINED size_t split(classifier *classify, bit_lister *list, const uint8_t *text, size_t length,
                     struct word_edges *edges)
{
    _Static_assert(LEAST_PUNCTUATION == 3, "the masks below look so far");
    uint16_t *starts = edges->starts;
    uint16_t *ends = edges->ends;
    struct kinds previous = {0};
    struct kinds here = kinds_at(classify, text, 0, length);
    for (size_t at = 0; at <= length; at += 64) {
        struct kinds next = kinds_at(classify, text, at + 64, length);
        uint64_t after_letter = looking_back(here.letters, previous.letters, 1);
        uint64_t signs = here.punctuation;
        uint64_t after_sign = looking_back(signs, previous.punctuation, 1);
        uint64_t sign_starts = signs & ~after_sign & looking_ahead(signs, next.punctuation, 1) &
                               looking_ahead(signs, next.punctuation, 2);
        uint64_t sign_ends = ~signs & after_sign & looking_back(signs, previous.punctuation, 2) &
                             looking_back(signs, previous.punctuation, 3);
        starts = list((here.letters & ~after_letter) | here.leads | sign_starts, at, starts);
        ends = list((after_letter & (~here.letters | here.leads)) | sign_ends, at, ends);
        previous = here;
        here = next;
    }
    return (size_t)(starts - edges->starts);
}

/* The low bits of 64 bytes. The product gathers those of eight in its top byte. */
INLINED uint64_t gather_flags(const uint8_t flags[static 64])
{
    uint64_t bits = 0;
    for (size_t i = 0; i < 64; i += 8)
        bits |= load_u64(flags + i) * 0x0102040810204080 >> 56 << i;
    return bits;
}

/* Without branches, so that compilers vectorise it. */
INLINED struct kinds classify_portable(const uint8_t *bytes)
{
    uint8_t letters[64];
    uint8_t leads[64];
    uint8_t visible[64];
    for (size_t i = 0; i < 64; i++) {
        uint8_t byte = bytes[i];
        letters[i] =
            ((uint8_t)((byte | 0x20) - 'a') < 26) | ((uint8_t)(byte - '0') < 10) | (byte >= 0x80);
        leads[i] = byte >= FIRST_CJK_LEAD;
        visible[i] = (uint8_t)(byte - '!') < 94;
    }
    uint64_t letter_bits = gather_flags(letters);
    return (struct kinds){letter_bits, gather_flags(leads), gather_flags(visible) & ~letter_bits};
}

/* Four at a time, since the end of the loop is hard to predict. */
INLINED uint16_t *list_portable(uint64_t bits, size_t base, uint16_t *to)
{
    while (bits) {
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            *to = (uint16_t)(base + (size_t)__builtin_ctzll(bits | (uint64_t)1 << 63));
            to += bits != 0;
            bits &= bits - 1;
        }
    }
    return to;
}

static size_t split_portable(const uint8_t *text, size_t length, struct word_edges *edges)
{
    return split(classify_portable, list_portable, text, length, edges);
}

#if CPU_X86
#include <immintrin.h>

/* A bit for each of the bytes that is among the `count` values from `first` on. */
TARGET_AVX2 INLINED uint64_t among_avx2(__m256i bytes, unsigned first, unsigned count)
{
    __m256i shifted = _mm256_add_epi8(bytes, _mm256_set1_epi8((char)(0x80 - first)));
    __m256i inside = _mm256_cmpgt_epi8(_mm256_set1_epi8((char)(0x80 + count)), shifted);
    return (uint32_t)_mm256_movemask_epi8(inside);
}

TARGET_AVX2 INLINED struct kinds classify_avx2(const uint8_t *bytes)
{
    struct kinds kinds = {0};
#pragma GCC unroll 2
    for (unsigned at = 0; at < 64; at += 32) {
        __m256i half = _mm256_loadu_si256((const void *)(bytes + at));
        uint64_t letters = among_avx2(_mm256_or_si256(half, _mm256_set1_epi8(0x20)), 'a', 26) |
                           among_avx2(half, '0', 10) | (uint32_t)_mm256_movemask_epi8(half);
        kinds.letters |= letters << at;
        kinds.leads |= among_avx2(half, FIRST_CJK_LEAD, 256 - FIRST_CJK_LEAD) << at;
        kinds.punctuation |= (among_avx2(half, '!', 94) & ~letters) << at;
    }
    return kinds;
}

TARGET_AVX2 INLINED uint16_t *list_avx2(uint64_t bits, size_t base, uint16_t *to)
{
    uint16_t *end = to + __builtin_popcountll(bits);
    do {
#pragma GCC unroll 12
        for (size_t i = 0; i < 12; i++) {
            *(volatile uint16_t *)to++ = (uint16_t)(base + _tzcnt_u64(bits));
            bits = _blsr_u64(bits);
        }
    } while (bits);
    return end;
}

TARGET_AVX2 static size_t split_avx2(const uint8_t *text, size_t length, struct word_edges *edges)
{
    return split(classify_avx2, list_avx2, text, length, edges);
}

TARGET_AVX512 INLINED uint64_t among_avx512(__m512i bytes, unsigned first, unsigned count)
{
    return _mm512_cmplt_epu8_mask(_mm512_sub_epi8(bytes, _mm512_set1_epi8((char)first)),
                                  _mm512_set1_epi8((char)count));
}

TARGET_AVX512 INLINED struct kinds classify_avx512(const uint8_t *bytes)
{
    __m512i all = _mm512_loadu_si512(bytes);
    uint64_t letters = among_avx512(_mm512_or_si512(all, _mm512_set1_epi8(0x20)), 'a', 26) |
                       among_avx512(all, '0', 10) | _mm512_movepi8_mask(all);
    return (struct kinds){letters, among_avx512(all, FIRST_CJK_LEAD, 256 - FIRST_CJK_LEAD),
                          among_avx512(all, '!', 94) & ~letters};
}

TARGET_AVX512 INLINED uint16_t *list_avx512(uint64_t bits, size_t base, uint16_t *to)
{
    __m512i counting = _mm512_set_epi64(0x3f3e3d3c3b3a3938, 0x3736353433323130, 0x2f2e2d2c2b2a2928,
                                        0x2726252423222120, 0x1f1e1d1c1b1a1918, 0x1716151413121110,
                                        0x0f0e0d0c0b0a0908, 0x0706050403020100);
    __m512i places = _mm512_maskz_compress_epi8(bits, counting);
    __m512i offset = _mm512_set1_epi16((short)base);
    int count = __builtin_popcountll(bits);
    __m256i low = _mm512_castsi512_si256(places);
    _mm512_storeu_si512(to, _mm512_add_epi16(_mm512_cvtepu8_epi16(low), offset));
    if (count > 32) {
        __m256i high = _mm512_extracti64x4_epi64(places, 1);
        _mm512_storeu_si512(to + 32, _mm512_add_epi16(_mm512_cvtepu8_epi16(high), offset));
    }
    return to + count;
}

TARGET_AVX512 static size_t split_avx512(const uint8_t *text, size_t length,
                                         struct word_edges *edges)
{
    return split(classify_avx512, list_avx512, text, length, edges);
}
#endif

#if CPU_ARM64
INLINED uint8x16_t among_neon(uint8x16_t bytes, uint8_t first, uint8_t count)
{
    return vcltq_u8(bytes - vdupq_n_u8(first), vdupq_n_u8(count));
}

/* The top bits of 64 bytes that vld4q_u8 has dealt out. Each lane collects those of four
 * neighbours in both its halves, and narrowing keeps one half of each. */
INLINED uint64_t top_bits_neon(const uint8x16_t dealt[static 4])
{
    uint8x16_t four =
        vsriq_n_u8(vsriq_n_u8(dealt[3], dealt[2], 1), vsriq_n_u8(dealt[1], dealt[0], 1), 2);
    uint16x8_t twice = vreinterpretq_u16_u8(vsriq_n_u8(four, four, 4));
    return vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(twice, 4)), 0);
}

INLINED struct kinds classify_neon(const uint8_t *bytes)
{
    uint8x16x4_t dealt = vld4q_u8(bytes);
    uint8x16_t letters[4];
    uint8x16_t leads[4];
    uint8x16_t visible[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        uint8x16_t some = dealt.val[i];
        letters[i] =
            among_neon(some | vdupq_n_u8(0x20), 'a', 26) | among_neon(some, '0', 10) | some;
        leads[i] = vcgeq_u8(some, vdupq_n_u8(FIRST_CJK_LEAD));
        visible[i] = among_neon(some, '!', 94);
    }
    uint64_t letter_bits = top_bits_neon(letters);
    return (struct kinds){letter_bits, top_bits_neon(leads), top_bits_neon(visible) & ~letter_bits};
}

/* For each byte, the places of its set bits, one to a byte of the entry. */
#define PLACE(byte, bit)                                                                           \
    ((uint64_t)((byte) >> (bit)&1) * (bit) << 8 * __builtin_popcount((byte) % (1 << (bit))))
#define PLACES(byte)                                                                               \
    (PLACE(byte, 1) | PLACE(byte, 2) | PLACE(byte, 3) | PLACE(byte, 4) | PLACE(byte, 5) |          \
     PLACE(byte, 6) | PLACE(byte, 7))
#define PLACES_4(n) PLACES(n), PLACES((n) + 1), PLACES((n) + 2), PLACES((n) + 3)
#define PLACES_16(n) PLACES_4(n), PLACES_4((n) + 4), PLACES_4((n) + 8), PLACES_4((n) + 12)
#define PLACES_64(n) PLACES_16(n), PLACES_16((n) + 16), PLACES_16((n) + 32), PLACES_16((n) + 48)
static const uint64_t places_of_bits[256] = {PLACES_64(0), PLACES_64(64), PLACES_64(128),
                                             PLACES_64(192)};

/* Eight bits at a time, without a branch. */
INLINED uint16_t *list_neon(uint64_t bits, size_t base, uint16_t *to)
{
    uint64_t counts = vget_lane_u64(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(bits))), 0);
    uint16x8_t offset = vdupq_n_u16((uint16_t)base);
#pragma GCC unroll 8
    for (unsigned at = 0; at < 64; at += 8) {
        vst1q_u16(to, vaddw_u8(offset, vcreate_u8(places_of_bits[bits >> at & UINT8_MAX])));
        to += counts >> at & UINT8_MAX;
        offset += vdupq_n_u16(8);
    }
    return to;
}

static size_t split_neon(const uint8_t *text, size_t length, struct word_edges *edges)
{
    return split(classify_neon, list_neon, text, length, edges);
}
#endif

split_kernel *split_kernel_for(enum cpu_level level)
{
    return KERNEL_FOR(level, split);
}
