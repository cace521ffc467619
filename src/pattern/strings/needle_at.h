/* One needle at one place in the text. */
#ifndef IDXGREP_PATTERN_STRINGS_NEEDLE_AT_H
#define IDXGREP_PATTERN_STRINGS_NEEDLE_AT_H

#include "index/needle.h"
#include "pattern/pattern.h"

/* Told that needle number `needle` occurs and ends at `end`. Gives true to hear no more. */
typedef bool occurrence_visitor(void *context, size_t needle, const uint8_t *end);

/* Says whether an occurrence that ends at `end` is of any use. */
struct end_filter {
    bool (*admits)(const void *context, const uint8_t *end);
    const void *context;
};

/* How much of the needle's start the text's start spells. */
struct agreement {
    size_t units;
    size_t bytes;
};
struct agreement needle_agreement(const struct needle *needle, struct span text);

/* Where the occurrence of `needle` that starts at text.begin ends, or NULL. */
const uint8_t *occurrence_end(const struct needle *needle, struct span text);

#endif
