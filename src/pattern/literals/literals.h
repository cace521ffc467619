/* Deriving from a syntax tree the literals that every match must hold. */
#ifndef IDXGREP_PATTERN_LITERALS_LITERALS_H
#define IDXGREP_PATTERN_LITERALS_LITERALS_H

#include "pattern/literals/needle_units.h"
#include "pattern/parse/syntax.h"

/* A zeroed one is ready to be filled. */
struct literals {
    bool cross_lines;   /* set beforehand to let needles hold line ends, which no index takes */
    struct query query; /* the first child of each AND is the one guessed to be rarest */
    double frequency;   /* a guess at the share of places in a text where the `prefilter` occurs */
    struct ARRAY_OF(struct needle) prefilter; /* every matching line holds one, unless QUERY_ANY */

    /* From literals_derive. Every match starts with one of these, which may be empty and lack their
     * `classes`. If they are whole they are what the tree matches, were its assertions to hold,
     * in the order that it prefers them, were its repeats greedy. */
    const struct needle *starts;
    size_t start_count;
    bool starts_are_whole;

    struct class_table table;
    struct ARRAY_OF(void *) blocks; /* the memory that all this points into */
    size_t block_left;
};

enum status literals_derive(struct literals *literals, const struct syntax *syntax);
void literals_free(struct literals *literals);

/* Derive instead what a line of a multibyte locale holds if, as UTF-8, it satisfies `recoded`. */
enum status literals_respell(struct literals *literals, const struct query *recoded);

/* For both: memory that lasts as long as the query, or NULL; and the last step, which points the
 * query's needles to `table` and collects the prefilter. */
void *literals_allocate(struct literals *literals, size_t count, size_t size);
void *literals_copy(struct literals *literals, const void *items, size_t count, size_t size);
enum status literals_finish(struct literals *literals);

#endif
