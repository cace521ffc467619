/* The suffix array that builds share. */
#ifndef IDXGREP_INDEX_SUFFIX_ARRAY_H
#define IDXGREP_INDEX_SUFFIX_ARRAY_H

#include "index/index.h"

/* Fill source->suffixes with the `length` non-empty suffixes in order, unless that is done. */
enum status sort_suffixes(struct index_source *source);

/* Where the suffix in `row` <= length starts. Row 0 is the empty suffix. */
static inline uint32_t suffix_in_row(const struct index_source *source, uint32_t row)
{
    assert(row <= source->length);
    return row ? (uint32_t)source->suffixes[row - 1] : source->length;
}

#endif
