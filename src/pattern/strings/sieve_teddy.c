#include "pattern/strings/sieve_teddy.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "base/neon.h"
#include "pattern/strings/byte_frequency.h"

#include <assert.h>

enum {
    BUCKETS = 8,
    MAX_OFFSETS = 16,
    CROWDED_BANK = 32, /* keys */
};

/* A column, and for each bucket the share of the text's bytes that it lets through. */
struct rated_column {
    struct teddy_column column;
    double rates[BUCKETS];
};

/* Short keys allow any byte past their end, so they are kept from spoiling the others' buckets. */
static bool is_short(const struct key *key)
{
    return key->length < TEDDY_COLUMNS;
}

static void fill_column(struct teddy_column *column, const struct keys *keys,
                        struct key_range share)
{
    size_t counts[2] = {0, 0};
    for (const struct key *key = share.begin; key < share.end; key++)
        counts[is_short(key)]++;
    size_t short_buckets = counts[0] ? MIN(counts[1], (size_t)BUCKETS / 2) : BUCKETS;
    size_t buckets[2] = {BUCKETS - short_buckets, short_buckets};

    size_t placed[2] = {0, 0};
    for (const struct key *key = share.begin; key < share.end; key++) {
        bool kind = is_short(key);
        size_t bucket =
            (kind ? buckets[0] : 0) + placed[kind]++ * buckets[kind] / MAX(counts[kind], 1U);
        uint8_t bit = (uint8_t)(1U << bucket);
        if (column->offset < key->length) {
            uint8_t byte = key_bytes(keys, key)[column->offset];
            column->by_low[byte & 15] |= bit;
            column->by_high[byte >> 4] |= bit;
            column->by_high[(byte ^ keys->fold) >> 4] |= bit;
            continue;
        }
        for (size_t half = 0; half < 16; half++) {
            column->by_low[half] |= bit;
            column->by_high[half] |= bit;
        }
    }
}

static void rate_column(struct rated_column *rated, const struct keys *keys)
{
    bool small = keys->alphabet <= SMALL_ALPHABET && keys->bytes.count > 2 * (size_t)KEY_SLACK;
    unsigned sums[BUCKETS] = {0};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        unsigned allowed = rated->column.by_low[byte & 15] & rated->column.by_high[byte >> 4];
        for (; allowed; allowed &= allowed - 1)
            sums[__builtin_ctz(allowed)] +=
                small ? FREQUENCY_SCALE / 4 : byte_frequency((uint8_t)byte);
    }
    for (size_t bucket = 0; bucket < BUCKETS; bucket++)
        rated->rates[bucket] = MIN((double)sums[bucket] / FREQUENCY_SCALE, 1.0);
}

/* The share of places that would pass if `rated` joined columns that let `rates` through. */
static double joint_rate(const double *rates, const struct rated_column *rated)
{
    double sum = 0;
    for (size_t bucket = 0; bucket < BUCKETS; bucket++)
        sum += rates[bucket] * rated->rates[bucket];
    return sum;
}

/* Gives the share of places that the bank lets through. */
static double build_bank(struct teddy_column *columns, size_t count, const struct keys *keys,
                         struct key_range share)
{
    struct rated_column choices[MAX_OFFSETS] = {0};
    for (size_t offset = 0; offset < MAX_OFFSETS; offset++) {
        choices[offset].column.offset = offset;
        fill_column(&choices[offset].column, keys, share);
        rate_column(&choices[offset], keys);
    }

    double pass_rate = 1;
    double rates[BUCKETS] = {1, 1, 1, 1, 1, 1, 1, 1};
    for (size_t i = 0, left = MAX_OFFSETS; i < count; i++) {
        struct rated_column *best = &choices[0];
        for (size_t other = 1; other < left; other++)
            if (joint_rate(rates, &choices[other]) < joint_rate(rates, best))
                best = &choices[other];
        columns[i] = best->column;
        pass_rate = joint_rate(rates, best);
        for (size_t bucket = 0; bucket < BUCKETS; bucket++)
            rates[bucket] *= best->rates[bucket];
        *best = choices[--left];
    }
    return pass_rate;
}

static void build_banks(struct teddy *teddy, const struct keys *keys, size_t bank_count,
                        size_t column_count)
{
    *teddy = (struct teddy){.bank_count = bank_count, .column_count = column_count};
    const struct key *list = keys->list.items;
    for (size_t bank = 0; bank < bank_count; bank++) {
        struct key_range share = {list + keys->list.count * bank / bank_count,
                                  list + keys->list.count * (bank + 1) / bank_count};
        teddy->pass_rate += build_bank(teddy->banks[bank], column_count, keys, share);
    }
}

void teddy_build(struct teddy *teddy, const struct keys *keys, enum cpu_level level)
{
    enum {
        FEW_KEYS = 4
    };
    build_banks(teddy, keys, MIN(divide_up(keys->list.count, CROWDED_BANK), (size_t)TEDDY_BANKS),
                TEDDY_COLUMNS);
    /* With a column fewer, all the tables fit the registers of AVX2. */
    if (keys->list.count <= FEW_KEYS) {
        struct teddy narrow;
        build_banks(&narrow, keys, teddy->bank_count, TEDDY_COLUMNS - 1);
        if (teddy_cost(&narrow, level) < teddy_cost(teddy, level))
            *teddy = narrow;
    }
    /* Once each key has a bucket to itself, more banks gain nothing. */
    size_t most = MIN(divide_up(keys->list.count, BUCKETS), (size_t)TEDDY_BANKS);
    while (teddy->bank_count < most) {
        struct teddy wider;
        build_banks(&wider, keys, MIN(2 * teddy->bank_count, most), TEDDY_COLUMNS);
        if (teddy_cost(&wider, level) >= teddy_cost(teddy, level))
            break;
        *teddy = wider;
    }
}

/* The mask of one bank, for the SIEVE_BLOCK places from `block` on. */
typedef uint64_t bank_test(const struct teddy_column *columns, size_t count, const uint8_t *block);

KERNEL_PART uint64_t test_banks(bank_test *test, const struct teddy *teddy, const uint8_t *block)
{
    /* The first bank stands outside the loop so that its tables stay in registers. */
    uint64_t mask = test(teddy->banks[0], TEDDY_COLUMNS, block);
    for (size_t bank = 1; bank < teddy->bank_count; bank++)
        mask |= test(teddy->banks[bank], TEDDY_COLUMNS, block);
    return mask;
}

KERNEL_PART uint64_t test_narrow(bank_test *test, const struct teddy *teddy, const uint8_t *block)
{
    return test(teddy->banks[0], TEDDY_COLUMNS - 1, block);
}

KERNEL_PART uint64_t bank_portable(const struct teddy_column *columns, size_t count,
                                   const uint8_t *block)
{
    uint64_t mask = 0;
    for (size_t at = 0; at < SIEVE_BLOCK; at++) {
        unsigned buckets = UINT8_MAX;
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            uint8_t byte = block[at + columns[i].offset];
            buckets &= columns[i].by_low[byte & 15] & columns[i].by_high[byte >> 4];
        }
        mask |= (uint64_t)(buckets != 0) << at;
    }
    return mask;
}

SIEVE_KERNEL(, sift_portable, test_banks(bank_portable, sieve, block))
SIEVE_KERNEL(, narrow_portable, test_narrow(bank_portable, sieve, block))

#if CPU_X86
#include <immintrin.h>

TARGET_AVX2 KERNEL_PART __m256i look_up_avx2(const uint8_t *table, __m256i halves)
{
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table)),
                               halves & _mm256_set1_epi8(15));
}

TARGET_AVX2 KERNEL_PART uint64_t bank_avx2(const struct teddy_column *columns, size_t count,
                                           const uint8_t *block)
{
    uint64_t ruled_out = 0;
#pragma GCC unroll 2
    for (size_t at = 0; at < SIEVE_BLOCK; at += 32) {
        __m256i buckets = _mm256_set1_epi8(-1);
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            __m256i bytes = _mm256_loadu_si256((const void *)(block + at + columns[i].offset));
            buckets &= look_up_avx2(columns[i].by_low, bytes) &
                       look_up_avx2(columns[i].by_high, _mm256_srli_epi16(bytes, 4));
        }
        __m256i empty = _mm256_cmpeq_epi8(buckets, _mm256_setzero_si256());
        ruled_out |= (uint64_t)(uint32_t)_mm256_movemask_epi8(empty) << at;
    }
    return ~ruled_out;
}

SIEVE_KERNEL(TARGET_AVX2, sift_avx2, test_banks(bank_avx2, sieve, block))
SIEVE_KERNEL(TARGET_AVX2, narrow_avx2, test_narrow(bank_avx2, sieve, block))

TARGET_AVX512 KERNEL_PART __m512i look_up_avx512(const uint8_t *table, __m512i halves)
{
    return _mm512_shuffle_epi8(_mm512_broadcast_i32x4(_mm_loadu_si128((const void *)table)),
                               halves & _mm512_set1_epi8(15));
}

TARGET_AVX512 KERNEL_PART uint64_t bank_avx512(const struct teddy_column *columns, size_t count,
                                               const uint8_t *block)
{
    __m512i buckets = _mm512_set1_epi8(-1);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        __m512i bytes = _mm512_loadu_si512(block + columns[i].offset);
        buckets &= look_up_avx512(columns[i].by_low, bytes) &
                   look_up_avx512(columns[i].by_high, _mm512_srli_epi16(bytes, 4));
    }
    return _mm512_test_epi8_mask(buckets, buckets);
}

SIEVE_KERNEL(TARGET_AVX512, sift_avx512, test_banks(bank_avx512, sieve, block))
SIEVE_KERNEL(TARGET_AVX512, narrow_avx512, test_narrow(bank_avx512, sieve, block))
#endif

#if CPU_ARM64
KERNEL_PART uint64_t bank_neon(const struct teddy_column *columns, size_t count,
                               const uint8_t *block)
{
    uint8x16_t all = vdupq_n_u8(UINT8_MAX);
    uint8x16x4_t buckets = {{all, all, all, all}};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint8x16_t by_low = vld1q_u8(columns[i].by_low);
        uint8x16_t by_high = vld1q_u8(columns[i].by_high);
        uint8x16x4_t bytes = vld1q_u8_x4(block + columns[i].offset);
#pragma GCC unroll 4
        for (size_t part = 0; part < 4; part++)
            buckets.val[part] &= vqtbl1q_u8(by_low, bytes.val[part] & vdupq_n_u8(15)) &
                                 vqtbl1q_u8(by_high, vshrq_n_u8(bytes.val[part], 4));
    }
    return neon_sparse_mask(buckets);
}

SIEVE_KERNEL(, sift_neon, test_banks(bank_neon, sieve, block))
SIEVE_KERNEL(, narrow_neon, test_narrow(bank_neon, sieve, block))
#endif

sieve_kernel *teddy_kernel(const struct teddy *teddy, enum cpu_level level)
{
    assert(teddy->column_count == TEDDY_COLUMNS || teddy->bank_count <= 1);
    return teddy->column_count == TEDDY_COLUMNS ? KERNEL_FOR(level, sift)
                                                : KERNEL_FOR(level, narrow);
}

unsigned teddy_cost(const struct teddy *teddy, enum cpu_level level)
{
    static const unsigned sifting[] = {PER_LEVEL(2000, 140, 70, 45)};
    double verifying =
        MIN(teddy->pass_rate * TEDDY_CANDIDATE_NS, TEDDY_MOST_NS_PER_PLACE) * (double)KIB;
    return sifting[level] * (unsigned)(teddy->bank_count * teddy->column_count) / TEDDY_COLUMNS +
           (unsigned)verifying;
}
