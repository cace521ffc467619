/* Every occurrence of one string, overlapping ones too. */
#ifndef IDXGREP_SEARCH_SCAN_OCCURRENCES_H
#define IDXGREP_SEARCH_SCAN_OCCURRENCES_H

#include "pattern/pattern.h"
#include "sidecar/read/text_reader.h"

struct literal {
    const uint8_t *bytes;
    size_t length; /* at least 1 */
    size_t period; /* the least shift at which it agrees with itself */
};

/* The bytes stay the caller's. */
enum status literal_init(struct literal *literal, const uint8_t *bytes, size_t length);

/* The first occurrence in `text` after the one at `last`; or the very first, if `last` is NULL.
 * Going through them all takes linear time. */
const uint8_t *next_occurrence(const struct literal *literal, struct span text,
                               const uint8_t *last);

/* Count them in a file from its index, without its text. STATUS_TOO_COSTLY if it shares a segment
 * with other files, if its index type cannot count or, unless `insist`, if that would have to visit
 * each. */
enum status count_by_index(struct text_reader *reader, const struct literal *literal, bool insist,
                           uint64_t *count);

#endif
