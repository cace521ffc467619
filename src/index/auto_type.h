/* --index-type=auto: which type suits a segment. docs/index-types.md has the reasons. */
#ifndef IDXGREP_INDEX_AUTO_TYPE_H
#define IDXGREP_INDEX_AUTO_TYPE_H

#include "index/index.h"

/* `words`, unless samples show that the text has too many distinct words, or is mostly copies of
 * itself. Only then are its suffixes sorted, and the type that is chosen may use them; or
 * unless `may_sort`, the result is STATUS_GAVE_UP. */
enum status choose_index_type(struct index_source *source, bool may_sort,
                              const struct index_type **type);

/* Likewise for text on which `words` has given up. */
enum status choose_self_index(struct index_source *source, const struct index_type **type);

/* The greatest build_memory of the types that they may choose. */
unsigned choice_build_memory(void);

#endif
