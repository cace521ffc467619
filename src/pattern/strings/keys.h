/* A set of needles as plain byte strings, which is how sieves and tries want it.
 *
 * Wherever a needle occurs, exactly one of its keys starts the folded text. A set without classes
 * is not folded, and its keys are its needles. Otherwise folding merges ASCII case variants, the
 * remaining spellings are multiplied out, and a needle is cut short before they become too many. */
#ifndef IDXGREP_PATTERN_STRINGS_KEYS_H
#define IDXGREP_PATTERN_STRINGS_KEYS_H

#include "base/array.h"
#include "index/needle.h"

#include <assert.h>

enum {
    KEY_SLACK = 16 /* readable bytes after the last key */
};

struct key {
    uint32_t start; /* in keys.bytes */
    uint32_t length;
    uint32_t needle;
};

/* Keys [begin, end). */
struct key_range {
    const struct key *begin;
    const struct key *end;
};

struct keys {
    struct ARRAY_OF(struct key) list;
    struct byte_array bytes;
    uint8_t fold; /* to be ORed into each byte of the text; 0 if the keys are the needles */
    size_t shortest;
    size_t alphabet; /* distinct bytes */
};

/* Needs at least one needle. *keys must be zeroed, and is to be freed even after a failure. */
enum status keys_build(struct keys *keys, const struct needle *needles, size_t count);
void keys_free(struct keys *keys);

static inline const uint8_t *key_bytes(const struct keys *keys, const struct key *key)
{
    return keys->bytes.items + key->start;
}

/* The fold, for eight bytes at once. */
static inline uint64_t keys_word_fold(const struct keys *keys)
{
    return keys->fold * UINT64_C(0x0101010101010101);
}

/* Selects the first `length` bytes of a little-endian word, or all eight. */
static inline uint64_t first_bytes(size_t length)
{
    return length < 8 ? (UINT64_C(1) << 8 * length) - 1 : UINT64_MAX;
}

#endif
