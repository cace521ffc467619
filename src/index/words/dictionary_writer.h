/* The last stage of a `words` build: the keys and postings of the words, in order. */
#ifndef IDXGREP_INDEX_WORDS_DICTIONARY_WRITER_H
#define IDXGREP_INDEX_WORDS_DICTIONARY_WRITER_H

#include "index/words/dictionary.h"
#include "index/words/inversion.h"

/* Write all but the top fences, which are left in *top_fences to be written beside the root. */
enum status dictionary_write(struct page_writer *out, const struct inversion *inversion,
                             uint32_t chunk_count, struct dictionary *dictionary,
                             struct byte_array *top_fences);

#endif
