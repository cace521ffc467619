/* The LZ78 parse of a text: each phrase is the longest earlier phrase that fits, and a byte. */
#ifndef IDXGREP_INDEX_LZ78_PARSE_H
#define IDXGREP_INDEX_LZ78_PARSE_H

#include "base/status.h"

#include <stdint.h>

/* Phrase 0 is empty, and phrase k is text[ends[k - 1]..ends[k]). All differ. What is left of the
 * text after them, the *tail*, repeats one of them. The caller large_frees both arrays. */
struct lz78_parse {
    const uint8_t *text;
    uint32_t count;    /* of phrases, without phrase 0 */
    uint32_t *ends;    /* count + 1 of them */
    uint32_t *parents; /* likewise: the phrase that is one byte shorter */
};

/* Holds at most five bytes for each of the `length` >= 1, and 330 KiB.
 * The arrays are to be freed after a failure too. */
enum status lz78_parse(const uint8_t *text, uint32_t length, struct lz78_parse *parse);

/* Put phrases 0 to count in `order`, sorted as read backwards. Holds 3 bytes for each. */
enum status lz78_sort_reversed(const struct lz78_parse *parse, uint32_t *order);

#endif
