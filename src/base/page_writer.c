#include "base/pages.h"

#include "base/file.h"

#include <stdlib.h>

enum {
    BATCH_PAGES = 64
};

void page_writer_open(struct page_writer *out, int fd, uint64_t salt)
{
    *out = (struct page_writer){.fd = fd, .salt = salt, .batch_start = 1};
    out->first = malloc((size_t)(1 + BATCH_PAGES) * PAGE_STRIDE);
    if (out->first)
        out->batch = out->first + PAGE_STRIDE;
    else
        out->status = STATUS_NO_MEMORY;
}

/* Seal and write the `payload` bytes that `pages` holds, starting with page number `first`. */
static void emit(struct page_writer *out, uint8_t *pages, uint64_t first, size_t payload)
{
    size_t size = 0;
    for (uint64_t page = first; payload > 0; page++) {
        size_t length = MIN(payload, PAGE_PAYLOAD);
        store_u64(pages + size + length, page_checksum(pages + size, length, page, out->salt));
        size += length + 8;
        payload -= length;
    }
    out->status = file_write_at(out->fd, first * PAGE_STRIDE, pages, size);
}

static void emit_batch(struct page_writer *out)
{
    emit(out, out->batch, out->batch_start, out->offset - out->batch_start * PAGE_PAYLOAD);
    out->batch_start += BATCH_PAGES;
}

void page_write(struct page_writer *out, const void *bytes, size_t length)
{
    const uint8_t *from = bytes;
    while (length > 0 && out->status == STATUS_OK) {
        uint64_t page = out->offset / PAGE_PAYLOAD;
        size_t within = out->offset % PAGE_PAYLOAD;
        size_t count = MIN(length, PAGE_PAYLOAD - within);
        uint8_t *to = page ? out->batch + (page - out->batch_start) * PAGE_STRIDE : out->first;
        memcpy(to + within, from, count);
        from += count;
        length -= count;
        out->offset += count;
        if (out->offset == (out->batch_start + BATCH_PAGES) * PAGE_PAYLOAD)
            emit_batch(out);
    }
}

void page_write_u32(struct page_writer *out, uint32_t value)
{
    uint8_t bytes[4];
    store_u32(bytes, value);
    page_write(out, bytes, sizeof bytes);
}

void page_write_u64(struct page_writer *out, uint64_t value)
{
    uint8_t bytes[8];
    store_u64(bytes, value);
    page_write(out, bytes, sizeof bytes);
}

uint64_t page_align(struct page_writer *out, size_t alignment)
{
    static const uint8_t zeros[64];
    while (out->offset % alignment != 0 && out->status == STATUS_OK)
        page_write(out, zeros, MIN(sizeof zeros, alignment - out->offset % alignment));
    return out->offset;
}

void page_rewrite_start(struct page_writer *out, const void *bytes, size_t length)
{
    if (out->status == STATUS_OK)
        memcpy(out->first, bytes, length);
}

void page_writer_fail(struct page_writer *out, enum status status)
{
    if (out->status == STATUS_OK)
        out->status = status;
}

enum status page_writer_close(struct page_writer *out)
{
    if (out->status == STATUS_OK && out->offset > out->batch_start * PAGE_PAYLOAD)
        emit_batch(out);
    if (out->status == STATUS_OK)
        emit(out, out->first, 0, MIN(out->offset, PAGE_PAYLOAD));
    free(out->first);
    out->first = out->batch = NULL;
    return out->status;
}
