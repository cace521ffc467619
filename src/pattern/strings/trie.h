/* A path-compressed trie: which keys start at a given place, in time that grows with their length
 * and not with their number. */
#ifndef IDXGREP_PATTERN_STRINGS_TRIE_H
#define IDXGREP_PATTERN_STRINGS_TRIE_H

#include "pattern/pattern.h"
#include "pattern/strings/keys.h"

struct trie {
    struct trie_node *nodes; /* the root comes first; siblings are adjacent */
    uint8_t *branches;       /* for each node but the root, the first byte of its label */
};

/* How far down the trie a text has led. Starts zeroed. */
struct trie_walk {
    uint32_t node;
    uint32_t depth;
    bool ended;
    uint64_t spent_ns; /* roughly, and at most */
};

/* Sorts keys->list. *trie is to be freed even after a failure. */
enum status trie_build(struct trie *trie, struct keys *keys);
void trie_free(struct trie *trie);

/* Walk on to the next longer group of equal keys that start the folded text, if there is one. */
bool trie_next(const struct trie *trie, const struct keys *keys, struct span text,
               struct trie_walk *walk, struct key_range *found);

#endif
