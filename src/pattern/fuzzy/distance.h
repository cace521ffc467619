/* Finding the parts of a line that are within a few edits of a string. An edit is the insertion,
 * deletion or substitution of one character. */
#ifndef IDXGREP_PATTERN_FUZZY_DISTANCE_H
#define IDXGREP_PATTERN_FUZZY_DISTANCE_H

#include "pattern/parse/characters.h"

/* One place in a string: the characters that stand for it at no cost. */
struct fuzzy_character {
    uint32_t count;
    uint32_t variants[MAX_CASE_VARIANTS];
};

struct fuzzy_string {
    const struct fuzzy_character *characters;
    size_t length; /* more than the edits that are allowed */
};

/* One thread's working memory. Set `options`, and zero the rest. */
struct aligner {
    const struct pattern_options *options;

    const struct fuzzy_string *masked; /* the string that `masks` is for */
    bool masks_are_exact;
    uint64_t masks[256];

    struct cell *column;
    size_t column_size;
};

void aligner_free(struct aligner *aligner);

/* In both, `line` stops short of its line end, and a part has to obey -w and -x. It must lie in
 * `window`, which is whole characters of the line. */

enum status aligner_has_part(struct aligner *aligner, const struct fuzzy_string *string,
                             struct span line, struct span window, bool *found);

/* Of those parts, take the one that ends first. Then prefer to it any
 * that overlaps it and is closer, or starts with it and is as close but longer. part->begin is NULL
 * if there is none. */
enum status aligner_find_part(struct aligner *aligner, const struct fuzzy_string *string,
                              struct span line, struct span window, struct span *part);

#endif
