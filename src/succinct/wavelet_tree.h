/* A Huffman-shaped wavelet tree within a page (Grossi, Gupta and Vitter, "High-order
 * entropy-compressed text indexes").
 *
 * The distinct symbols are numbered from 0 in the level order of their nodes: those are `slots`. */
#ifndef IDXGREP_SUCCINCT_WAVELET_TREE_H
#define IDXGREP_SUCCINCT_WAVELET_TREE_H

#include "succinct/folded_bits.h"

enum {
    WAVELET_SYMBOLS = 257, /* the bytes and a sentinel */
    WAVELET_SYMBOL_BITS = 9,
    WAVELET_NODES = 2 * WAVELET_SYMBOLS - 1,
    WAVELET_MAX_LENGTH = UINT16_MAX,
    WAVELET_LENGTH_BITS = 20, /* of the field that says how many bits the nodes have */
};

struct wavelet_node {
    uint32_t start;       /* of its bits */
    uint32_t ones_before; /* those bits */
    uint16_t length;
    uint16_t parent;
    uint16_t child; /* for a 0 bit; the one for a 1 bit follows. 0 if there are none */
    uint16_t slot;  /* if there are no children */
};

struct wavelet_slot {
    uint16_t symbol;
    uint16_t count;
    uint16_t node;
};

struct wavelet_tree {
    struct folded_bits bits;
    uint32_t slot_count;
    struct wavelet_slot slots[WAVELET_SYMBOLS];
    struct wavelet_node nodes[WAVELET_NODES];
};

/* Occurrences [begin, end) of a slot's symbol, counted from its first. */
struct wavelet_part {
    uint16_t slot;
    uint16_t begin;
    uint16_t end;
};

/* Open a tree of `length` <= WAVELET_MAX_LENGTH symbols. It must not be used if in->failed is set
 * afterwards. Otherwise it is the tree of some sequence, whatever the page holds. */
void wavelet_open(struct wavelet_tree *tree, struct bit_reader *in, uint32_t length);

/* The slot of `symbol`, or slot_count if it has none. */
uint32_t wavelet_find(const struct wavelet_tree *tree, uint32_t symbol);

/* How often the slot's symbol occurs before `position` <= length. */
uint32_t wavelet_rank(const struct wavelet_tree *tree, uint32_t slot, uint32_t position);

/* Split the positions [begin, end), with begin < end <= length, by symbol. Gives the number of
 * parts, which is at least 1 and at most the smaller of end - begin and WAVELET_SYMBOLS. */
uint32_t wavelet_split(const struct wavelet_tree *tree, uint32_t begin, uint32_t end,
                       struct wavelet_part *parts);

/* Store, for every position, bases[its slot] + its rank among that slot's positions. */
void wavelet_decode(const struct wavelet_tree *tree, const uint32_t *bases, uint32_t *into);

struct wavelet_run {
    uint16_t symbol;
    uint16_t length; /* at least 1 */
};

/* Working space for wavelet_write, and the slots of the tree that it wrote last. */
struct wavelet_builder {
    uint32_t slot_count;
    struct wavelet_slot slots[WAVELET_SYMBOLS];
    /* A Huffman code is no longer on average than a code of fixed length. */
    uint64_t plain[WAVELET_MAX_LENGTH * WAVELET_SYMBOL_BITS / 64 + 2];
};

/* Write the tree of a sequence of 1 to WAVELET_MAX_LENGTH symbols, given as runs. */
void wavelet_write(struct bit_writer *out, struct wavelet_builder *builder,
                   const struct wavelet_run *runs, uint32_t run_count);

#endif
