/* A bit vector within a page, in which each byte of eight equal bits is folded to one bit.
 * On the long runs of a BWT's wavelet tree that nearly halves the size, and rank stays quick. */
#ifndef IDXGREP_SUCCINCT_FOLDED_BITS_H
#define IDXGREP_SUCCINCT_FOLDED_BITS_H

#include "succinct/bit_page.h"

struct folded_bits {
    const struct bit_page *page;
    uint32_t length;
    uint32_t kinds;    /* where in the page: a bit for each byte, set if it is mixed */
    uint32_t fills;    /* a bit for each uniform byte */
    uint32_t literals; /* the mixed bytes */
    uint32_t kinds_rank, fills_rank, literals_rank; /* the page's ones before each of those */
};

/* Write the first `length` bits of `plain`, whose last byte must be padded with zeros. */
void folded_write(struct bit_writer *out, const uint8_t *plain, uint32_t length);

/* The vector must not be used if in->failed is set afterwards. */
void folded_open(struct folded_bits *bits, struct bit_reader *in, uint32_t length);

/* The ones before `position` <= bits->length. */
uint32_t folded_rank(const struct folded_bits *bits, uint32_t position);

/* Recover the plain form, (length + 7) / 8 bytes. That is at most BIT_PAGE_BITS of them. */
void folded_expand(const struct folded_bits *bits, uint8_t *plain);

#endif
