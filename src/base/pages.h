/* Files of checksummed pages: the only way that index bytes are written or read.
 *
 * Callers see one run of bytes, addressed by offsets that leave the checksums out.
 *
 * Failures stick. After the first, writes do nothing and reads give zeros, so code may read on and
 * test `status` once, before it trusts a result. Its loops must end whatever bytes they are fed. */
#ifndef IDXGREP_BASE_PAGES_H
#define IDXGREP_BASE_PAGES_H

#include "base/bytes.h"
#include "base/hash.h"
#include "base/status.h"

enum {
    PAGE_STRIDE = 4096,             /* bytes of a page on disk; the last may be shorter */
    PAGE_PAYLOAD = PAGE_STRIDE - 8, /* a multiple of 8, so aligned words never straddle pages */
    PAGE_SLACK = 64,                /* readable bytes after any view; their values mean nothing */
};

/* The salt ties pages to their file. Page 0, which says what the salt is, goes without. */
static inline uint64_t page_checksum(const uint8_t *payload, size_t length, uint64_t page,
                                     uint64_t salt)
{
    return hash_bytes(payload, length) ^ (page ? salt + page : 0);
}

struct page_writer {
    enum status status;
    uint64_t offset; /* of the next byte to be written */
    int fd;
    uint64_t salt;
    uint8_t *first;       /* page 0, which is written last */
    uint8_t *batch;       /* later pages, waiting to be written together */
    uint64_t batch_start; /* the number of the first of those */
};

/* Start writing to the empty file `fd`, which stays the caller's. */
void page_writer_open(struct page_writer *out, int fd, uint64_t salt);
void page_write(struct page_writer *out, const void *bytes, size_t length);
void page_write_u32(struct page_writer *out, uint32_t value);
void page_write_u64(struct page_writer *out, uint64_t value);
/* Write zeros up to a multiple of `alignment`; PAGE_PAYLOAD starts a page. Gives the offset. */
uint64_t page_align(struct page_writer *out, size_t alignment);
/* Replace the first `length` bytes, which must be written already and lie within page 0. */
void page_rewrite_start(struct page_writer *out, const void *bytes, size_t length);
/* Record a failure of the caller's own, such as lack of memory, unless there is one already. */
void page_writer_fail(struct page_writer *out, enum status status);

/* Write what is pending and free the buffers. Gives the first failure. */
enum status page_writer_close(struct page_writer *out);

/* A reader and its cache, for one thread. It can be pointed at one file after another. */
struct page_reader {
    enum status status;
    uint64_t length;     /* of the file, less checksums */
    uint64_t pages_read; /* from any file since page_reader_init: the measure of work done */
    uint64_t bytes_read; /* likewise */
    uint64_t salt;       /* to be set before any page but page 0 is read */
    int fd;

    uint64_t last_start; /* the page most recently used: its offset, length and bytes */
    size_t last_length;
    const uint8_t *last;
    struct page_cache *cache;
    size_t capacity; /* in pages */
    uint8_t *whole;  /* the file, after page_read_whole */
};

/* The cache grows to `cache_bytes` as pages are read. Cannot fail. */
void page_reader_init(struct page_reader *in, size_t cache_bytes);
/* Forget the last file and its failure, and read from `fd`, which stays the caller's. */
void page_reader_attach(struct page_reader *in, int fd, uint64_t file_size);
void page_reader_free(struct page_reader *in);

/* Record that the bytes read make no sense. Gives the reader's first failure. */
enum status page_damaged(struct page_reader *in);

/* For page_view. */
const uint8_t *page_view_slowly(struct page_reader *in, uint64_t offset, size_t length);

/* The verified bytes [offset, offset + length), with length <= PAGE_PAYLOAD. Never NULL.
 * Valid until the next call on this reader. Bytes that straddle two pages cost a copy. */
static inline const uint8_t *page_view(struct page_reader *in, uint64_t offset, size_t length)
{
    uint64_t within = offset - in->last_start;
    if (within < in->last_length && length <= in->last_length - within)
        return in->last + within;
    return page_view_slowly(in, offset, length);
}

static inline uint32_t page_u32(struct page_reader *in, uint64_t offset)
{
    return load_u32(page_view(in, offset, 4));
}

static inline uint64_t page_u64(struct page_reader *in, uint64_t offset)
{
    return load_u64(page_view(in, offset, 8));
}

/* Copy any number of bytes. Long runs of pages come in few reads and stay out of the cache. */
enum status page_read(struct page_reader *in, uint64_t offset, void *into, size_t length);

/* Hold all of the file in memory, for a caller that will read most of it more than once. Without
 * the memory, reading goes on by pages. */
enum status page_read_whole(struct page_reader *in);

/* Whether `count` records of `size` bytes fit at `offset`. If not, the reader is damaged. */
bool page_holds(struct page_reader *in, uint64_t offset, uint64_t count, size_t size);

/* Verify every page of the file. */
enum status page_verify_all(struct page_reader *in);

#endif
