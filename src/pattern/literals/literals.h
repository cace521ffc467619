/* Deriving from a syntax tree the literals that every match must hold. */
#ifndef IDXGREP_PATTERN_LITERALS_LITERALS_H
#define IDXGREP_PATTERN_LITERALS_LITERALS_H

#include "pattern/literals/needle_units.h"
#include "pattern/parse/syntax.h"

/* A zeroed one is ready to be filled. */
struct literals {
    struct query query; /* the first child of each AND is the one guessed to be rarest */
    double frequency;   /* a guess at the share of places in a text where the `screen` occurs */
    struct ARRAY_OF(struct needle) screen; /* every matching line holds one, unless QUERY_ANY */

    struct class_table table;
    struct ARRAY_OF(void *) blocks; /* the memory that all this points into */
    size_t block_left;
};

enum status literals_derive(struct literals *literals, const struct syntax *syntax);
void literals_free(struct literals *literals);

/* For other makers of a query: memory that lasts as long as it does, or NULL; and the last step,
 * which points its needles to `table` and collects the screen. */
void *literals_allocate(struct literals *literals, size_t count, size_t size);
enum status literals_settle(struct literals *literals);

#endif
