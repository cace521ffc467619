/* Backward search, for every index type that is built on the BWT (Ferragina and Manzini,
 * "Opportunistic data structures with applications").
 *
 * A text of n bytes has n + 1 rows, of which row 0 is the empty suffix. */
#ifndef IDXGREP_INDEX_BWT_BACKWARD_SEARCH_H
#define IDXGREP_INDEX_BWT_BACKWARD_SEARCH_H

#include "index/index.h"

/* Rows [begin, end) of the sorted suffixes: those that start with the pattern so far. */
struct row_range {
    uint32_t begin;
    uint32_t end;
};

struct row_ranges ARRAY_OF(struct row_range);

/* What backward search needs from a type. */
struct backward_steps {
    /* Narrow *rows, which is not empty, to the suffixes preceded by `symbol`. The range may come
     * back empty, and never larger or out of bounds. Fails only if the index is damaged. */
    enum status (*prepend)(struct index *index, uint8_t symbol, struct row_range *rows);

    /* The cost of finding the chunk of one row, if the search stops with units[first] matched. */
    uint64_t (*locate_cost)(const struct needle *needle, size_t first);

    uint64_t step_cost; /* of a prepend whose pages are not cached */

    /* NULL, or what finding uses in place of `prepend`, to keep a value of the type's with each
     * range. It starts as 0, and ranges that are joined keep that of the last. */
    enum status (*prepend_with_toehold)(struct index *index, uint8_t symbol, struct row_range *rows,
                                        uint32_t *toehold);
};

/* Sort ranges that do not overlap, and join those that touch. */
void row_ranges_tidy(struct row_ranges *ranges);

/* index_type.find, except for finding->cost. The places are the begin and end of each of some
 * ranges, in rising order. Their rows are the occurrences of a part of the needle that starts at
 * finding->first. If the type keeps toeholds, each range's follows its end. */
enum status backward_find(const struct backward_steps *steps, struct index *index,
                          const struct needle *needle, uint64_t budget, struct finding *finding);

/* A place in a needle where a type might rather have the search end. */
struct waypoint {
    size_t first;         /* the caller's choice: 1 to the needle's length less 1 */
    struct finding rest;  /* of units[first...]; its count is 0 unless the search went beyond */
    uint64_t rows_beyond; /* how many of those rows have units[first - 1] before them */
};

/* Like backward_find, and fill in the waypoint, whose `rest.places` the caller frees. */
enum status backward_find_via(const struct backward_steps *steps, struct index *index,
                              const struct needle *needle, uint64_t budget, struct finding *finding,
                              struct waypoint *waypoint);

/* index_type.count. */
enum status backward_count(const struct backward_steps *steps, struct index *index,
                           const uint8_t *bytes, size_t length, uint64_t *count);

#endif
