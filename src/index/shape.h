/* What an index of words can be asked to find besides a needle: a string that is known only by the
 * kinds of its bytes, such as twelve capitals and then six small letters. */
#ifndef IDXGREP_INDEX_SHAPE_H
#define IDXGREP_INDEX_SHAPE_H

#include "index/byte_set.h"

enum {
    SHAPE_MAX_RUNS = 32,
    SHAPE_UNBOUNDED = UINT16_MAX,
};

/* From `least` to `most` bytes of a set. */
struct shape_run {
    struct byte_set bytes;
    uint16_t least;
    uint16_t most; /* or SHAPE_UNBOUNDED */
};

/* A text has the shape if it has the runs one after another, or any one of `others`.
 *
 * The runs lie inside one word, as words/split.h has it: their bytes are all BYTE_LETTER, or all
 * BYTE_PUNCTUATION and at least LEAST_PUNCTUATION. The first and the last have 1 <= least == most.
 * `others` are from 0x80 up. They stand for the characters of a class that its run leaves out. */
struct word_shape {
    struct byte_set others;
    size_t run_count; /* 1 to SHAPE_MAX_RUNS */
    const struct shape_run *runs;
};

#endif
