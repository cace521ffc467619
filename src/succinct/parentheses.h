/* The shape of a tree as balanced parentheses, read in place; packed.h has the conventions.
 * Closing ones are found through minima of the excess, as in Navarro and Sadakane, "Fully
 * functional static and dynamic succinct trees". Nodes are numbered in preorder, from 0. */
#ifndef IDXGREP_SUCCINCT_PARENTHESES_H
#define IDXGREP_SUCCINCT_PARENTHESES_H

#include "succinct/bit_vector.h"

struct parentheses {
    struct bit_vector bits; /* a one opens a node, and a zero closes it */
    struct packed minima;
};

/* Node `node`, with `depth` ancestors, opens at bit 2 * node - depth. `words` is as for
 * bit_vector_write, and has 2 * nodes >= 2 bits. Lack of memory fails `out`. */
struct parentheses parentheses_write(struct page_writer *out, const uint64_t *words,
                                     uint32_t nodes);

void parentheses_save(struct page_writer *out, const struct parentheses *tree);
struct parentheses parentheses_load(struct record_reader *record);

struct subtree {
    uint32_t begin; /* its nodes are [begin, end), and all are in the tree */
    uint32_t end;
    uint32_t depth; /* of the first of them */
};

/* A node that is out of range counts as damage, which gives an empty subtree. */
struct subtree parentheses_subtree(const struct parentheses *tree, uint32_t node);

#endif
