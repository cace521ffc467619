/* The Burrows-Wheeler transform, as the `fm`, `fm-flat`, `rlfm` and `r` types build and walk it.
 *
 * A text of n bytes has n + 1 rows: its sorted suffixes, of which row 0 is the empty one. A row's
 * symbol is the byte before its suffix. The row of the whole text has BWT_END instead, which sorts
 * first and is a run of its own. To step back from a row is to apply the LF mapping. */
#ifndef IDXGREP_INDEX_BWT_BWT_H
#define IDXGREP_INDEX_BWT_BWT_H

#include "index/index.h"

enum {
    BWT_END = 256,
};

/* Symbols in memory: those of the rows, or those of the runs. Exactly one is BWT_END. */
struct bwt_symbols {
    uint8_t *bytes; /* the length - 1 others, in order */
    uint32_t length;
    uint32_t end_at;
};

static inline uint32_t bwt_symbol(const struct bwt_symbols *symbols, uint32_t at)
{
    return at == symbols->end_at ? BWT_END : symbols->bytes[at - (at > symbols->end_at)];
}

/* Sort the suffixes if need be, and give every row's symbol. The caller large_frees the bytes. */
enum status bwt_gather(struct index_source *source, struct bwt_symbols *bwt);

uint32_t bwt_count_runs(const struct bwt_symbols *bwt);

/* For each value, 1 + the number of lesser bytes; and last, 1 + `count`. If the bytes are those of
 * the text, in any order, that is the first row to start with each value. */
void bwt_count_firsts(const uint8_t *bytes, uint32_t count, uint32_t firsts[static 257]);

/* For bwt_ops.map_rows: replace each row's symbol by the row that it steps back to. The result
 * is a permutation, whatever the symbols are. */
void bwt_map_symbols(uint32_t *symbols, uint32_t rows, uint32_t firsts[static 257]);

/* The number of runs, from a fixed sample of 65,536 pairs of neighbouring rows; exact for a text
 * no longer than that. The suffixes must be sorted. */
uint64_t estimate_runs(const struct index_source *source);

/* Neighbouring rows that have one symbol, and so step back to neighbouring rows. */
struct bwt_piece {
    uint32_t symbol;
    uint32_t length;   /* at least 1 */
    uint32_t previous; /* where the first of them steps back to */
};

/* Rows [begin, end) of the sorted suffixes: those that start with the pattern so far. */
struct row_range {
    uint32_t begin;
    uint32_t end;
};

/* What the code in this folder needs from a type. The functions fail only on damage. */
struct bwt_ops {
    /* Narrow *rows, which is not empty, to the suffixes preceded by `symbol`. The range may come
     * back empty, and never larger or out of bounds. */
    enum status (*prepend)(struct index *index, uint8_t symbol, struct row_range *rows);

    /* NULL, or what backward_find uses in place of `prepend`, to keep a value of the type's with
     * each range. It starts as 0, and ranges that are joined keep that of the last. */
    enum status (*prepend_with_toehold)(struct index *index, uint8_t symbol, struct row_range *rows,
                                        uint32_t *toehold);

    /* A piece that starts with rows.begin and lies within `rows`, which is not empty. */
    enum status (*step_back)(struct index *index, struct row_range rows, struct bwt_piece *piece);

    /* Store where each of the index->length + 1 rows steps back to, and `firsts` as from
     * bwt_count_firsts. */
    enum status (*map_rows)(struct index *index, uint32_t *previous, uint32_t firsts[static 257]);

    uint64_t step_cost;   /* of `prepend` or `step_back`, if its pages are not cached */
    uint64_t row_cost;    /* of each row to `map_rows` */
    uint64_t locate_cost; /* of finding the chunk of one row */
    /* NULL, or the locate_cost if it depends on the search having stopped at units[first]. */
    uint64_t (*locate_cost_at)(const struct needle *needle, size_t first);

    uint32_t suffix_gap;  /* text positions between suffix samples, or 0 if there are none */
    uint32_t inverse_gap; /* text positions between inverse samples */
};

#endif
