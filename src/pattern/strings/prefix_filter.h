/* A Bloom filter of the keys' prefixes. A sieve sees only as far as its shortest key; this sees
 * further, and turns away most of its false candidates for less than a walk down the trie costs. */
#ifndef IDXGREP_PATTERN_STRINGS_PREFIX_FILTER_H
#define IDXGREP_PATTERN_STRINGS_PREFIX_FILTER_H

#include "pattern/strings/keys.h"

enum {
    PREFIX_LENGTHS = 9
};

struct prefixes {
    uint64_t *words;
    unsigned shift; /* takes a hash to the number of a word */
    uint64_t fold;
    size_t length_count;
    uint64_t masks[PREFIX_LENGTHS][2]; /* for each length in use, its share of 16 bytes */
};

enum status prefixes_build(struct prefixes *prefixes, const struct keys *keys);
void prefixes_free(struct prefixes *prefixes);

/* False only if no key starts at `place`. Reads 16 bytes. */
bool prefixes_admit(const struct prefixes *prefixes, const uint8_t *place);

#endif
