/* Cutting a needle into terms: the words, or parts of words, that each of its occurrences has. */
#ifndef IDXGREP_INDEX_WORDS_TERMS_H
#define IDXGREP_INDEX_WORDS_TERMS_H

#include "index/needle.h"
#include "index/words/postings.h"

enum {
    MAX_TERMS = 24
};

/* Units [first, first + length) of a needle, with length <= WORD_MAX. */
struct term {
    size_t first;
    size_t length;
    bool starts_word;
    bool ends_word;
    unsigned promise; /* a guess at how many bits it tells; below 64 unless it starts a word */
};

/* The most promising terms, best first. Gives their number, which is 0 if there is no word. */
size_t cut_terms(const struct needle *needle, struct term terms[static MAX_TERMS]);

/* The heads that the term's word can have, in an occurrence of the needle. */
struct head_filter heads_of(const struct needle *needle, const struct term *term);

#endif
