/* Counting characters as a reader sees them: Unicode's extended grapheme clusters. */
#ifndef IDXGREP_OUTPUT_GRAPHEMES_H
#define IDXGREP_OUTPUT_GRAPHEMES_H

#include "pattern/pattern.h"

/* Starts zeroed. PCRE2 knows the rules, and is loaded for the first text that is not ASCII. */
struct graphemes {
    struct pattern *pattern;
    struct matcher *matcher;
};

/* Cut *length down to the first `count` clusters of the text. A fault in the UTF-8 is one. */
enum status graphemes_take(struct graphemes *graphemes, const uint8_t *bytes, size_t *length,
                           uint64_t count);

void graphemes_free(struct graphemes *graphemes);

#endif
