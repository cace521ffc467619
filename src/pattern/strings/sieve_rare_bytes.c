#include "pattern/strings/sieve_rare_bytes.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "base/neon.h"
#include "pattern/strings/byte_frequency.h"

static bool has_one_length(const struct needle_class *class)
{
    for (size_t i = 1; i < class->count; i++)
        if (class->spellings[i].length != class->spellings[0].length)
            return false;
    return true;
}

size_t probes_reach(const struct needle *needle)
{
    for (size_t i = 0; i < needle->length; i++) {
        const struct needle_class *class = unit_class(needle, needle->units[i]);
        if (class && !has_one_length(class))
            return i;
    }
    return needle->length;
}

/* The best probe so far to add to those chosen. */
struct contest {
    const struct probes *chosen;
    struct probe best;
    uint64_t best_score;
};

static void enter_probe(struct contest *contest, struct probe probe, uint64_t frequency)
{
    uint64_t score = frequency;
    for (size_t i = 0; i < contest->chosen->count; i++) {
        const struct probe *other = &contest->chosen->items[i];
        if (other->offset == probe.offset)
            return;
        /* Runs of one byte are common, and neighbours tend to come together. */
        if (other->value == probe.value)
            score *= 16;
        if (other->offset + 1 == probe.offset || probe.offset + 1 == other->offset)
            score *= 2;
    }
    if (score < contest->best_score) {
        contest->best = probe;
        contest->best_score = score;
    }
}

/* Enter a probe for byte `index` of the spellings of a class that starts at `offset`. */
static void enter_class(struct contest *contest, const struct needle_class *class, size_t offset,
                        size_t index)
{
    uint8_t first = class->spellings[0].bytes[index];
    uint8_t loose = 0;
    uint64_t frequency = 0;
    for (size_t i = 0; i < class->count; i++) {
        loose |= first ^ class->spellings[i].bytes[index];
        frequency += byte_frequency(class->spellings[i].bytes[index]);
    }
    /* Each loose bit doubles the bytes that pass, whether or not they are in the class. */
    frequency = MAX(frequency, (frequency << __builtin_popcount(loose)) / MAX(class->count, 1U));
    enter_probe(contest, (struct probe){offset + index, loose, first | loose}, frequency);
}

static struct probe next_probe(const struct probes *chosen, const struct needle *needle)
{
    struct contest contest = {chosen, chosen->items[0], UINT64_MAX};
    size_t offset = 0;
    for (size_t i = 0; i < needle->length; i++) {
        const struct needle_class *class = unit_class(needle, needle->units[i]);
        if (!class) {
            uint8_t byte = (uint8_t)needle->units[i];
            enter_probe(&contest, (struct probe){offset++, 0, byte}, byte_frequency(byte));
            continue;
        }
        if (!has_one_length(class)) {
            enter_class(&contest, class, offset, 0);
            break;
        }
        for (size_t index = 0; index < class->spellings[0].length; index++)
            enter_class(&contest, class, offset, index);
        offset += class->spellings[0].length;
    }
    return contest.best;
}

static bool has_small_alphabet(const struct needle *needle)
{
    uint16_t seen[SMALL_ALPHABET];
    size_t count = 0;
    for (size_t i = 0; i < needle->length; i++) {
        size_t at = 0;
        while (at < count && seen[at] != needle->units[i])
            at++;
        if (at == SMALL_ALPHABET)
            return false;
        if (at == count)
            seen[count++] = needle->units[i];
    }
    /* A short word has few distinct letters too, but it seldom repeats two of them. */
    return needle->length >= count + 2 && needle->length > FEW_PROBES;
}

void probes_choose(struct probes *probes, const struct needle *needle)
{
    *probes = (struct probes){0};
    size_t wanted = has_small_alphabet(needle) ? MANY_PROBES : FEW_PROBES;
    for (; probes->count < wanted; probes->count++)
        probes->items[probes->count] = next_probe(probes, needle);
}

/* Eight places at a time, in the bytes of a word. */
KERNEL_PART uint64_t test_portable(const struct probes *probes, size_t count, const uint8_t *block)
{
    const uint64_t ones = 0x0101010101010101;
    const uint64_t low_bits = ones * 0x7f;
    uint64_t mask = 0;
    for (size_t at = 0; at < SIEVE_BLOCK; at += 8) {
        uint64_t wrong = 0;
#pragma GCC unroll 6
        for (size_t i = 0; i < count; i++)
            wrong |=
                (load_u64(block + at + probes->items[i].offset) | ones * probes->items[i].loose) ^
                ones * probes->items[i].value;
        uint64_t zero_bytes = ~(((wrong & low_bits) + low_bits) | wrong | low_bits);
        /* The product gathers the top bit of each byte into the top byte. */
        mask |= (zero_bytes * 0x0002040810204081) >> 56 << at;
    }
    return mask;
}

#if CPU_X86
#include <immintrin.h>

TARGET_AVX2 KERNEL_PART uint64_t test_avx2(const struct probes *probes, size_t count,
                                           const uint8_t *block)
{
    uint64_t mask = 0;
#pragma GCC unroll 2
    for (size_t at = 0; at < SIEVE_BLOCK; at += 32) {
        __m256i right = _mm256_set1_epi8(-1);
#pragma GCC unroll 6
        for (size_t i = 0; i < count; i++) {
            __m256i bytes =
                _mm256_loadu_si256((const void *)(block + at + probes->items[i].offset));
            bytes |= _mm256_set1_epi8((char)probes->items[i].loose);
            right &= _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8((char)probes->items[i].value));
        }
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(right) << at;
    }
    return mask;
}

TARGET_AVX512 KERNEL_PART uint64_t test_avx512(const struct probes *probes, size_t count,
                                               const uint8_t *block)
{
    __m512i wrong = _mm512_setzero_si512();
#pragma GCC unroll 6
    for (size_t i = 0; i < count; i++) {
        __m512i bytes = _mm512_loadu_si512(block + probes->items[i].offset);
        bytes |= _mm512_set1_epi8((char)probes->items[i].loose);
        wrong |= bytes ^ _mm512_set1_epi8((char)probes->items[i].value);
    }
    return _mm512_testn_epi8_mask(wrong, wrong);
}
#endif

#if CPU_ARM64
KERNEL_PART uint64_t test_neon(const struct probes *probes, size_t count, const uint8_t *block)
{
    uint8x16_t all = vdupq_n_u8(UINT8_MAX);
    uint8x16x4_t right = {{all, all, all, all}};
#pragma GCC unroll 6
    for (size_t i = 0; i < count; i++) {
        const struct probe *probe = &probes->items[i];
        uint8x16x4_t bytes = vld1q_u8_x4(block + probe->offset);
#pragma GCC unroll 4
        for (size_t part = 0; part < 4; part++)
            right.val[part] &=
                vceqq_u8(bytes.val[part] | vdupq_n_u8(probe->loose), vdupq_n_u8(probe->value));
    }
    return neon_sparse_mask(right);
}
#endif

/* Each kernel has a fixed number of probes, so that they all stay in registers. */
SIEVE_KERNEL(, few_portable, test_portable(sieve, FEW_PROBES, block))
SIEVE_KERNEL(, many_portable, test_portable(sieve, MANY_PROBES, block))
#if CPU_X86
SIEVE_KERNEL(TARGET_AVX2, few_avx2, test_avx2(sieve, FEW_PROBES, block))
SIEVE_KERNEL(TARGET_AVX2, many_avx2, test_avx2(sieve, MANY_PROBES, block))
SIEVE_KERNEL(TARGET_AVX512, few_avx512, test_avx512(sieve, FEW_PROBES, block))
SIEVE_KERNEL(TARGET_AVX512, many_avx512, test_avx512(sieve, MANY_PROBES, block))
#elif CPU_ARM64
SIEVE_KERNEL(, few_neon, test_neon(sieve, FEW_PROBES, block))
SIEVE_KERNEL(, many_neon, test_neon(sieve, MANY_PROBES, block))
#endif

sieve_kernel *probes_kernel(const struct probes *probes, enum cpu_level level)
{
    return probes->count == MANY_PROBES ? KERNEL_FOR(level, many) : KERNEL_FOR(level, few);
}

/* A guess at the places in a KiB that pass. Wide classes can make that most of them. */
static double places_passing(const struct probes *probes)
{
    double places = KIB;
    for (const struct probe *probe = probes->items; probe < probes->items + probes->count;
         probe++) {
        unsigned frequency = byte_frequency(probe->value);
        for (unsigned bits = probe->loose; bits; bits = (bits - 1) & probe->loose)
            frequency += byte_frequency((uint8_t)(probe->value ^ bits));
        places *= (double)MIN(frequency, FREQUENCY_SCALE) / FREQUENCY_SCALE;
    }
    return places;
}

unsigned probes_cost(const struct probes *probes, enum cpu_level level)
{
    static const unsigned per_probe[] = {PER_LEVEL(50, 16, 8, 6)};
    return per_probe[level] * (unsigned)probes->count +
           (unsigned)(places_passing(probes) * RARE_BYTES_VERIFY_NS);
}
