/* The sieve for many keys: a window of the text is hashed and looked up in a Bloom filter.
 *
 * If the keys are long enough, one window in two or in four will do, for the filter then holds each
 * key's windows at as many offsets, and its answer says at which. Keys are split into tiers by
 * length, so that a few short ones do not narrow the window for all. */
#ifndef IDXGREP_PATTERN_STRINGS_SIEVE_HASHED_H
#define IDXGREP_PATTERN_STRINGS_SIEVE_HASHED_H

#include "pattern/strings/keys.h"
#include "pattern/strings/sieve.h"

enum {
    WINDOW_TIERS = 4,
    WINDOW_QUADS = 4, /* a window is hashed four bytes at a time */
};

struct window_tier {
    uint32_t *filter;
    unsigned shift;  /* takes a hash to the number of a word of the filter */
    unsigned stride; /* 1, 2 or 4 */
    unsigned quads;
    uint32_t masks[WINDOW_QUADS]; /* the bytes of each quad that lie in the window */
    uint32_t fold;
};

struct windows {
    struct window_tier tiers[WINDOW_TIERS];
    size_t tier_count;
};

/* *windows is to be freed even after a failure. */
enum status windows_build(struct windows *windows, const struct keys *keys);
void windows_free(struct windows *windows);

sieve_kernel *windows_kernel(enum cpu_level level);

/* What windows_build would give for these keys. */
unsigned windows_cost(const struct keys *keys, enum cpu_level level);

#endif
