#include "base/text/bytescan.h"

#include "base/bytes.h"
#include "base/neon.h"

static inline uint8_t is_cr_or_escape(uint8_t byte)
{
    return (byte == '\r') | (byte == '\33');
}

static struct byte_census census_portable(const uint8_t *bytes, size_t length, uint8_t byte)
{
    /* Fixed-length loops with byte-wide sums are what compilers vectorise unasked. */
    enum {
        STRIDE = 128
    };
    size_t count = 0;
    uint8_t least = UINT8_MAX;
    uint8_t odd = 0;
    size_t at = 0;
    for (; length - at >= STRIDE; at += STRIDE) {
        uint8_t sum = 0;
        for (size_t i = 0; i < STRIDE; i++) {
            sum = (uint8_t)(sum + (bytes[at + i] == byte));
            least = MIN(least, bytes[at + i]);
            odd |= is_cr_or_escape(bytes[at + i]);
        }
        count += sum;
    }
    for (; at < length; at++) {
        count += bytes[at] == byte;
        least = MIN(least, bytes[at]);
        odd |= is_cr_or_escape(bytes[at]);
    }
    return (struct byte_census){count, least == 0, odd != 0};
}

#if CPU_X86
#include <immintrin.h>

/* By their low four bits: only these two bytes look themselves up. */
#define CR_AND_ESCAPE _mm_setr_epi8(1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '\33', 0, '\r', 0, 0)

TARGET_AVX2 static struct byte_census census_avx2(const uint8_t *bytes, size_t length, uint8_t byte)
{
    __m256i wanted = _mm256_set1_epi8((char)byte);
    __m256i least = _mm256_set1_epi8(-1);
    __m256i table = _mm256_broadcastsi128_si256(CR_AND_ESCAPE);
    __m256i odd = _mm256_setzero_si256();
    size_t count = 0;
    size_t at = 0;
    for (; length - at >= 64; at += 64) {
        __m256i low = _mm256_loadu_si256((const void *)(bytes + at));
        __m256i high = _mm256_loadu_si256((const void *)(bytes + at + 32));
        uint64_t hits = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(high, wanted));
        hits = hits << 32 | (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(low, wanted));
        count += (size_t)__builtin_popcountll(hits);
        least = _mm256_min_epu8(least, _mm256_min_epu8(low, high));
        odd = _mm256_or_si256(
            odd, _mm256_or_si256(_mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, low), low),
                                 _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, high), high)));
    }
    bool has_zero = _mm256_movemask_epi8(_mm256_cmpeq_epi8(least, _mm256_setzero_si256())) != 0;
    bool has_odd = _mm256_movemask_epi8(odd) != 0;
    _mm256_zeroupper();
    struct byte_census rest = census_portable(bytes + at, length - at, byte);
    return (struct byte_census){count + rest.count, has_zero || rest.has_zero,
                                has_odd || rest.has_cr_or_escape};
}

TARGET_AVX512 static struct byte_census census_avx512(const uint8_t *bytes, size_t length,
                                                      uint8_t byte)
{
    __m512i wanted = _mm512_set1_epi8((char)byte);
    __m512i least = _mm512_set1_epi8(-1);
    __m512i table = _mm512_broadcast_i32x4(CR_AND_ESCAPE);
    __m512i nearest = least; /* to what the table gives */
    size_t count = 0;
    size_t at = 0;
    for (; length - at >= 128; at += 128) {
        __m512i low = _mm512_loadu_si512(bytes + at);
        __m512i high = _mm512_loadu_si512(bytes + at + 64);
        count += (size_t)__builtin_popcountll(_mm512_cmpeq_epi8_mask(low, wanted));
        count += (size_t)__builtin_popcountll(_mm512_cmpeq_epi8_mask(high, wanted));
        least = _mm512_min_epu8(least, _mm512_min_epu8(low, high));
        nearest = _mm512_min_epu8(
            nearest, _mm512_min_epu8(_mm512_xor_si512(_mm512_shuffle_epi8(table, low), low),
                                     _mm512_xor_si512(_mm512_shuffle_epi8(table, high), high)));
    }
    for (; at < length; at += 64) {
        __mmask64 inside = _bzhi_u64(UINT64_MAX, (unsigned)(length - at));
        __m512i block = _mm512_mask_loadu_epi8(_mm512_set1_epi8(-1), inside, bytes + at);
        count += (size_t)__builtin_popcountll(_mm512_mask_cmpeq_epi8_mask(inside, block, wanted));
        least = _mm512_min_epu8(least, block);
        nearest =
            _mm512_min_epu8(nearest, _mm512_xor_si512(_mm512_shuffle_epi8(table, block), block));
    }
    return (struct byte_census){count, _mm512_testn_epi8_mask(least, least) != 0,
                                _mm512_testn_epi8_mask(nearest, nearest) != 0};
}
#endif

#if CPU_ARM64
static struct byte_census census_neon(const uint8_t *bytes, size_t length, uint8_t byte)
{
    enum {
        ZERO = 1,
        CR_OR_ESCAPE = 2,
        STRETCH = UINT8_MAX / 4 * 64, /* bytes that cannot overflow the count in a lane */
    };
    /* Any byte beyond the table looks up 0. */
    static const uint8_t controls[32] = {[0] = ZERO, ['\r'] = CR_OR_ESCAPE, ['\33'] = CR_OR_ESCAPE};
    uint8x16x2_t table = vld1q_u8_x2(controls);
    uint8x16_t wanted = vdupq_n_u8(byte);
    uint8x16_t seen = vdupq_n_u8(0);
    struct byte_census census = census_portable(bytes, length % 64, byte);
    for (const uint8_t *at = bytes + length % 64, *end = bytes + length; at < end;) {
        uint8x16_t counts = vdupq_n_u8(0);
        for (const uint8_t *stop = at + MIN(end - at, STRETCH); at < stop; at += 64) {
            uint8x16x4_t block = vld1q_u8_x4(at);
            counts -= (vceqq_u8(block.val[0], wanted) + vceqq_u8(block.val[1], wanted)) +
                      (vceqq_u8(block.val[2], wanted) + vceqq_u8(block.val[3], wanted));
            seen |= (vqtbl2q_u8(table, block.val[0]) | vqtbl2q_u8(table, block.val[1])) |
                    (vqtbl2q_u8(table, block.val[2]) | vqtbl2q_u8(table, block.val[3]));
        }
        census.count += vaddlvq_u8(counts);
    }
    census.has_zero |= !neon_is_zero(seen & vdupq_n_u8(ZERO));
    census.has_cr_or_escape |= !neon_is_zero(seen & vdupq_n_u8(CR_OR_ESCAPE));
    return census;
}
#endif

census_kernel *census_kernel_for(enum cpu_level level)
{
    return KERNEL_FOR(level, census);
}

struct byte_census take_census(const uint8_t *bytes, size_t length, uint8_t byte)
{
    return census_kernel_for(cpu_level())(bytes, length, byte);
}
