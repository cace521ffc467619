/* Sequences that never fall, in 2 + log2(universe / count) bits a value (Elias, and Fano), read in
 * place; packed.h has the conventions. It serves as a sparse bit vector too. */
#ifndef IDXGREP_SUCCINCT_ELIAS_FANO_H
#define IDXGREP_SUCCINCT_ELIAS_FANO_H

#include "succinct/bit_vector.h"

struct elias_fano {
    struct packed low;      /* low.count is the number of values */
    struct bit_vector high; /* a one for each value, after as many zeros as its high bits say */
};

/* Between elias_fano_begin and elias_fano_end nothing else may be written to `out`.
 * The writer holds at most three bits for each value. */
struct elias_fano_writer {
    struct packed_writer low;
    uint64_t *high;
    uint32_t high_length;
};

/* Exactly `count` values are to follow, none above `largest`. count + largest / 2 + 2 must be
 * below 2^31. Lack of memory fails `out`. */
struct elias_fano_writer elias_fano_begin(struct page_writer *out, uint32_t count,
                                          uint32_t largest);
void elias_fano_push(struct elias_fano_writer *writer, uint32_t value);
struct elias_fano elias_fano_end(struct elias_fano_writer *writer);

/* All of the above, for `count` >= 1 values. */
struct elias_fano elias_fano_write(struct page_writer *out, const uint32_t *values, uint32_t count);

void elias_fano_save(struct page_writer *out, const struct elias_fano *sequence);
struct elias_fano elias_fano_load(struct record_reader *record);

/* Select. An index that is out of range counts as damage. */
uint32_t elias_fano_get(const struct elias_fano *sequence, uint32_t index);

/* Rank: how many values are less than `value`, which may be any. Never more than their number. */
uint32_t elias_fano_rank(const struct elias_fano *sequence, uint32_t value);

#endif
