/* What says that a file is as it was, without reading it. */
#ifndef IDXGREP_SIDECAR_FORMAT_STAMP_H
#define IDXGREP_SIDECAR_FORMAT_STAMP_H

#include "base/hash.h"
#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

/* Times are nanoseconds since the epoch, modulo 2^64. */
struct stamp {
    uint64_t size;
    uint64_t mtime;
    uint64_t ctime;
    uint64_t inode;
};

static inline uint64_t nanoseconds_of(struct timespec time)
{
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static inline struct stamp stamp_of(const struct stat *info)
{
    return (struct stamp){(uint64_t)info->st_size, nanoseconds_of(info->st_mtim),
                          nanoseconds_of(info->st_ctim), info->st_ino};
}

static inline bool stamp_equal(struct stamp left, struct stamp right)
{
    return left.size == right.size && left.mtime == right.mtime && left.ctime == right.ctime &&
           left.inode == right.inode;
}

/* Return once any further write is sure to change the stamp. Call it before reading the file:
 * a write in the same clock tick as the last one would leave the timestamps as they are. */
void wait_for_next_tick(struct stamp stamp);

/* These read bytes that a stamp says are there, and give STATUS_CHANGED if they are not. */

enum status read_surveyed(int fd, uint64_t offset, void *into, size_t length);
enum status digest_range(int fd, uint64_t begin, uint64_t end, struct digest *digest);

/* A hash of the first and last blocks of the first `size` bytes: the evidence that an
 * append-only file has only grown. */
enum status hash_edges(int fd, uint64_t size, uint64_t *hash);

#endif
