/* One page of bits, with rank in constant time anywhere in it, and the writer of such pages.
 *
 * The counts behind rank are made when the page is loaded, which takes a fraction of the time
 * that reading it did. So the structures that live in a page store no rank directories.
 * Bit i is bit i % 8 of byte i / 8, and a field starts with its lowest bit. */
#ifndef IDXGREP_SUCCINCT_BIT_PAGE_H
#define IDXGREP_SUCCINCT_BIT_PAGE_H

#include "base/pages.h"
#include "os/cpu.h"

enum {
    BIT_PAGE_BITS = PAGE_PAYLOAD * 8,
    BIT_PAGE_WORDS = PAGE_PAYLOAD / 8 + 1, /* the last is zero, and lets reads reach the end */
};

struct bit_page {
    enum cpu_level level;
    uint16_t ones_before[BIT_PAGE_WORDS];
    uint8_t bytes[BIT_PAGE_WORDS * 8];
};

/* Copy PAGE_PAYLOAD bytes. `level` chooses the kernels, and must not exceed cpu_level(). */
void bit_page_load(struct bit_page *page, const uint8_t *bytes, enum cpu_level level);

/* The field of `width` <= 32 bits at `position` <= BIT_PAGE_BITS. */
static inline uint32_t bit_page_get(const struct bit_page *page, uint32_t position, unsigned width)
{
    uint64_t word = load_u64(page->bytes + position / 8) >> position % 8;
    return (uint32_t)(word & (((uint64_t)1 << width) - 1));
}

/* The ones before `position` <= BIT_PAGE_BITS. */
static inline uint32_t bit_page_rank(const struct bit_page *page, uint32_t position)
{
    size_t word = position / 64;
    uint64_t below = load_u64(page->bytes + word * 8) & (((uint64_t)1 << position % 64) - 1);
    return page->ones_before[word] + (uint32_t)__builtin_popcountll(below);
}

/* Parses a page from front to back. A structure that finds nonsense sets `failed`. */
struct bit_reader {
    const struct bit_page *page;
    uint32_t position;
    bool failed;
};

/* Pass over `bits` and say where they start. If the page is too short, fail and give 0. */
static inline uint32_t bit_skip(struct bit_reader *in, uint64_t bits)
{
    if (bits > BIT_PAGE_BITS - in->position) {
        in->failed = true;
        return 0;
    }
    in->position += (uint32_t)bits;
    return in->position - (uint32_t)bits;
}

static inline uint32_t bit_read(struct bit_reader *in, unsigned width)
{
    return bit_page_get(in->page, bit_skip(in, width), width);
}

/* Starts zeroed. Counts on past the end of the page, so that a caller learns by how much its
 * data is too large. */
struct bit_writer {
    uint32_t position;
    uint64_t pending; /* the bits of the word that `position` is in */
    uint8_t bytes[BIT_PAGE_WORDS * 8];
};

/* Append `value`, which must fit in `width` < 64 bits. */
static inline void bit_write(struct bit_writer *out, uint64_t value, unsigned width)
{
    assert(width < 64 && value >> width == 0);
    size_t word = MIN(out->position / 64, BIT_PAGE_WORDS - 1);
    unsigned used = out->position % 64;
    out->pending |= value << used;
    store_u64(out->bytes + word * 8, out->pending);
    if (used + width >= 64) {
        out->pending = value >> (64 - used);
        store_u64(out->bytes + MIN(word + 1, BIT_PAGE_WORDS - 1) * 8, out->pending);
    }
    out->position += width;
}

#endif
