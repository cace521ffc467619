/* Choosing the part of a long pattern to look for, in indexes that can search only for short ones.
 * Most of a log line may be on every line, so a few parts are tried on a small budget. */
#ifndef IDXGREP_INDEX_RARE_PART_H
#define IDXGREP_INDEX_RARE_PART_H

#include "index/index.h"

/* index_type.find: pass `find` the first part that proves rare, or else the whole needle. */
enum status find_by_rare_part(index_find_fn *find, struct index *index, const struct needle *needle,
                              uint64_t budget, struct finding *finding);

/* Where a window of `width` bytes should start, if the pattern is longer than that. */
uint32_t choose_window(index_find_fn *find, struct index *index, const uint8_t *bytes,
                       uint32_t length, uint32_t width);

#endif
