#include "base/pages.h"

#include "base/file.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    /* Fresh memory costs a fault, which is as dear as a few reads. So the cache starts this small,
     * and earns a frame only when that many pages have had to be read again. */
    FIRST_FRAMES = 4,
    REREADS_PER_FRAME = 3,
    /* Likewise most slots stay untouched until one file has had this many misses. */
    FIRST_SLOTS = 1024,
    MISSES_TO_WIDEN = FIRST_SLOTS / 8,
    SLOTS = 8192,
    RUN_PAGES = 16,
};

struct frame {
    uint64_t page;
    size_t length; /* 0 while the frame is empty */
    uint8_t bytes[PAGE_STRIDE + PAGE_SLACK];
};

struct page_cache {
    size_t rereads;
    size_t misses; /* in this file */
    size_t frames_made;
    size_t slot_mask;      /* the slots in use, less 1 */
    size_t hand;           /* the next frame to be replaced */
    uint16_t slots[SLOTS]; /* by page number: 1 + the frame that last held such a page */
    uint8_t joined[PAGE_STRIDE + PAGE_SLACK]; /* a view that straddles two pages */
    struct frame *frames[];
};

static const uint8_t zeros[PAGE_STRIDE + PAGE_SLACK];

void page_reader_init(struct page_reader *in, size_t cache_bytes)
{
    size_t capacity = MIN(cache_bytes / PAGE_STRIDE, SLOTS);
    *in = (struct page_reader){.fd = -1, .capacity = MAX(capacity, FIRST_FRAMES)};
}

static void clear_slots(struct page_cache *cache, size_t count)
{
    memset(cache->slots, 0, count * sizeof *cache->slots);
    cache->slot_mask = count - 1;
    cache->hand = cache->misses = 0;
}

void page_reader_attach(struct page_reader *in, int fd, uint64_t file_size)
{
    uint64_t rest = file_size % PAGE_STRIDE;
    in->status = STATUS_OK;
    in->fd = fd;
    in->length = file_size / PAGE_STRIDE * PAGE_PAYLOAD + (rest > 8 ? rest - 8 : 0);
    in->salt = 0;
    in->last_length = 0;
    if (rest > 0 && rest <= 8)
        in->status = STATUS_DAMAGED;
    if (in->cache)
        clear_slots(in->cache, in->cache->slot_mask + 1);
}

void page_reader_free(struct page_reader *in)
{
    for (size_t i = 0; in->cache && i < in->cache->frames_made; i++)
        free(in->cache->frames[i]);
    free(in->cache);
    large_free(in->whole);
    in->cache = NULL;
    in->whole = NULL;
    in->last_length = 0;
}

static enum status fail(struct page_reader *in, enum status status)
{
    if (in->status == STATUS_OK)
        in->status = status;
    in->last_length = 0;
    return in->status;
}

enum status page_damaged(struct page_reader *in)
{
    return fail(in, STATUS_DAMAGED);
}

bool page_holds(struct page_reader *in, uint64_t offset, uint64_t count, size_t size)
{
    uint64_t length;
    if (offset > in->length || __builtin_mul_overflow(count, size, &length) ||
        length > in->length - offset)
        page_damaged(in);
    return in->status == STATUS_OK;
}

static size_t payload_of(const struct page_reader *in, uint64_t page)
{
    return (size_t)MIN(in->length - page * PAGE_PAYLOAD, PAGE_PAYLOAD);
}

/* Read and verify `count` pages, all within the file, laid out as on disk. */
static enum status fetch(struct page_reader *in, uint64_t first, size_t count, uint8_t *into)
{
    size_t size = (count - 1) * PAGE_STRIDE + payload_of(in, first + count - 1) + 8;
    size_t got;
    enum status status = file_read_at(in->fd, first * PAGE_STRIDE, into, size, &got);
    in->pages_read += count;
    in->bytes_read += got;
    if (status != STATUS_OK || got != size)
        return fail(in, status != STATUS_OK ? status : STATUS_DAMAGED);
    for (uint64_t page = first; page < first + count; page++, into += PAGE_STRIDE) {
        size_t length = payload_of(in, page);
        if (load_u64(into + length) != page_checksum(into, length, page, in->salt))
            return page_damaged(in);
    }
    return STATUS_OK;
}

/* The frame to read a page into, whose number goes to *slot; NULL without memory. */
static struct frame *claim_frame(struct page_reader *in, uint16_t *slot)
{
    struct page_cache *cache = in->cache;
    cache->misses++;
    cache->rereads += *slot != 0;
    if (cache->hand >= MIN(FIRST_FRAMES + cache->rereads / REREADS_PER_FRAME, in->capacity))
        cache->hand = 0;
    if (cache->hand == cache->frames_made) {
        cache->frames[cache->hand] = calloc(1, sizeof(struct frame));
        if (!cache->frames[cache->hand])
            return NULL;
        cache->frames_made++;
    }
    *slot = (uint16_t)(cache->hand + 1);
    return cache->frames[cache->hand++];
}

/* Make `page` the reader's last page. */
static enum status turn_to(struct page_reader *in, uint64_t page)
{
    if (!in->cache) {
        in->cache = malloc(sizeof *in->cache + in->capacity * sizeof(struct frame *));
        if (!in->cache)
            return fail(in, STATUS_NO_MEMORY);
        in->cache->rereads = in->cache->frames_made = 0;
        clear_slots(in->cache, FIRST_SLOTS);
    }
    if (in->cache->misses == MISSES_TO_WIDEN && in->cache->slot_mask < SLOTS - 1)
        clear_slots(in->cache, SLOTS);
    uint16_t *slot = &in->cache->slots[(page + page / SLOTS * 2731) & in->cache->slot_mask];
    struct frame *frame = *slot ? in->cache->frames[*slot - 1] : NULL;
    if (!frame || frame->page != page) {
        frame = claim_frame(in, slot);
        if (!frame)
            return fail(in, STATUS_NO_MEMORY);
        TRY(fetch(in, page, 1, frame->bytes));
        frame->page = page;
        frame->length = payload_of(in, page);
    }
    in->last = frame->bytes;
    in->last_start = page * PAGE_PAYLOAD;
    in->last_length = frame->length;
    return STATUS_OK;
}

const uint8_t *page_view_slowly(struct page_reader *in, uint64_t offset, size_t length)
{
    if (length > PAGE_PAYLOAD)
        page_damaged(in);
    uint64_t page = offset / PAGE_PAYLOAD;
    if (!page_holds(in, offset, length, 1) || length == 0 || turn_to(in, page) != STATUS_OK)
        return zeros;
    size_t within = (size_t)(offset - in->last_start);
    size_t here = in->last_length - within;
    if (length <= here)
        return in->last + within;
    memcpy(in->cache->joined, in->last + within, here);
    if (turn_to(in, page + 1) != STATUS_OK)
        return zeros;
    memcpy(in->cache->joined + here, in->last, length - here);
    memset(in->cache->joined + length, 0, PAGE_SLACK);
    return in->cache->joined;
}

enum status page_read(struct page_reader *in, uint64_t offset, void *into, size_t length)
{
    uint8_t *to = into;
    page_holds(in, offset, length, 1);
    while (length > 0 && in->status == STATUS_OK) {
        size_t count = MIN(length, PAGE_PAYLOAD - offset % PAGE_PAYLOAD);
        size_t whole = MIN(length / PAGE_STRIDE, RUN_PAGES);
        if (count == PAGE_PAYLOAD && whole > 1) {
            /* The pages fit in the destination with their checksums, and are closed up there. */
            fetch(in, offset / PAGE_PAYLOAD, whole, to);
            for (size_t i = 1; i < whole; i++)
                memmove(to + i * PAGE_PAYLOAD, to + i * PAGE_STRIDE, PAGE_PAYLOAD);
            count = whole * PAGE_PAYLOAD;
        } else {
            memcpy(to, page_view(in, offset, count), count);
        }
        to += count;
        offset += count;
        length -= count;
    }
    if (in->status != STATUS_OK && to + length != into)
        memset(into, 0, (size_t)(to - (uint8_t *)into) + length);
    return in->status;
}

enum status page_read_whole(struct page_reader *in)
{
    large_free(in->whole);
    in->last_length = 0;
    in->whole = in->length < SIZE_MAX / 2 ? large_alloc((size_t)in->length + PAGE_SLACK, 1) : NULL;
    if (in->whole && page_read(in, 0, in->whole, (size_t)in->length) == STATUS_OK) {
        in->last = in->whole;
        in->last_start = 0;
        in->last_length = (size_t)in->length;
    }
    return in->status;
}

enum status page_verify_all(struct page_reader *in)
{
    uint8_t *run = malloc((size_t)RUN_PAGES * PAGE_STRIDE);
    if (!run)
        return fail(in, STATUS_NO_MEMORY);
    uint64_t pages = divide_up(in->length, PAGE_PAYLOAD);
    for (uint64_t page = 0; page < pages && in->status == STATUS_OK; page += RUN_PAGES)
        fetch(in, page, (size_t)MIN(pages - page, RUN_PAGES), run);
    free(run);
    return in->status;
}
