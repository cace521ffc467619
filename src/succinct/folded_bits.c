#include "succinct/folded_bits.h"

#include "base/neon.h"

#if CPU_X86
#include <immintrin.h>
#endif

enum {
    BATCH = 48 /* bytes whose bits go to the writer together */
};

static bool is_mixed(uint8_t byte)
{
    return (uint8_t)(byte + 1) > 1;
}

static void write_kinds(struct bit_writer *out, const uint8_t *plain, uint32_t bytes)
{
    for (uint32_t first = 0; first < bytes; first += BATCH) {
        unsigned count = MIN(bytes - first, BATCH);
        uint64_t kinds = 0;
        for (unsigned i = 0; i < count; i++)
            kinds |= (uint64_t)is_mixed(plain[first + i]) << i;
        bit_write(out, kinds, count);
    }
}

static void write_fills(struct bit_writer *out, const uint8_t *plain, uint32_t bytes)
{
    for (uint32_t first = 0; first < bytes; first += BATCH) {
        uint64_t fills = 0;
        unsigned count = 0;
        for (uint32_t i = first; i < MIN(first + BATCH, bytes); i++) {
            fills |= (uint64_t)(plain[i] == UINT8_MAX) << count;
            count += !is_mixed(plain[i]);
        }
        bit_write(out, fills, count);
    }
}

static void write_literals(struct bit_writer *out, const uint8_t *plain, uint32_t bytes)
{
    for (uint32_t first = 0; first < bytes; first += BATCH) {
        uint8_t kept[BATCH + 4];
        unsigned count = 0;
        for (uint32_t i = first; i < MIN(first + BATCH, bytes); i++) {
            kept[count] = plain[i];
            count += is_mixed(plain[i]);
        }
        store_u32(kept + count, 0);
        for (unsigned i = 0; i < count; i += 4)
            bit_write(out, load_u32(kept + i), MIN(count - i, 4) * 8);
    }
}

void folded_write(struct bit_writer *out, const uint8_t *plain, uint32_t length)
{
    assert(length % 8 == 0 || plain[length / 8] >> length % 8 == 0);
    uint32_t bytes = (uint32_t)divide_up(length, 8);
    write_kinds(out, plain, bytes);
    write_fills(out, plain, bytes);
    write_literals(out, plain, bytes);
}

void folded_open(struct folded_bits *bits, struct bit_reader *in, uint32_t length)
{
    uint32_t bytes = (uint32_t)divide_up(length, 8);
    *bits = (struct folded_bits){.page = in->page, .length = length, .kinds = bit_skip(in, bytes)};
    if (in->failed)
        return;
    bits->kinds_rank = bit_page_rank(in->page, bits->kinds);
    uint32_t mixed = bit_page_rank(in->page, in->position) - bits->kinds_rank;
    bits->fills = bit_skip(in, bytes - mixed);
    bits->fills_rank = bit_page_rank(in->page, bits->fills);
    bits->literals = bit_skip(in, (uint64_t)mixed * 8);
    bits->literals_rank = bit_page_rank(in->page, bits->literals);
}

__attribute__((always_inline)) static inline uint32_t rank(const struct folded_bits *bits,
                                                           uint32_t position)
{
    const struct bit_page *page = bits->page;
    uint32_t byte = position / 8;
    uint32_t mixed = bit_page_rank(page, bits->kinds + byte) - bits->kinds_rank;
    uint32_t fill = bits->fills + byte - mixed;
    uint32_t in_literal = position % 8 * bit_page_get(page, bits->kinds + byte, 1);
    uint32_t in_fill = position % 8 - in_literal;
    return bit_page_rank(page, bits->literals + mixed * 8 + in_literal) - bits->literals_rank +
           (bit_page_rank(page, fill) - bits->fills_rank) * 8 +
           bit_page_get(page, fill, 1) * in_fill;
}

/* This only lets the compiler use POPCNT. On arm64 the portable code has NEON's count already. */
#if CPU_X86
TARGET_AVX2 static uint32_t rank_avx2(const struct folded_bits *bits, uint32_t position)
{
    return rank(bits, position);
}
#endif

uint32_t folded_rank(const struct folded_bits *bits, uint32_t position)
{
#if CPU_X86
    if (bits->page->level >= CPU_AVX2)
        return rank_avx2(bits, position);
#endif
    return rank(bits, position);
}

/* How far an expansion has come, in the plain form and in the page. */
struct expansion {
    uint32_t byte;
    uint32_t fill;
    uint32_t literal;
};

#if CPU_X86
/* Eight bytes at a time, for as long as there are so many. */
TARGET_AVX2 static struct expansion expand_avx2(const struct folded_bits *bits, uint8_t *plain)
{
    const uint64_t low_bits = 0x0101010101010101;
    const struct bit_page *page = bits->page;
    struct expansion at = {0, bits->fills, bits->literals};
    for (uint32_t end = bits->length / 64 * 8; at.byte < end; at.byte += 8) {
        uint32_t mixed = bit_page_get(page, bits->kinds + at.byte, 8);
        uint64_t fills = _pdep_u32(bit_page_get(page, at.fill, 8), ~mixed);
        uint64_t literals = bit_page_get(page, at.literal, 32) |
                            (uint64_t)bit_page_get(page, MIN(at.literal + 32, BIT_PAGE_BITS), 32)
                                << 32;
        store_u64(plain + at.byte, _pdep_u64(literals, _pdep_u64(mixed, low_bits) * UINT8_MAX) |
                                       _pdep_u64(fills, low_bits) * UINT8_MAX);
        at.literal += 8 * (uint32_t)__builtin_popcount(mixed);
        at.fill += 8 - (uint32_t)__builtin_popcount(mixed);
    }
    return at;
}
#endif

#if CPU_ARM64
/* The 16 bits from `position` on: the first eight in each low lane, the others in each high one. */
static inline uint8x16_t spread_neon(const struct bit_page *page, uint32_t position)
{
    uint8x16_t bits = vreinterpretq_u8_u32(vdupq_n_u32(bit_page_get(page, position, 32)));
    return vqtbl1q_u8(bits, vcombine_u8(vdup_n_u8(0), vdup_n_u8(1)));
}

/* For each of `indexes`, that byte of those from bit `position` on, if the page has it. */
static inline uint8x16_t pick_neon(const struct bit_page *page, uint32_t position,
                                   uint8x16_t indexes)
{
    /* Near the end of the page, the loads start earlier. */
    size_t first = MIN(position / 8, sizeof page->bytes - 17);
    int8x16_t shift = vdupq_n_s8((int8_t)(position % 8));
    uint8x16_t bytes = vshlq_u8(vld1q_u8(page->bytes + first), -shift) |
                       vshlq_u8(vld1q_u8(page->bytes + first + 1), vdupq_n_s8(8) - shift);
    return vqtbl1q_u8(bytes, indexes + vdupq_n_u8((uint8_t)(position / 8 - first)));
}

/* 16 bytes at a time. Each looks up its literal or its fill by the number of those before it. */
static struct expansion expand_neon(const struct folded_bits *bits, uint8_t *plain)
{
    const uint8x16_t lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const uint8x16_t lane_bits = neon_lane_bits();
    const struct bit_page *page = bits->page;
    struct expansion at = {0, bits->fills, bits->literals};
    for (uint32_t kind = bits->kinds, end = bits->length / 128 * 16; at.byte < end; at.byte += 16) {
        uint8x16_t kinds = spread_neon(page, kind + at.byte);
        uint8x16_t is_literal = vtstq_u8(kinds, lane_bits);
        uint8x16_t before = vcntq_u8(kinds & (lane_bits - vdupq_n_u8(1))) +
                            vextq_u8(vdupq_n_u8(0), vcntq_u8(kinds), 8);
        uint8x16_t fills = vtstq_u8(spread_neon(page, at.fill), lane_bits);
        vst1q_u8(plain + at.byte, vbslq_u8(is_literal, pick_neon(page, at.literal, before),
                                           vqtbl1q_u8(fills, lanes - before)));
        uint32_t mixed = vgetq_lane_u8(before - is_literal, 15);
        at.literal += 8 * mixed;
        at.fill += 16 - mixed;
    }
    return at;
}
#endif

void folded_expand(const struct folded_bits *bits, uint8_t *plain)
{
    struct expansion at = {0, bits->fills, bits->literals};
#if CPU_X86
    if (bits->page->level >= CPU_AVX2)
        at = expand_avx2(bits, plain);
#elif CPU_ARM64
    if (bits->page->level >= CPU_NEON)
        at = expand_neon(bits, plain);
#endif
    uint32_t fill = at.fill;
    uint32_t literal = at.literal;
    for (uint32_t byte = at.byte; byte < divide_up(bits->length, 8); byte++) {
        uint32_t mixed = bit_page_get(bits->page, bits->kinds + byte, 1);
        plain[byte] = (uint8_t)(mixed ? bit_page_get(bits->page, literal, 8)
                                      : bit_page_get(bits->page, fill, 1) * UINT8_MAX);
        literal += mixed * 8;
        fill += 1 - mixed;
    }
}
