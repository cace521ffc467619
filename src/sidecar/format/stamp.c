#include "sidecar/format/stamp.h"

#include "base/bytes.h"
#include "base/file.h"
#include "os/filesystem.h"

enum {
    EDGE_BLOCK = 4096
};

#define MILLISECOND ((int64_t)1000000)
#define LONGEST_WAIT (3000 * MILLISECOND)

/* A filesystem's granularity shows in its timestamps: FAT keeps two seconds, exFAT 10 ms. */
static int64_t tick_of(uint64_t time)
{
    if (time % (1000 * MILLISECOND) == 0)
        return 2000 * MILLISECOND;
    return time % (10 * MILLISECOND) == 0 ? 10 * MILLISECOND : 1;
}

void wait_for_next_tick(struct stamp stamp)
{
    for (int64_t slept = 0; slept <= LONGEST_WAIT; slept += MILLISECOND) {
        uint64_t now = nanoseconds_of(filesystem_time());
        int64_t wait = (int64_t)(stamp.ctime + (uint64_t)tick_of(stamp.ctime) - now);
        /* A time further ahead came from another clock, and no write of today will repeat it. */
        if (wait <= 0 || wait > LONGEST_WAIT)
            return;
        nanosleep(&(struct timespec){.tv_nsec = MILLISECOND}, NULL);
    }
}

enum status read_surveyed(int fd, uint64_t offset, void *into, size_t length)
{
    size_t got;
    TRY(file_read_at(fd, offset, into, length, &got));
    return got == length ? STATUS_OK : STATUS_CHANGED;
}

enum status digest_range(int fd, uint64_t begin, uint64_t end, struct digest *digest)
{
    struct hasher *hasher = hasher_new();
    if (!hasher)
        return STATUS_NO_MEMORY;
    enum status status = STATUS_OK;
    for (uint8_t block[128 * KIB]; begin < end && status == STATUS_OK; begin += sizeof block) {
        size_t length = (size_t)MIN(end - begin, sizeof block);
        status = read_surveyed(fd, begin, block, length);
        hasher_add(hasher, block, length);
    }
    *digest = hasher_finish(hasher);
    return status;
}

enum status hash_edges(int fd, uint64_t size, uint64_t *hash)
{
    uint8_t edges[2 * EDGE_BLOCK];
    size_t length = (size_t)MIN(size, EDGE_BLOCK);
    TRY(read_surveyed(fd, 0, edges, length));
    TRY(read_surveyed(fd, size - length, edges + length, length));
    *hash = hash_bytes(edges, 2 * length);
    return STATUS_OK;
}
