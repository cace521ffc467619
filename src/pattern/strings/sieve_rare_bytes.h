/* The sieve for one needle: a few of its rarest bytes, compared at their offsets. */
#ifndef IDXGREP_PATTERN_STRINGS_SIEVE_RARE_BYTES_H
#define IDXGREP_PATTERN_STRINGS_SIEVE_RARE_BYTES_H

#include "index/needle.h"
#include "pattern/strings/sieve.h"

enum {
    FEW_PROBES = 3,
    MANY_PROBES = 6, /* for small alphabets */
};

/* A place passes if (place[offset] | loose) == value. */
struct probe {
    size_t offset;
    uint8_t loose; /* the bits in which a class's spellings differ */
    uint8_t value;
};

struct probes {
    struct probe items[MANY_PROBES];
    size_t count; /* FEW_PROBES or MANY_PROBES; some may repeat */
};

/* How many of the needle's units, from the first, have spellings of one length only.
 * Probes cannot see far past those. */
size_t probes_reach(const struct needle *needle);

/* No offset reaches the length of the needle's shortest spelling. */
void probes_choose(struct probes *probes, const struct needle *needle);

sieve_kernel *probes_kernel(const struct probes *probes, enum cpu_level level);
unsigned probes_cost(const struct probes *probes, enum cpu_level level);

#endif
