/* The labelled edges of the LZTrie, in the order of the RevLZTrie; packed.h has the conventions.
 *
 * A phrase's *row* is its rank among the phrases read backwards; row 0 is the empty phrase. Every
 * prefix of a phrase is a phrase, so rows are sorted by last byte and then by the parent's row.
 * Those pairs thus form one rising sequence, kept in Elias-Fano form at ten bits each, which leads
 * to a parent, to a child, and to the rows that end with a string. */
#ifndef IDXGREP_INDEX_LZ78_EDGES_H
#define IDXGREP_INDEX_LZ78_EDGES_H

#include "succinct/wavelet_matrix.h"

struct lz78_edges {
    uint64_t low;           /* the offset of the low byte of each parent */
    struct bit_vector high; /* has a one for each edge */
};

struct lz78_edge {
    uint32_t parent;
    uint8_t label;
};

/* Between lz78_edges_begin and lz78_edges_end nothing else may be written to `out`. */
struct lz78_edges_writer {
    struct packed_writer low;
    uint64_t *high;
    uint32_t count;
};

/* The edges into rows 1 to `count` are to follow, in order. Lack of memory fails `out`. */
struct lz78_edges_writer lz78_edges_begin(struct page_writer *out, uint32_t count);
void lz78_edges_push(struct lz78_edges_writer *writer, struct lz78_edge edge);
struct lz78_edges lz78_edges_end(struct lz78_edges_writer *writer);

void lz78_edges_save(struct page_writer *out, const struct lz78_edges *edges);
struct lz78_edges lz78_edges_load(struct record_reader *record);

/* The edge into `row`. Row 0, or one that is out of range, counts as damage. */
struct lz78_edge lz78_edge_into(const struct lz78_edges *edges, uint32_t row);

/* The row of a child, or 0 if there is none. */
uint32_t lz78_child(const struct lz78_edges *edges, uint32_t row, uint8_t label);

/* From the rows that end with a string to those that end with it and `label`. */
struct interval lz78_append(const struct lz78_edges *edges, struct interval rows, uint8_t label);

/* Fill in entries 1 to high.ones of both arrays. No parent is above high.ones. */
enum status lz78_edges_unpack(const struct lz78_edges *edges, uint32_t *parents, uint8_t *labels);

#endif
