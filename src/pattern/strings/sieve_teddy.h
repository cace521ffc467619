/* The sieve for a few keys, after Hyperscan's Teddy. The keys go into eight buckets. At each of a
 * few offsets, the two halves of the text's byte look up the buckets that they allow.
 * Keys that would crowd one such bank of buckets are dealt out over several. */
#ifndef IDXGREP_PATTERN_STRINGS_SIEVE_TEDDY_H
#define IDXGREP_PATTERN_STRINGS_SIEVE_TEDDY_H

#include "pattern/strings/keys.h"
#include "pattern/strings/sieve.h"

enum {
    TEDDY_COLUMNS = 4,
    TEDDY_BANKS = 8,
};

struct teddy_column {
    uint8_t by_low[16]; /* one bit for each bucket */
    uint8_t by_high[16];
    size_t offset;
};

struct teddy {
    struct teddy_column banks[TEDDY_BANKS][TEDDY_COLUMNS];
    size_t bank_count;
    size_t column_count; /* TEDDY_COLUMNS, or one fewer */
    double pass_rate;    /* a guess at the share of places that become candidates */
};

/* Works best on sorted keys, since neighbours share buckets. */
void teddy_build(struct teddy *teddy, const struct keys *keys, enum cpu_level level);

sieve_kernel *teddy_kernel(const struct teddy *teddy, enum cpu_level level);
unsigned teddy_cost(const struct teddy *teddy, enum cpu_level level);

#endif
