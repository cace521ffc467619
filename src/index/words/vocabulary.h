/* Which words hold a term: by the dictionary if it starts them, and otherwise by backward search in
 * the FM-index of the vocabulary.
 *
 * The rows that start with WORD_SEPARATOR are the words in order, so that index needs no samples:
 * any row gets there by stepping back (as in Ferragina and Venturini, "The compressed permuterm
 * index"). */
#ifndef IDXGREP_INDEX_WORDS_VOCABULARY_H
#define IDXGREP_INDEX_WORDS_VOCABULARY_H

#include "index/fm/row_sets.h"
#include "index/words/terms.h"

enum {
    FIRST_WORD_ROW = 2 /* the empty suffix and the last separator come first */
};

struct vocabulary {
    struct dictionary dictionary;
    uint64_t fm_root;
    uint32_t length;
    struct index *fm;            /* NULL until vocabulary_open */
    struct row_stepper *stepper; /* NULL until a shape needs it */
};

/* Open the FM-index, unless it is open. Most terms do without. */
enum status vocabulary_open(struct vocabulary *vocabulary);
void vocabulary_close(struct vocabulary *vocabulary);

/* Where a term is in the vocabulary. */
struct term_hits {
    struct row_ranges ranges; /* of words if the term starts them, and otherwise of rows */
    uint64_t cost;            /* of going on to the chunks */
};

/* A guess at what finding the term and its chunks costs. */
uint64_t term_cost(const struct vocabulary *vocabulary, const struct term *term);

/* *hits starts zeroed, and the caller frees its ranges. Fails as meter_charge does. */
enum status vocabulary_find(struct vocabulary *vocabulary, const struct needle *needle,
                            const struct term *term, struct meter *meter, struct term_hits *hits);

/* Pass the words of the hits to postings_unite, and fail or stop as that does. Uses them up. */
enum status vocabulary_unite(const struct vocabulary *vocabulary, const struct term *term,
                             struct term_hits *hits, const struct postings_query *query);

#endif
