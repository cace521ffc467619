/* Moving a set of NFA nodes over one character. A set is a sorted list of ranges of nodes, so that
 * a chain of any length moves in one go. It holds only the nodes that a character has led to: what
 * follows from them depends on the next character, and is worked out when that is known. */
#ifndef IDXGREP_PATTERN_DFA_SUBSET_H
#define IDXGREP_PATTERN_DFA_SUBSET_H

#include "pattern/dfa/nfa.h"

/* Nodes `first` to `last`, both included. */
static inline uint64_t node_range(uint32_t first, uint32_t last)
{
    return (uint64_t)first << 32 | last;
}

/* The working memory of one thread, and the move that it is making. */
struct subset_move {
    const struct nfa *nfa;
    uint64_t *words;    /* one for the caller's use, then the ranges that have been reached */
    size_t range_count; /* of those */
    bool accepts;       /* a match ends just before the character */

    struct traits ahead;
    uint32_t contexts;
    uint32_t *visits; /* for each node, the number of the last move that saw it */
    uint32_t number;  /* of this move */
    uint32_t *stack;
};

/* *move must be freed even on failure. */
enum status subset_init(struct subset_move *move, const struct nfa *nfa);
void subset_free(struct subset_move *move);

/* Whether matches can start only at the edge of the line that is read first. */
bool subset_is_anchored(struct subset_move *move);

/* A move is a beginning, any number of ranges to move from, and an end, which sorts the result.
 * The ranges must not overlap, except that the last may be any one node. */
void subset_begin(struct subset_move *move, enum side behind, struct traits ahead);
void subset_add(struct subset_move *move, uint64_t range);
void subset_end(struct subset_move *move);

/* Whether a move that has ended reached the node. */
bool subset_has(const struct subset_move *move, uint32_t node);

#endif
