/* Text that can be read at any offset: all that the scanner knows of where text comes from. */
#ifndef IDXGREP_SEARCH_SCAN_TEXT_H
#define IDXGREP_SEARCH_SCAN_TEXT_H

#include "base/file.h"
#include "sidecar/read/text_reader.h"

#include <stdatomic.h>

struct tally {
    atomic_uint_fast64_t text_bytes;
    atomic_uint_fast64_t index_bytes;
};

/* Part of a file, which any thread may read; or a sidecar's copy, which is for one at a time. */
struct text {
    int fd;
    uint64_t base;              /* where in the file it starts */
    struct text_reader *reader; /* NULL, unless it is a copy */
    uint64_t length;
    bool is_sparse; /* the file may have holes */
    struct tally *tally;
};

/* *got falls short only at the end of the text, or if the file has shrunk. */
enum status text_read(const struct text *text, uint64_t offset, uint8_t *into, size_t length,
                      size_t *got);

/* The offset of the first NUL in bytes [begin, end), or NO_OFFSET. */
enum status text_find_nul(const struct text *text, uint64_t begin, uint64_t end, uint64_t *nul);

/* The first hole that ends after `offset`, or as much of it as lies from there on. Without one,
 * both ends are UINT64_MAX. */
void text_next_hole(const struct text *text, uint64_t offset, uint64_t *begin, uint64_t *end);

/* A worker's own way to the same text. Threads that read through one open file fight over the
 * kernel's counters for it. A zeroed share is unused. */
struct text_share {
    _Alignas(64) struct text text;
    struct tally tally;
    struct text_reader reader;
};

/* Sets the share up, if it is not yet. Cannot fail. */
const struct text *text_share(const struct text *text, unsigned worker, struct text_share *share);
void text_unshare(const struct text *text, struct text_share *share);

#endif
