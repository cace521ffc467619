/* Seeded random numbers for property tests. IDXGREP_TEST_SEED picks another sequence. */
#ifndef IDXGREP_TESTS_RANDOM_H
#define IDXGREP_TESTS_RANDOM_H

#include <stdint.h>
#include <stdlib.h>

struct random {
    uint64_t state;
};

static inline struct random random_seeded(uint64_t seed)
{
    const char *extra = getenv("IDXGREP_TEST_SEED");
    return (struct random){seed + (extra ? strtoull(extra, NULL, 10) << 32 : 0)};
}

/* SplitMix64. */
static inline uint64_t random_next(struct random *random)
{
    uint64_t value = random->state += 0x9e3779b97f4a7c15;
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
    value = (value ^ value >> 27) * 0x94d049bb133111eb;
    return value ^ value >> 31;
}

/* From 0 to bound - 1. */
static inline uint32_t random_below(struct random *random, uint64_t bound)
{
    return (uint32_t)(random_next(random) % bound);
}

#endif
