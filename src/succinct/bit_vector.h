/* Bit vectors with rank and select, read in place; packed.h has the conventions.
 * A rank reads one page, and a select about two. The overhead is under 3%. */
#ifndef IDXGREP_SUCCINCT_BIT_VECTOR_H
#define IDXGREP_SUCCINCT_BIT_VECTOR_H

#include "os/cpu.h"
#include "succinct/bits.h"
#include "succinct/packed.h"

struct bit_vector {
    struct page_reader *in; /* set by bit_vector_load */
    uint64_t offset;
    uint32_t length; /* below 2^31 */
    uint32_t ones;
};

/* `words` is as in bits.h. Bits from `length` on, in the last word, must be zero. */
struct bit_vector bit_vector_write(struct page_writer *out, const uint64_t *words, uint32_t length);

void bit_vector_save(struct page_writer *out, const struct bit_vector *bits);
struct bit_vector bit_vector_load(struct record_reader *record);

/* Arguments that are out of range count as damage. */

/* Bits [64 * index, 64 * index + 64), of which the first is below `length`. */
uint64_t bit_vector_word(const struct bit_vector *bits, uint32_t index);

static inline bool bit_vector_get(const struct bit_vector *bits, uint32_t position)
{
    return bit_vector_word(bits, position / 64) >> position % 64 & 1;
}

/* The ones before `position`, which is at most `length`. Never more than `position` or `ones`. */
uint32_t bit_vector_rank(const struct bit_vector *bits, uint32_t position);

/* Where the bit of that value is that has `rank` such bits before it. Never more than `length`. */
uint32_t bit_vector_select(const struct bit_vector *bits, bool value, uint32_t rank);

/* For tests: the kernel of a rank, at a level that does not exceed cpu_level(). Gives the ones in
 * `count` < 1000 words, and in the masked word after them. */
uint32_t ones_in_words(enum cpu_level level, const uint8_t *words, size_t count,
                       uint64_t last_mask);

#endif
