/* The `words` index: an FM-index of a segment's distinct words, and the chunks that have each.
 * It finds any substring, but holds no copy of the text. docs/format-words.md gives the layout. */
#ifndef IDXGREP_INDEX_WORDS_WORDS_H
#define IDXGREP_INDEX_WORDS_WORDS_H

#include "index/index.h"

index_build_fn words_build;

/* Whether a sample of the text repeats its words enough for this type to beat `fm`. */
enum status words_would_serve(const struct index_source *source, bool *serves);

#endif
