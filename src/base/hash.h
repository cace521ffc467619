/* XXH3, for checksums and for recognising text. */
#ifndef IDXGREP_BASE_HASH_H
#define IDXGREP_BASE_HASH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct digest {
    uint64_t low;
    uint64_t high;
};

uint64_t hash_bytes(const void *bytes, size_t length);
uint64_t hash_seeded(const void *bytes, size_t length, uint64_t seed);
struct digest digest_bytes(const void *bytes, size_t length);

/* A seed that no author of a text can know, for tables that a text must not be able to flood.
 * Never 0. */
uint64_t hash_secret(void);

/* The digest of text that arrives in parts. hasher_new gives NULL without memory. */
struct hasher *hasher_new(void);
void hasher_add(struct hasher *hasher, const void *bytes, size_t length);
/* Frees the hasher. */
struct digest hasher_finish(struct hasher *hasher);

static inline bool digest_equal(struct digest left, struct digest right)
{
    return left.low == right.low && left.high == right.high;
}

#endif
