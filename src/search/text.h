/* Text that can be read at any offset, by any thread. */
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
static inline enum status text_read(const struct text *text, uint64_t offset, uint8_t *into,
                                    size_t length, size_t *got)
{
    uint64_t left = offset < text->length ? text->length - offset : 0;
    enum status status = file_read_at(text->fd, text->base + offset, into,
                                      length < left ? length : (size_t)left, got);
    atomic_fetch_add_explicit(text->bytes_read, *got, memory_order_relaxed);
    return status;
}

#endif
