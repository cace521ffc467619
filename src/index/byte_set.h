/* A bit for each value of a byte. A zeroed set is empty. */
#ifndef IDXGREP_INDEX_BYTE_SET_H
#define IDXGREP_INDEX_BYTE_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct byte_set {
    uint64_t words[4];
};

#define ALL_BYTES ((struct byte_set){{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}})
#define HIGH_BYTES ((struct byte_set){{0, 0, UINT64_MAX, UINT64_MAX}})

static inline void byte_set_add(struct byte_set *set, uint8_t byte)
{
    set->words[byte / 64] |= (uint64_t)1 << byte % 64;
}

static inline bool byte_set_has(const struct byte_set *set, uint8_t byte)
{
    return set->words[byte / 64] >> byte % 64 & 1;
}

static inline void byte_set_unite(struct byte_set *set, const struct byte_set *other)
{
    for (size_t i = 0; i < 4; i++)
        set->words[i] |= other->words[i];
}

static inline bool byte_set_is_empty(const struct byte_set *set)
{
    return (set->words[0] | set->words[1] | set->words[2] | set->words[3]) == 0;
}

#endif
