/* Needles as strings of symbols, one for each byte, so that case variants read alike.
 *
 * Of a class's spellings, the shortest are usual and the rest are odd, as the long s is. Bytes that
 * stand at one place in a class's usual spellings share a symbol. */
#ifndef IDXGREP_PATTERN_STRINGS_FALLBACK_BYTE_GROUPS_H
#define IDXGREP_PATTERN_STRINGS_FALLBACK_BYTE_GROUPS_H

#include "index/needle.h"

enum {
    GROUP_UNUSED, /* the symbol of the bytes that no needle has */
    GROUP_ODD,    /* in a text, of those that may start an odd spelling */
    FIRST_GROUP,
};

struct byte_groups {
    uint16_t in_needle[256];
    uint16_t in_text[256];
    unsigned count; /* of symbols */
    bool is_exact;  /* a text with a needle's symbols is an occurrence of it */
};

void byte_groups_init(struct byte_groups *groups, const struct needle *needles, size_t count);

/* One of the unit's usual spellings. */
struct spelling usual_spelling(const struct needle *needle, uint16_t unit);

#endif
