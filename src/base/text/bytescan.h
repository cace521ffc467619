/* Vector kernels that count bytes. They read only the bytes that they are given. */
#ifndef IDXGREP_BASE_TEXT_BYTESCAN_H
#define IDXGREP_BASE_TEXT_BYTESCAN_H

#include "os/cpu.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct byte_census {
    size_t count;  /* how often the byte occurs */
    bool has_zero; /* whether a NUL occurs */
    bool has_cr_or_escape;
};

typedef struct byte_census census_kernel(const uint8_t *bytes, size_t length, uint8_t byte);

/* The kernel for `level`, which must not exceed cpu_level(). */
census_kernel *census_kernel_for(enum cpu_level level);

/* One pass gives a block's line count and says whether it is binary or has odd controls. */
struct byte_census take_census(const uint8_t *bytes, size_t length, uint8_t byte);

static inline size_t count_byte(const uint8_t *bytes, size_t length, uint8_t byte)
{
    return take_census(bytes, length, byte).count;
}

#endif
