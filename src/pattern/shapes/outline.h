/* A subtree whose matches lie inside one word, seen as a single run of a shape. */
#ifndef IDXGREP_PATTERN_SHAPES_OUTLINE_H
#define IDXGREP_PATTERN_SHAPES_OUTLINE_H

#include "index/shape.h"
#include "pattern/parse/syntax.h"

/* Each match is a string that the run describes, or else has one of `others`.
 * A zeroed one is that of the empty string. */
struct outline {
    struct shape_run run;
    struct byte_set others;
    unsigned kinds; /* of the run's bytes: BYTE_LETTER, BYTE_PUNCTUATION or none */
};

struct outliner {
    const struct syntax *syntax;
    unsigned nodes_left; /* to be looked at; it bounds both the time and the recursion */
};

/* False if a match may reach beyond a word, or the outliner has no nodes left. */
bool outline_of(struct outliner *outliner, uint32_t number, struct outline *outline);

/* That of `least` to `most` matches, where `most` may be REPEAT_UNBOUNDED. */
struct outline outline_repeated(struct outline outline, unsigned least, unsigned most);

#endif
