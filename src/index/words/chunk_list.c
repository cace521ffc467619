#include "index/words/chunk_list.h"

enum {
    ORDER_BITS = 4,
    LONGEST_CODE = 56,
};

struct code_writer {
    uint8_t *to;
    uint64_t pending;
    unsigned used; /* bits of `pending`, less than 8 */
};

static inline void put_bits(struct code_writer *out, uint64_t value, unsigned width)
{
    out->pending |= value << out->used;
    out->used += width;
    store_u64(out->to, out->pending);
    out->to += out->used / 8;
    out->pending >>= out->used & ~7U;
    out->used %= 8;
}

static inline uint64_t low_bits(uint64_t value, unsigned width)
{
    return value & (((uint64_t)1 << width) - 1);
}

/* For a value that is not 0. */
static inline unsigned highest_bit(uint64_t value)
{
    return 63 - (unsigned)__builtin_clzll(value);
}

/* A little below the mean width of the gaps, since the small ones come in runs. */
static unsigned choose_order(const uint32_t *chunks, size_t count)
{
    size_t widths = 0;
    for (size_t i = 1; i < count; i++)
        widths += highest_bit(chunks[i] - chunks[i - 1]);
    size_t gaps = count - 1;
    return widths < gaps ? 0 : (unsigned)MIN((widths - gaps / 2) / gaps, (1 << ORDER_BITS) - 1);
}

size_t chunk_list_encode(const uint32_t *chunks, size_t count, uint32_t chunk_count, uint8_t *to)
{
    struct code_writer out = {.to = to};
    put_bits(&out, chunks[0], MAX(bit_width(chunk_count - 1), 1));
    if (count > 1) {
        unsigned order = choose_order(chunks, count);
        put_bits(&out, order, ORDER_BITS);
        for (size_t i = 1; i < count; i++) {
            uint64_t value = chunks[i] - chunks[i - 1] - 1 + ((uint64_t)1 << order);
            unsigned width = highest_bit(value);
            unsigned zeros = width - order;
            put_bits(&out, (low_bits(value, width) << 1 | 1) << zeros, zeros + 1 + width);
        }
    }
    return (size_t)(out.to - to) + (out.used > 0);
}

bool chunk_list_unite(const uint8_t *bytes, size_t size, struct chunk_union *sum)
{
    size_t at = MAX(bit_width(sum->chunk_count - 1), 1);
    uint64_t chunk = low_bits(load_u64(bytes), (unsigned)at);
    unsigned order = (unsigned)low_bits(load_u64(bytes) >> at, ORDER_BITS);
    const uint64_t *allowed = sum->allowed.words;
    uint64_t *found = sum->found.words;
    uint32_t count = sum->count;
    for (at += ORDER_BITS; chunk < sum->chunk_count;) {
        uint64_t fresh = (allowed[chunk / 64] & ~found[chunk / 64]) >> chunk % 64 & 1;
        found[chunk / 64] |= fresh << chunk % 64;
        count += (uint32_t)fresh;
        uint64_t bits = at / 8 < size ? load_u64(bytes + at / 8) >> at % 8 : 0;
        if (bits == 0) {
            sum->count = count;
            return true;
        }
        unsigned zeros = (unsigned)__builtin_ctzll(bits);
        unsigned width = zeros + order;
        if (zeros + 1 + width > LONGEST_CODE)
            break;
        chunk += low_bits(bits >> (zeros + 1), width) + ((uint64_t)1 << width) + 1;
        chunk -= (uint64_t)1 << order;
        at += zeros + 1 + width;
    }
    return false;
}
