/* Where to cut a string. However it is cut into one piece more than there are edits, a part of a
 * line that is close enough holds one of the pieces unchanged. */
#ifndef IDXGREP_PATTERN_FUZZY_CUTS_H
#define IDXGREP_PATTERN_FUZZY_CUTS_H

#include "pattern/fuzzy/distance.h"

enum {
    MAX_CUTTINGS = 4
};

/* Piece i is the characters [at[i], at[i + 1]), and is not empty. */
struct cutting {
    size_t at[MAX_FUZZY + 2];
};

/* Give from one to `most` different ways to cut. The first has the pieces that are guessed to be
 * rarest. The others are for an index, which knows better. */
size_t choose_cuttings(const struct fuzzy_string *string, unsigned edits, size_t most,
                       struct cutting cuttings[static MAX_CUTTINGS]);

#endif
