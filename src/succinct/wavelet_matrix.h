/* A balanced wavelet tree over integers, read in place; packed.h has the conventions. Its levels
 * are laid out as in Claude and Navarro, "The wavelet matrix", so that it needs no pointers and a
 * step down is one rank. Seen as a grid, it has a point at (position, value) for each position. */
#ifndef IDXGREP_SUCCINCT_WAVELET_MATRIX_H
#define IDXGREP_SUCCINCT_WAVELET_MATRIX_H

#include "succinct/bit_vector.h"

enum {
    WAVELET_MAX_WIDTH = 31
};

struct wavelet_matrix {
    struct page_reader *in; /* set by wavelet_matrix_load */
    uint32_t length;
    uint32_t width;                              /* bits in a value */
    struct bit_vector levels[WAVELET_MAX_WIDTH]; /* the highest bit first */
};

/* `values` has `length` elements of `size` bytes, 1 or 4, each below 2^31, and is left in
 * disorder. Up to as much memory again is used for a while; lack of it fails `out`. */
void wavelet_matrix_write(struct page_writer *out, void *values, size_t size, uint32_t length,
                          struct wavelet_matrix *matrix);

void wavelet_matrix_save(struct page_writer *out, const struct wavelet_matrix *matrix);
void wavelet_matrix_load(struct record_reader *record, struct wavelet_matrix *matrix);

/* Positions or ranks that are out of range count as damage. Values may be any. */

uint32_t wavelet_matrix_access(const struct wavelet_matrix *matrix, uint32_t position);

/* How often `value` occurs before `position`. */
uint32_t wavelet_matrix_rank(const struct wavelet_matrix *matrix, uint32_t value,
                             uint32_t position);

/* Where the occurrence of `value` is that has `rank` others before it. */
uint32_t wavelet_matrix_select(const struct wavelet_matrix *matrix, uint32_t value, uint32_t rank);

/* Positions or values [begin, end). */
struct interval {
    uint32_t begin;
    uint32_t end;
};

/* The value that would be at `rank`, from 0, if those at the positions were sorted. */
uint32_t wavelet_matrix_quantile(const struct wavelet_matrix *matrix, struct interval positions,
                                 uint32_t rank);

/* The number of points in a rectangle. */
uint32_t wavelet_matrix_count(const struct wavelet_matrix *matrix, struct interval positions,
                              struct interval values);

/* Told that `value` occurs `count` times in a rectangle. Anything but STATUS_OK ends the report. */
typedef enum status point_visitor(void *context, uint32_t value, uint32_t count);

/* Visit the values in a rectangle, in rising order. Gives the visitor's or the reader's failure. */
enum status wavelet_matrix_report(const struct wavelet_matrix *matrix, struct interval positions,
                                  struct interval values, point_visitor *visit, void *context);

#endif
