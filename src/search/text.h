/* Text that can be read at any offset. */
#ifndef IDXGREP_SEARCH_TEXT_H
#define IDXGREP_SEARCH_TEXT_H

#include "base/file.h"

#include <stdatomic.h>

struct text {
    int fd;
    uint64_t base; /* where in the file it starts */
    uint64_t length;
    atomic_uint_fast64_t *bytes_read;
};

/* *got falls short only at the end of the text, or if the file has shrunk. */
enum status text_read(const struct text *text, uint64_t offset, uint8_t *into, size_t length,
                      size_t *got);

/* Another thread's way to the same text. Threads that read through one open file fight over the
 * kernel's counters for it, which makes small reads half as fast. A zeroed share is unused. */
struct text_share {
    _Alignas(64) struct text text;
    atomic_uint_fast64_t bytes_read;
};

/* Sets the share up, if it is not yet. Cannot fail. */
const struct text *text_share(const struct text *text, struct text_share *share);
void text_unshare(const struct text *text, struct text_share *share);

#endif
