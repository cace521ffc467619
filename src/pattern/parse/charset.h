/* Sets of characters: bracket expressions and their like. A named class is asked about one
 * character at a time, because listing one under UTF-8 takes longer than most searches. */
#ifndef IDXGREP_PATTERN_PARSE_CHARSET_H
#define IDXGREP_PATTERN_PARSE_CHARSET_H

#include "base/array.h"
#include "pattern/parse/characters.h"
#include "pattern/parse/collation.h"

struct char_range {
    uint32_t first;
    uint32_t last;
};

/* A zeroed set is empty. No set has a stray byte, but for a class of bytes. */
struct charset {
    struct ARRAY_OF(struct char_range) ranges; /* in any order */
    unsigned classes;                          /* bits from charset_class_named */
    bool ignore_case;                          /* a character is in if any case variant is */
    bool negated;                              /* applied last */
    struct collation *collation;               /* if not NULL, it alone says what is in */
    struct class *class;                       /* likewise, in ripgrep's patterns */
    struct span bracket;  /* the text of a bracket expression; only while compiling */
    bool has_digit_range; /* which no collation has been asked about; see digit_ranges.h */
};

/* The bit for a name such as "alpha", or 0. */
unsigned charset_class_named(const char *name, size_t length);

bool charset_has(const struct charset *set, uint32_t character, bool utf8);

/* List the members, each once, and give their number; or give more than `most`. */
size_t charset_list(const struct charset *set, bool utf8, uint32_t *members, size_t most);

#endif
