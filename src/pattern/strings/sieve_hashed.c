/* A hash picks one 32-bit word of the filter and two rotations of it. Bit 8 * i of both rotations
 * is set if a key may start at the i-th of the `stride` places that end with the window's own.
 * So a lane of the answers to a vector of windows holds one byte for each of its four places. */
#include "pattern/strings/sieve_hashed.h"

#include "base/bytes.h"
#include "base/neon.h"

enum {
    MAX_WIDTH = 4 * WINDOW_QUADS,
    MIN_FILTER_BITS = 8,     /* the logarithm of its number of words */
    CACHED_FILTER_BITS = 17, /* a filter grows past this only when it would otherwise fill up */
    SPLIT_KEYS = 1500,       /* from here on, narrow windows pass too much of an ordinary text */
    FIRST_TURN = 27,         /* where the rotations lie in the remixed hash */
    SECOND_TURN = 22,
};

static const uint32_t multipliers[WINDOW_QUADS] = {0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f};
static const uint32_t remixer = 0x2c1b3c6d;

/* The keys whose lengths lie in [shortest, longest], and how they are to be looked for. */
struct tier_plan {
    size_t shortest;
    size_t longest;
    size_t count;
    unsigned stride;
    size_t width;
};

/* The width at which few windows of a random text in the keys' alphabet belong to a key. */
static size_t telling_width(size_t alphabet, size_t count)
{
    size_t width = 0;
    for (uint64_t windows = 1; windows / 512 < count; windows *= MAX(alphabet, (size_t)2))
        width++;
    return width;
}

static void choose_window(struct tier_plan *plan, size_t alphabet)
{
    /* Real text is far from random: its words share their first few letters. */
    size_t least = plan->count < 100 ? 4 : plan->count < SPLIT_KEYS ? 6 : 9;
    size_t wanted = MIN(MAX(telling_width(alphabet, plan->count), least), (size_t)MAX_WIDTH);
    plan->stride = 4;
    while (plan->stride > 1 && plan->shortest < wanted + plan->stride - 1)
        plan->stride /= 2;
    plan->width = MIN(plan->shortest - (plan->stride - 1), (size_t)MAX_WIDTH);
}

static size_t plan_tiers(const struct keys *keys, struct tier_plan plans[WINDOW_TIERS])
{
    size_t split = keys->list.count < SPLIT_KEYS ? SIZE_MAX : 7;
    const size_t longest[WINDOW_TIERS] = {1, 3, split, SIZE_MAX};
    for (size_t tier = 0; tier < WINDOW_TIERS; tier++)
        plans[tier] = (struct tier_plan){.shortest = SIZE_MAX, .longest = longest[tier]};
    for (size_t i = 0; i < keys->list.count; i++) {
        size_t length = keys->list.items[i].length;
        struct tier_plan *plan = plans;
        while (length > plan->longest)
            plan++;
        plan->shortest = MIN(plan->shortest, length);
        plan->count++;
    }
    size_t count = 0;
    for (size_t tier = 0; tier < WINDOW_TIERS; tier++) {
        if (plans[tier].count == 0)
            continue;
        choose_window(&plans[tier], keys->alphabet);
        plans[count++] = plans[tier];
    }
    return count;
}

KERNEL_PART uint32_t hash_window(const struct window_tier *tier, const uint8_t *window)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < tier->quads; i++) {
        uint32_t quad = (load_u32(window + 4 * i) | tier->fold) & tier->masks[i];
        hash = (hash ^ hash >> 15 ^ quad) * multipliers[i];
    }
    return hash;
}

KERNEL_PART uint32_t rotate_right(uint32_t word, uint32_t count)
{
    return word >> (count & 31) | word << (-count & 31);
}

/* Bit 8 * i, for each i below the stride. */
KERNEL_PART uint32_t answer_bits(const struct window_tier *tier)
{
    return 0x01010101U >> 8 * (4 - tier->stride);
}

static void enter_key(struct window_tier *tier, const uint8_t *key)
{
    for (unsigned place = 0; place < tier->stride; place++) {
        uint32_t hash = hash_window(tier, key + (tier->stride - 1 - place));
        uint32_t turns = hash * remixer;
        uint32_t bit = 1U << 8 * place;
        tier->filter[hash >> tier->shift] |=
            rotate_right(bit, -(turns >> FIRST_TURN)) | rotate_right(bit, -(turns >> SECOND_TURN));
    }
}

static enum status build_tier(struct window_tier *tier, const struct tier_plan *plan,
                              const struct keys *keys)
{
    size_t entries = plan->count * plan->stride;
    unsigned bits = MIN(bit_width(entries * 4), (unsigned)CACHED_FILTER_BITS);
    bits = MAX(bits, bit_width(entries / 2));
    bits = MIN(MAX(bits, (unsigned)MIN_FILTER_BITS), 28U);
    *tier = (struct window_tier){
        .filter = calloc((size_t)1 << bits, sizeof *tier->filter),
        .shift = 32 - bits,
        .stride = plan->stride,
        .quads = (unsigned)divide_up(plan->width, 4),
        .fold = (uint32_t)keys_word_fold(keys),
    };
    if (!tier->filter)
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < tier->quads; i++)
        tier->masks[i] = (uint32_t)first_bytes(plan->width - 4 * i);
    for (size_t i = 0; i < keys->list.count; i++) {
        const struct key *key = &keys->list.items[i];
        if (key->length >= plan->shortest && key->length <= plan->longest)
            enter_key(tier, key_bytes(keys, key));
    }
    return STATUS_OK;
}

enum status windows_build(struct windows *windows, const struct keys *keys)
{
    struct tier_plan plans[WINDOW_TIERS];
    *windows = (struct windows){.tier_count = plan_tiers(keys, plans)};
    for (size_t tier = 0; tier < windows->tier_count; tier++)
        TRY(build_tier(&windows->tiers[tier], &plans[tier], keys));
    return STATUS_OK;
}

void windows_free(struct windows *windows)
{
    for (size_t tier = 0; tier < windows->tier_count; tier++)
        free(windows->tiers[tier].filter);
}

KERNEL_PART uint64_t test_portable(const struct windows *windows, const uint8_t *block)
{
    uint64_t mask = 0;
    for (size_t i = 0; i < windows->tier_count; i++) {
        const struct window_tier *tier = &windows->tiers[i];
        for (size_t at = 0; at < SIEVE_BLOCK; at += tier->stride) {
            uint32_t hash = hash_window(tier, block + at + tier->stride - 1);
            uint32_t word = tier->filter[hash >> tier->shift];
            uint32_t turns = hash * remixer;
            uint32_t answer = rotate_right(word, turns >> FIRST_TURN) &
                              rotate_right(word, turns >> SECOND_TURN) & answer_bits(tier);
            /* The product gathers the low bit of each byte into the top four bits. */
            mask |= (uint64_t)(answer * 0x10204080 >> 28) << at;
        }
    }
    return mask;
}

SIEVE_KERNEL(, sift_portable, test_portable(sieve, block))

#if CPU_X86
#include <immintrin.h>

/* Vectors on which C's operators work lane by lane. */
typedef uint32_t lanes8 __attribute__((vector_size(32)));
typedef uint32_t lanes16 __attribute__((vector_size(64)));

/* The answers for the windows that start at every fourth byte from `first`. */
TARGET_AVX2 KERNEL_PART lanes8 ask_avx2(const struct window_tier *tier, const uint8_t *first)
{
    lanes8 hash = {0};
    for (size_t i = 0; i < tier->quads; i++) {
        lanes8 quad = (lanes8)_mm256_loadu_si256((const void *)(first + 4 * i));
        hash = (hash ^ hash >> 15 ^ ((quad | tier->fold) & tier->masks[i])) * multipliers[i];
    }
    lanes8 word = (lanes8)_mm256_i32gather_epi32((const int *)tier->filter,
                                                 (__m256i)(hash >> tier->shift), 4);
    lanes8 turns = hash * remixer;
    lanes8 one = turns >> FIRST_TURN;
    lanes8 two = turns >> SECOND_TURN & 31;
    return (word >> one | word << (-one & 31)) & (word >> two | word << (-two & 31)) &
           answer_bits(tier);
}

TARGET_AVX2 KERNEL_PART uint64_t test_avx2(const struct windows *windows, const uint8_t *block)
{
    lanes8 low = {0};
    lanes8 high = {0};
    for (size_t i = 0; i < windows->tier_count; i++) {
        const struct window_tier *tier = &windows->tiers[i];
        for (unsigned at = 0; at < 4; at += tier->stride) {
            low |= ask_avx2(tier, block + at + tier->stride - 1) << 8 * at;
            high |= ask_avx2(tier, block + 32 + at + tier->stride - 1) << 8 * at;
        }
    }
    uint64_t mask = (uint32_t)_mm256_movemask_epi8((__m256i)(high << 7));
    return mask << 32 | (uint32_t)_mm256_movemask_epi8((__m256i)(low << 7));
}

SIEVE_KERNEL(TARGET_AVX2, sift_avx2, test_avx2(sieve, block))

TARGET_AVX512 KERNEL_PART lanes16 ask_avx512(const struct window_tier *tier, const uint8_t *first)
{
    lanes16 hash = {0};
    for (size_t i = 0; i < tier->quads; i++) {
        lanes16 quad = (lanes16)_mm512_loadu_si512(first + 4 * i);
        hash = (hash ^ hash >> 15 ^ ((quad | tier->fold) & tier->masks[i])) * multipliers[i];
    }
/* Without optimisation, GCC's gather is a macro that passes its own mask with the wrong sign. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"
    __m512i word = _mm512_i32gather_epi32((__m512i)(hash >> tier->shift), tier->filter, 4);
#pragma GCC diagnostic pop
    lanes16 turns = hash * remixer;
    return (lanes16)(_mm512_rorv_epi32(word, (__m512i)(turns >> FIRST_TURN)) &
                     _mm512_rorv_epi32(word, (__m512i)(turns >> SECOND_TURN))) &
           answer_bits(tier);
}

TARGET_AVX512 KERNEL_PART uint64_t test_avx512(const struct windows *windows, const uint8_t *block)
{
    lanes16 answers = {0};
    for (size_t i = 0; i < windows->tier_count; i++) {
        const struct window_tier *tier = &windows->tiers[i];
        for (unsigned at = 0; at < 4; at += tier->stride)
            answers |= ask_avx512(tier, block + at + tier->stride - 1) << 8 * at;
    }
    return _mm512_test_epi8_mask((__m512i)answers, (__m512i)answers);
}

SIEVE_KERNEL(TARGET_AVX512, sift_avx512, test_avx512(sieve, block))
#endif

#if CPU_ARM64
/* The hashes of the 16 windows that start at every fourth byte from `first`. */
KERNEL_PART uint32x4x4_t hash_neon(const struct window_tier *tier, const uint8_t *first)
{
    uint32x4_t zero = vdupq_n_u32(0);
    uint32x4x4_t hashes = {{zero, zero, zero, zero}};
    for (size_t i = 0; i < tier->quads; i++) {
        uint8x16x4_t bytes = vld1q_u8_x4(first + 4 * i);
#pragma GCC unroll 4
        for (size_t part = 0; part < 4; part++) {
            uint32x4_t quad = (vreinterpretq_u32_u8(bytes.val[part]) | tier->fold) & tier->masks[i];
            hashes.val[part] = (hashes.val[part] ^ hashes.val[part] >> 15 ^ quad) * multipliers[i];
        }
    }
    return hashes;
}

/* NEON has no gather. The indexes leave their vector two at a time. */
KERNEL_PART uint32x4_t gather_neon(const uint32_t *words, uint32x4_t indexes)
{
    uint64_t low = vgetq_lane_u64(vreinterpretq_u64_u32(indexes), 0);
    uint64_t high = vgetq_lane_u64(vreinterpretq_u64_u32(indexes), 1);
    return (uint32x4_t){words[(uint32_t)low], words[low >> 32], words[(uint32_t)high],
                        words[high >> 32]};
}

/* By counts below 32. A negative shift goes right, and one by 32 gives 0. */
KERNEL_PART uint32x4_t rotate_right_neon(uint32x4_t words, uint32x4_t counts)
{
    int32x4_t by = vreinterpretq_s32_u32(counts);
    return vshlq_u32(words, -by) | vshlq_u32(words, 32 - by);
}

KERNEL_PART uint32x4_t ask_neon(const struct window_tier *tier, uint32x4_t hash)
{
    uint32x4_t word = gather_neon(tier->filter, hash >> tier->shift);
    uint32x4_t turns = hash * remixer;
    return rotate_right_neon(word, turns >> FIRST_TURN) &
           rotate_right_neon(word, turns >> SECOND_TURN & 31) & answer_bits(tier);
}

KERNEL_PART uint64_t test_neon(const struct windows *windows, const uint8_t *block)
{
    uint8x16_t zero = vdupq_n_u8(0);
    uint8x16x4_t answers = {{zero, zero, zero, zero}};
    for (size_t i = 0; i < windows->tier_count; i++) {
        const struct window_tier *tier = &windows->tiers[i];
        for (unsigned at = 0; at < 4; at += tier->stride) {
            uint32x4x4_t hashes = hash_neon(tier, block + at + tier->stride - 1);
#pragma GCC unroll 4
            for (size_t part = 0; part < 4; part++)
                answers.val[part] |=
                    vreinterpretq_u8_u32(ask_neon(tier, hashes.val[part]) << 8 * at);
        }
    }
    return neon_sparse_mask(answers);
}

SIEVE_KERNEL(, sift_neon, test_neon(sieve, block))
#endif

sieve_kernel *windows_kernel(enum cpu_level level)
{
    return KERNEL_FOR(level, sift);
}

unsigned windows_cost(const struct keys *keys, enum cpu_level level)
{
    static const unsigned every_window[] = {PER_LEVEL(2400, 1300, 850, 700)};
    struct tier_plan plans[WINDOW_TIERS];
    size_t tier_count = plan_tiers(keys, plans);
    /* More keys mean more candidates, and filters that lie further out in the cache. */
    unsigned cost = (unsigned)MIN(keys->list.count / 16, (size_t)1000);
    for (size_t tier = 0; tier < tier_count; tier++)
        cost += every_window[level] / plans[tier].stride;
    return cost;
}
