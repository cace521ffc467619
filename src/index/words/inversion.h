/* The second stage of a `words` build: from the entries of each chunk to the chunks of each entry,
 * with the words in the order of the sorted vocabulary and each word's entries together. */
#ifndef IDXGREP_INDEX_WORDS_INVERSION_H
#define IDXGREP_INDEX_WORDS_INVERSION_H

#include "index/words/collection.h"

/* Word w has entries [entry_starts[w], entry_starts[w + 1]), in the order that they first appear.
 * Entry e has heads[e], and chunks[list_starts[e]...list_starts[e + 1]), which rise. */
struct inversion {
    uint32_t word_count;
    const uint8_t *vocabulary; /* the collection's */
    const int32_t *separators; /* where in that the one before each word is */
    uint32_t *entry_starts;
    uint16_t *heads;
    uint32_t *list_starts;
    uint32_t *chunks;
};

/* `suffixes` are those of the vocabulary. Chunk c's postings end at posting_ends[c]. Frees the
 * collection's entries and postings on the way. *inversion must be freed even on failure. */
enum status invert(struct collection *collection, const int32_t *suffixes,
                   const uint32_t *posting_ends, uint32_t chunk_count, struct inversion *inversion);

void inversion_free(struct inversion *inversion);

#endif
