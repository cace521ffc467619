/* Backward search on any set of rows at once, by any set of symbols.
 *
 * A search by wide classes soon has nearly as many ranges as rows. Here the rows are bits instead,
 * which go down each block's wavelet tree 64 at a time. So a step costs by the blocks that it
 * touches, however many rows those hold. */
#ifndef IDXGREP_INDEX_FM_ROW_SETS_H
#define IDXGREP_INDEX_FM_ROW_SETS_H

#include "index/byte_set.h"
#include "index/fm/fm.h"

/* A set has a bit for each row, as in succinct/bits.h, in this many words. The rest are zeros. */
static inline size_t row_set_words(const struct fm_index *fm)
{
    return ((size_t)fm->base.length + 1) / 64 + 2;
}

bool has_rows(const struct fm_index *fm, const uint64_t *set);

/* Keeps the blocks that it has met unpacked, which takes about a byte for each row. */
struct row_stepper;
enum status row_stepper_new(struct fm_index *fm, struct row_stepper **stepper);
/* Takes NULL too. */
void row_stepper_free(struct row_stepper *stepper);

/* Add to `rows` all that start with one of the symbols. */
enum status rows_starting_with(struct fm_index *fm, const struct byte_set *symbols, uint64_t *rows);

struct row_step {
    uint64_t *from; /* is left empty */
    uint64_t *seen; /* or NULL: its rows take no step, and those of `from` are added to it */
    uint64_t *to;
    struct byte_set symbols;
};

/* Add to `to` the rows that those of `from` step back to, if they do so by one of the symbols.
 * Fails as meter_charge does. */
enum status rows_step_back(struct row_stepper *stepper, const struct row_step *step,
                           struct meter *meter);

#endif
