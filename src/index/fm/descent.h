/* The kernels that take a set of rows down one edge of a wavelet tree. */
#ifndef IDXGREP_INDEX_FM_DESCENT_H
#define IDXGREP_INDEX_FM_DESCENT_H

#include "os/cpu.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Rows on their way from a node to one of its children. */
struct descent {
    const uint64_t *rows;
    const uint64_t *bits; /* the node's */
    size_t words;
    uint64_t flip; /* all ones for the child of the zeros */
    uint64_t *to;
    size_t position; /* in `to`, of the child's first row */
};

/* Add the rows that belong to the child. False if there are none. */
typedef bool descent_kernel(const struct descent *descent);

/* The kernel for `level`, which must not exceed cpu_level(). */
descent_kernel *descent_kernel_for(enum cpu_level level);

/* Touches the word after that of `position` too. */
static inline void add_bits(uint64_t *to, size_t position, uint64_t bits)
{
    to[position / 64] |= bits << position % 64;
    to[position / 64 + 1] |= bits >> 1 >> (63 - position % 64);
}

#endif
