#include "search/scan/text.h"
#include "os/file.h"

#include <unistd.h>

enum status text_read(const struct text *text, uint64_t offset, uint8_t *into, size_t length,
                      size_t *got)
{
    uint64_t left = offset < text->length ? text->length - offset : 0;
    length = (size_t)MIN(length, left);
    enum status status;
    if (text->reader) {
        status = text_reader_read(text->reader, offset, into, length);
        *got = status == STATUS_OK ? length : 0;
    } else {
        status = file_read_at(text->fd, text->base + offset, into, length, got);
    }
    atomic_fetch_add_explicit(&text->tally->text_bytes, *got, memory_order_relaxed);
    return status;
}

enum status text_find_nul(const struct text *text, uint64_t begin, uint64_t end, uint64_t *nul)
{
    *nul = NO_OFFSET;
    for (size_t got = 1; begin < end && got > 0 && *nul == NO_OFFSET; begin += got) {
        uint8_t bytes[16 * KIB];
        TRY(text_read(text, begin, bytes, (size_t)MIN(end - begin, sizeof bytes), &got));
        const uint8_t *found = memchr(bytes, 0, got);
        if (found)
            *nul = begin + (uint64_t)(found - bytes);
    }
    return STATUS_OK;
}

void text_next_hole(const struct text *text, uint64_t offset, uint64_t *begin, uint64_t *end)
{
    *begin = *end = UINT64_MAX;
    /* The place of standard input matters to whoever reads it next. */
    off_t place = lseek(text->fd, 0, SEEK_CUR);
    off_t hole = os_seek_hole(text->fd, (off_t)(text->base + offset));
    off_t data = hole < 0 ? -1 : os_seek_data(text->fd, hole);
    if (hole >= 0 && data < 0 && errno == ENXIO)
        data = lseek(text->fd, 0, SEEK_END);
    lseek(text->fd, place, SEEK_SET);
    if (hole >= 0 && data > hole) {
        *begin = (uint64_t)hole - text->base;
        *end = (uint64_t)data - text->base;
    }
}

const struct text *text_share(const struct text *text, unsigned worker, struct text_share *share)
{
    if (share->text.tally)
        return &share->text;
    share->text = *text;
    share->text.tally = &share->tally;
    if (text->reader) {
        text_reader_init(&share->reader, text->reader->map);
        share->text.reader = &share->reader;
    } else if (worker > 0 && (share->text.fd = os_reopen(text->fd)) < 0) {
        share->text.fd = text->fd;
    }
    return &share->text;
}

void text_unshare(const struct text *text, struct text_share *share)
{
    if (share->text.reader)
        text->tally->index_bytes += text_reader_finish(&share->reader);
    if (share->text.tally && share->text.fd != text->fd)
        file_close(&share->text.fd);
    text->tally->text_bytes += share->tally.text_bytes;
}
