/* A set of 16-bit numbers within a page, at a little over a byte for each member:
 * their low bytes, and a running count for each bucket of 256. */
#ifndef IDXGREP_SUCCINCT_SPARSE_SET_H
#define IDXGREP_SUCCINCT_SPARSE_SET_H

#include "succinct/bit_page.h"

struct sparse_set {
    const struct bit_page *page;
    uint32_t count;
    uint32_t totals; /* where in the page: the members up to the end of each bucket */
    uint32_t lows;
};

/* Visits members in rising order. */
struct sparse_cursor {
    uint32_t rank; /* of the next member */
    uint32_t bucket;
};

/* The members rise, and are less than `limit` <= UINT16_MAX. */
void sparse_write(struct bit_writer *out, const uint16_t *members, uint32_t count, uint32_t limit);

/* The set must not be used if in->failed is set afterwards. */
void sparse_open(struct sparse_set *set, struct bit_reader *in, uint32_t limit);

/* A cursor before the first member that is at least `value` < limit. */
struct sparse_cursor sparse_seek(const struct sparse_set *set, uint32_t value);

/* The next member, or `end` <= limit if there is none below that. Only a member advances the
 * cursor. In a damaged page, members may come out of order. */
uint32_t sparse_next(const struct sparse_set *set, struct sparse_cursor *cursor, uint32_t end);

#endif
