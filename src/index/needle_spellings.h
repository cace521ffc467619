/* A needle as a few plain strings, for indexes that cannot branch at a class. */
#ifndef IDXGREP_INDEX_NEEDLE_SPELLINGS_H
#define IDXGREP_INDEX_NEEDLE_SPELLINGS_H

#include "base/array.h"
#include "index/needle.h"

/* String i is bytes[ends[i - 1]..ends[i]), and string 0 starts at 0. None is empty. */
struct variants {
    struct byte_array bytes;
    struct u32_array ends;
};

/* All spellings of the most selective window of the needle that has at most `most_variants`
 * (>= NEEDLE_MAX_SPELLINGS) of them and at most `most_units` (>= 1) units. Overwrites *variants,
 * and leaves it empty on failure. */
enum status needle_variants(const struct needle *needle, size_t most_variants, size_t most_units,
                            struct variants *variants);

void variants_free(struct variants *variants);

#endif
