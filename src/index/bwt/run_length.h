/* The run-length BWT that `rlfm` and `r` share (Mäkinen and Navarro, "Run-length FM-index").
 * succinct/packed.h has the conventions.
 *
 * A run steps back to neighbouring rows, its image. The images are in the order of the runs'
 * symbols, and are numbered in that order. */
#ifndef IDXGREP_INDEX_BWT_RUN_LENGTH_H
#define IDXGREP_INDEX_BWT_RUN_LENGTH_H

#include "index/bwt/column.h"
#include "index/bwt/samples.h"
#include "succinct/elias_fano.h"

enum {
    /* For index_type.build_memory: the suffixes, the BWT, and three bits for each row. */
    RUN_BUILD_MEMORY = 64 + 16 + 6 + 1,
};

struct run_length {
    struct bwt_column heads;  /* S: each run's symbol */
    struct elias_fano starts; /* B: each run's first row */
    struct elias_fano images; /* B': each image's first row */
    uint32_t rows;
};

/* What both types' open indexes begin with. */
struct run_index {
    struct sampled_index sampled;
    struct run_length bwt;
};

/* B and B' as plain bits, one for each row. */
struct run_bits {
    uint64_t *starts;
    uint64_t *images;
};

/* The places of the `count` ones among `length` bits. */
struct elias_fano write_ones(struct page_writer *out, const uint64_t *words, uint32_t length,
                             uint32_t count);

/* *bits starts zeroed, and the caller large_frees both parts, even after a failure. */
enum status run_length_write(struct index_source *source, struct page_writer *out,
                             struct run_length *bwt, struct run_bits *bits);
void run_length_save(struct page_writer *out, const struct run_length *bwt);
void run_length_load(struct record_reader *record, uint32_t text_length, struct run_length *bwt);

/* The rest take a run_index. */

#define RUN_NO_IMAGE UINT32_MAX

/* bwt_ops.prepend. If rows are left, *image is the one that they end with. It is
 * RUN_NO_IMAGE instead if they end where the old last row steps back to, unless the old range
 * held every row. */
enum status run_prepend_noting_image(struct index *index, uint8_t symbol, struct row_range *rows,
                                     uint32_t *image);
enum status run_prepend(struct index *index, uint8_t symbol, struct row_range *rows);

/* For bwt_ops. */
enum status run_step_back(struct index *index, struct row_range rows, struct bwt_piece *piece);
enum status run_map_rows(struct index *index, uint32_t *previous, uint32_t firsts[static 257]);

#endif
