/* --index-type=auto: which type suits a segment. docs/index-types.md has the measurements. */
#ifndef IDXGREP_INDEX_CHOICE_H
#define IDXGREP_INDEX_CHOICE_H

#include "index/index.h"

/* Sorts the suffixes, which any type that it chooses then uses. */
enum status choose_index_type(struct index_source *source, const struct index_type **type);

/* The greatest build_memory of the types that it may choose. */
unsigned choice_build_memory(void);

#endif
