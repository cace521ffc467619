#include "search/text.h"

#include <fcntl.h>
#include <stdio.h>

enum status text_read(const struct text *text, uint64_t offset, uint8_t *into, size_t length,
                      size_t *got)
{
    uint64_t left = offset < text->length ? text->length - offset : 0;
    enum status status = file_read_at(text->fd, text->base + offset, into,
                                      length < left ? length : (size_t)left, got);
    atomic_fetch_add_explicit(text->bytes_read, *got, memory_order_relaxed);
    return status;
}

const struct text *text_share(const struct text *text, struct text_share *share)
{
    if (share->text.bytes_read)
        return &share->text;
    share->text = *text;
    share->text.bytes_read = &share->bytes_read;
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", text->fd);
    if (file_open(AT_FDCWD, self, O_RDONLY | O_NONBLOCK, &share->text.fd) != STATUS_OK)
        share->text.fd = text->fd;
    return &share->text;
}

void text_unshare(const struct text *text, struct text_share *share)
{
    if (share->text.bytes_read && share->text.fd != text->fd)
        file_close(&share->text.fd);
    *text->bytes_read += share->bytes_read;
}
