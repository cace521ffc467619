/* Which words have a shape: backward search in the vocabulary, by one run of it after another. */
#ifndef IDXGREP_INDEX_WORDS_SHAPE_SEARCH_H
#define IDXGREP_INDEX_WORDS_SHAPE_SEARCH_H

#include "index/shape.h"
#include "index/words/vocabulary.h"

/* Pass the words that have the shape, or the end of it after a cut, to postings_unite, and fail or
 * stop as that does. query->heads is not used. */
enum status unite_shape(struct vocabulary *vocabulary, const struct word_shape *shape,
                        const struct postings_query *query);

#endif
