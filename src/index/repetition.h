/* Telling, without a sort, whether a text is mostly copies of itself. */
#ifndef IDXGREP_INDEX_REPETITION_H
#define IDXGREP_INDEX_REPETITION_H

#include "index/index.h"

/* Whether the text's passages of 64 bytes occur, on average, some dozens of times each.
 * Ordinary text is ruled out by a small sample; only the rest is read whole. */
enum status is_repetitive(const uint8_t *text, uint32_t length, bool *repetitive);

#endif
