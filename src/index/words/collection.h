/* The first stage of a `words` build: one pass that gathers the distinct words of a text, its
 * distinct entries, and which entries each chunk has.
 *
 * An entry is a word with its head: the two bytes before it. Words and entries are numbered as they
 * are met, so nothing that is kept depends on the hash. */
#ifndef IDXGREP_INDEX_WORDS_COLLECTION_H
#define IDXGREP_INDEX_WORDS_COLLECTION_H

#include "index/words/word_set.h"

struct word_entry {
    uint32_t word;
    uint16_t head; /* the nearer byte is the high one; a newline hides the byte before it */
};

/* The arrays are large_alloc's. */
struct collection {
    struct word_set words;
    struct ARRAY_OF(struct word_entry) entries;
    struct u32_array postings; /* chunk by chunk, the entries that it has, once each */
    struct collector *collector;
};

/* For about `length` bytes of text. `seed` is as for word_set_init.
 * *collection must be freed even on failure. */
enum status collection_start(struct collection *collection, uint32_t length, uint64_t seed);

/* Add bytes [begin, end) of `text` as the next chunk. HEAD_BYTES before them are read, if there
 * are any, and 64 after. STATUS_GAVE_UP if this stage or the next would pass `memory`. */
enum status collection_add(struct collection *collection, const uint8_t *text, uint32_t begin,
                           uint32_t end, uint64_t memory);

/* Free what only collection_add needs. */
void collection_seal(struct collection *collection);

void collection_free(struct collection *collection);

#endif
