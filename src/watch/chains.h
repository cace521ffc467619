/* A hash table of the numbers below some count. It holds no keys: a number is put under a hash,
 * and whoever follows a chain compares the keys. Several numbers may have one key. */
#ifndef IDXGREP_WATCH_CHAINS_H
#define IDXGREP_WATCH_CHAINS_H

#include "base/status.h"

#include <stdint.h>

#define CHAIN_END UINT32_MAX

struct chains {
    unsigned shift;
    uint32_t *heads;
    uint32_t *next; /* by number */
};

enum status chains_init(struct chains *chains, uint32_t count);
void chains_free(struct chains *chains);

/* The link to the first number of the hash's chain. The hash need not be well mixed. */
static inline uint32_t *chains_head(const struct chains *chains, uint64_t hash)
{
    return &chains->heads[hash * 0x9e3779b97f4a7c15 >> chains->shift];
}

void chains_add(struct chains *chains, uint64_t hash, uint32_t number);

/* The number must be there. */
void chains_remove(struct chains *chains, uint64_t hash, uint32_t number);

#endif
