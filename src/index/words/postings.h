/* Reading which chunks have a word. Its record in the dictionary has a list for each of its
 * heads. */
#ifndef IDXGREP_INDEX_WORDS_POSTINGS_H
#define IDXGREP_INDEX_WORDS_POSTINGS_H

#include "index/byte_set.h"
#include "index/words/chunk_list.h"
#include "index/words/dictionary.h"

/* The heads that are wanted: those whose bytes are each in their set. */
struct head_filter {
    struct byte_set bytes[HEAD_BYTES];
};

/* One term's way through the records. */
struct postings_query {
    const struct dictionary *dictionary;
    const struct head_filter *heads;
    struct chunk_union *sum;
    uint32_t enough; /* chunks in the sum, at which the term is of no more use */
    struct meter *meter;
    struct byte_array *scratch;
};

/* Add the chunks of words [begin, end) to the sum. Fails as meter_charge does, or gives
 * STATUS_ENOUGH once the sum has enough. */
enum status postings_unite(const struct postings_query *query, uint32_t begin, uint32_t end);

#endif
