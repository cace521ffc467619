/* The distinct words of a text, numbered from 0 in the order that they are added. */
#ifndef IDXGREP_INDEX_WORDS_WORD_SET_H
#define IDXGREP_INDEX_WORDS_WORD_SET_H

#include "base/array.h"

enum {
    WORD_SEPARATOR = '\n'
};

/* The build's hash tables are probed linearly from the top bits of the hash, which keeps the slots
 * in order when a table grows. An empty slot is all zeros. */

static inline size_t home_slot(uint32_t hash, size_t slot_count)
{
    return (size_t)((uint64_t)hash * slot_count >> 32);
}

static inline size_t slot_after(size_t slot, size_t slot_count)
{
    return slot + 1 < slot_count ? slot + 1 : 0;
}

/* `slot_count` >= 10, grown by halves until it is enough for so many items. */
static inline size_t slots_for(size_t items, size_t slot_count)
{
    while (items > slot_count / 10 * 7)
        slot_count += slot_count / 2;
    return slot_count;
}

struct word_slot {
    uint32_t hash;
    uint32_t word; /* counted from 1 */
};

/* The arrays are large_alloc's. */
struct word_set {
    struct byte_array vocabulary; /* WORD_SEPARATOR, and then each word with another after it */
    struct u32_array starts;      /* of the words in the vocabulary; and last, its length */
    uint64_t seed;
    struct word_slot *slots;
    size_t slot_count;
};

static inline uint32_t word_set_count(const struct word_set *set)
{
    return (uint32_t)set->starts.count - 1;
}

/* `seed` chooses the hash; with 0, which is for tests, everything collides. *set must be freed
 * even on failure. */
enum status word_set_init(struct word_set *set, uint64_t seed, size_t slot_count);

/* Make room for so many more words, of so many bytes in all. */
enum status word_set_reserve(struct word_set *set, size_t words, size_t bytes);

struct word_request {
    const uint8_t *bytes;
    uint32_t length;
    uint32_t word; /* the answer */
};

/* Number some words, adding those that are new. Their misses in the cache overlap. */
void word_set_add(struct word_set *set, struct word_request *requests, size_t count);

/* Free what only adding needs. */
void word_set_seal(struct word_set *set);
void word_set_free(struct word_set *set);

#endif
