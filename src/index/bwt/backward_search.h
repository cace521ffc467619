/* Backward search, for every index type that is built on the BWT (Ferragina and Manzini,
 * "Opportunistic data structures with applications"). */
#ifndef IDXGREP_INDEX_BWT_BACKWARD_SEARCH_H
#define IDXGREP_INDEX_BWT_BACKWARD_SEARCH_H

#include "index/bwt/bwt.h"

struct row_ranges ARRAY_OF(struct row_range);

/* Sort ranges that do not overlap, and join those that touch. */
void row_ranges_tidy(struct row_ranges *ranges);

/* The search's state part of the way through a needle, for a type that may rather stop there. */
struct checkpoint {
    size_t first;         /* the caller's choice: 1 to the needle's length less 1 */
    struct finding rest;  /* of units[first...]; its count is 0 unless the search went beyond */
    uint64_t rows_beyond; /* how many of those rows have units[first - 1] before them */
};

/* index_type.find, except for finding->cost. The places are the begin and end of each of some
 * ranges, in rising order. Their rows are the occurrences of a part of the needle that starts at
 * finding->first. If the type keeps toeholds, each range's follows its end.
 * `checkpoint` is NULL or is filled in, and the caller frees its `rest.places`. */
enum status backward_find(const struct bwt_ops *ops, struct index *index,
                          const struct needle *needle, uint64_t budget, struct finding *finding,
                          struct checkpoint *checkpoint);

/* Append the ranges of such a finding, which has no toeholds. */
enum status row_ranges_append(struct row_ranges *ranges, const struct finding *finding);

/* index_type.count. */
enum status backward_count(const struct bwt_ops *ops, struct index *index, const uint8_t *bytes,
                           size_t length, uint64_t *count);

#endif
