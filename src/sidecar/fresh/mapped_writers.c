#include "sidecar/fresh/mapped_writers.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "os/writeback.h"

/* Files that were just unpacked are flushed far sooner all at once than one by one. */
#define SECONDS_BEFORE_FLUSHING_ALL 0.1

static bool flush(int fd, enum filesystem_kind filesystem, struct flush_meter *meter)
{
    if (meter->seconds > SECONDS_BEFORE_FLUSHING_ALL) {
        os_sync_filesystem(fd);
        meter->seconds = 0;
    }
    double start = clock_seconds();
    bool flushed = os_write_back(fd, filesystem);
    meter->seconds += clock_seconds() - start;
    return flushed;
}

enum writers writers_expose(int fd, enum filesystem_kind filesystem, struct flush_meter *meter)
{
    /* A lease on an overlay's file overlooks a mapping whose descriptor has been closed. */
    bool lease_sees_all = filesystem == FILESYSTEM_ORDINARY || filesystem == FILESYSTEM_MEMORY;
    if (!lease_sees_all && flush(fd, filesystem, meter))
        return WRITERS_SHOWN;
    enum lease lease = os_try_lease(fd);
    if ((lease_sees_all && lease == LEASE_GRANTED) ||
        (filesystem == FILESYSTEM_ORDINARY && flush(fd, filesystem, meter)))
        return WRITERS_SHOWN;
    return lease == LEASE_DENIED ? WRITERS_HIDDEN : WRITERS_IF_MAPPED;
}

static bool add_inode(void *list, uint64_t inode)
{
    errno = (int)ARRAY_PUSH((struct inodes *)list, inode);
    return errno == 0;
}

static int compare_inodes(const void *left, const void *right)
{
    return compare_u64(*(const uint64_t *)left, *(const uint64_t *)right);
}

enum status mapped_inodes(struct inodes *inodes)
{
    enum status status =
        os_list_shared_mappings(add_inode, inodes) ? STATUS_OK : status_from_errno();
    ARRAY_SORT(inodes, compare_inodes);
    return status;
}

bool inodes_have(const struct inodes *inodes, uint64_t inode)
{
    return inodes->count > 0 &&
           bsearch(&inode, inodes->items, inodes->count, sizeof inode, compare_inodes);
}
