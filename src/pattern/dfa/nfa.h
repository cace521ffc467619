/* A syntax tree as a nondeterministic automaton over characters, after Thompson, "Regular
 * expression search algorithm" (1968). Counted repeats are written out. */
#ifndef IDXGREP_PATTERN_DFA_NFA_H
#define IDXGREP_PATTERN_DFA_NFA_H

#include "pattern/dfa/alphabet.h"

enum {
    NFA_NUMBER_BITS = 28
};

enum nfa_kind {
    NFA_CHARACTER, /* these three read a character: `value` */
    NFA_SET,       /* one of distinct set number `value` */
    NFA_ANY,       /* any but the line end, even a stray byte */
    NFA_ASSERTION, /* `value` has the nfa_context bits in which it holds */
    NFA_FORK,
    NFA_ACCEPT,
};

/* A chain is a run of nodes that read a character and differ only in `next`, which in all but the
 * lowest is the node just below. A repeat of one character is a chain. */
struct nfa_node {
    unsigned kind : 32 - NFA_NUMBER_BITS;
    unsigned chain_bottom : NFA_NUMBER_BITS; /* the node itself, if nothing else */
    uint32_t value;
    uint32_t next;   /* or NO_NODE */
    uint32_t bypass; /* NO_NODE, or a node that is reached from here on no condition */
};

struct nfa {
    struct ARRAY_OF(struct nfa_node) nodes;
    uint32_t start;
    bool is_reversed;
};

/* The bit for a place between the character that was read last and the one that comes next. */
static inline uint32_t nfa_context(enum side behind, enum side ahead)
{
    return 1U << (behind * SIDE_COUNT + ahead);
}

static inline bool node_reads(const struct nfa_node *node, const struct traits *ahead)
{
    if (ahead->side == SIDE_LINE_EDGE)
        return false;
    if (node->kind == NFA_CHARACTER)
        return node->value == ahead->character || node->value == ahead->part;
    return node->kind == NFA_ANY || (ahead->sets[node->value / 64] >> node->value % 64 & 1);
}

/* A symbol's traits as the NFA meets them, which may be from the right. */
static inline struct traits traits_ahead(const struct nfa *nfa, const struct classifier *classifier,
                                         uint32_t symbol)
{
    struct traits traits = symbol_traits(classifier, symbol);
    return nfa->is_reversed ? (struct traits){traits.character, traits.part, traits.far_side,
                                              traits.side, traits.sets}
                            : traits;
}

/* Build the automaton for the alphabet's tree; if `reversed`, one that reads text backwards.
 * *nfa starts zeroed, and must be freed even on failure. */
enum status nfa_build(struct nfa *nfa, const struct alphabet *alphabet, bool reversed);
void nfa_free(struct nfa *nfa);

#endif
