#include "search/scan/text.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum status text_read(const struct text *text, uint64_t offset, uint8_t *into, size_t length,
                      size_t *got)
{
    uint64_t left = offset < text->length ? text->length - offset : 0;
    length = (size_t)MIN(length, left);
    enum status status;
    if (text->recall) {
        status = recall_read(text->recall, offset, into, length);
        *got = status == STATUS_OK ? length : 0;
    } else {
        status = file_read_at(text->fd, text->base + offset, into, length, got);
    }
    atomic_fetch_add_explicit(&text->tally->text_bytes, *got, memory_order_relaxed);
    return status;
}

void text_next_hole(const struct text *text, uint64_t offset, uint64_t *begin, uint64_t *end)
{
    *begin = *end = UINT64_MAX;
    /* The place of standard input matters to whoever reads it next. */
    off_t place = lseek(text->fd, 0, SEEK_CUR);
    off_t hole = lseek(text->fd, (off_t)(text->base + offset), SEEK_HOLE);
    off_t data = hole < 0 ? -1 : lseek(text->fd, hole, SEEK_DATA);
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
    if (text->recall) {
        recall_init(&share->recall, text->recall->map);
        share->text.recall = &share->recall;
    } else if (worker > 0) {
        char self[32];
        snprintf(self, sizeof self, "/proc/self/fd/%d", text->fd);
        if (file_open(AT_FDCWD, self, O_RDONLY | O_NONBLOCK, &share->text.fd) != STATUS_OK)
            share->text.fd = text->fd;
    }
    return &share->text;
}

void text_unshare(const struct text *text, struct text_share *share)
{
    if (share->text.recall)
        text->tally->index_bytes += recall_finish(&share->recall);
    if (share->text.tally && share->text.fd != text->fd)
        file_close(&share->text.fd);
    text->tally->text_bytes += share->tally.text_bytes;
}
