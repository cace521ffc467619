/* The words in order, for terms that start one. It takes two pages to find those here, where
 * backward search takes two for each byte.
 *
 * Words come in groups, each of which starts with their keys and goes on with their postings. A key
 * is a word with its separator or, for a rare word, enough of that to tell it from the others. So
 * no key starts another. docs/format-words.md gives the bytes. */
#ifndef IDXGREP_INDEX_WORDS_DICTIONARY_H
#define IDXGREP_INDEX_WORDS_DICTIONARY_H

#include "index/bwt/backward_search.h"
#include "index/words/split.h"
#include "succinct/packed.h"

enum {
    GROUP_WORDS = 32,
    LONGEST_KEY = WORD_MAX + 1,
    MOST_SHARED = 9, /* bytes that a key takes from the one before; no key has a byte so low */

    /* Each group has a fence: the start of its first key, padded with zeros, and its offset. */
    FENCE_KEY = 12,
    FENCE_SIZE = FENCE_KEY + 4,
    TOP_FENCE_GAP = 64, /* the keys of fences so far apart are repeated beside the root */
};

struct dictionary {
    struct page_reader *in; /* set by dictionary_load */
    uint64_t groups;        /* the offsets of the first group, */
    uint64_t fences;        /* of the fences, with one for the end of the last group, */
    uint64_t top_fences;    /* and of those that are repeated */
    uint32_t word_count;
};

void dictionary_save(struct page_writer *out, const struct dictionary *dictionary);
struct dictionary dictionary_load(struct record_reader *record);

static inline uint32_t group_count(const struct dictionary *dictionary)
{
    return (uint32_t)divide_up(dictionary->word_count, GROUP_WORDS);
}

/* Takes 0 <= group <= group_count. */
static inline uint64_t group_offset(const struct dictionary *dictionary, uint32_t group)
{
    uint64_t fence = dictionary->fences + (uint64_t)group * FENCE_SIZE;
    return dictionary->groups + page_u32(dictionary->in, fence + FENCE_KEY);
}

/* Add to *words the ranges of the words that start with `needle`, and perhaps a few that do not.
 * None of its spellings is longer than LONGEST_KEY. Fails as meter_charge does. */
enum status dictionary_find(const struct dictionary *dictionary, const struct needle *needle,
                            struct meter *meter, struct row_ranges *words);

#endif
