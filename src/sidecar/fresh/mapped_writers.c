#include "sidecar/fresh/mapped_writers.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/file.h"
#include "walk/listing.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Files that were just unpacked are flushed far sooner all at once than one by one. */
#define SECONDS_BEFORE_FLUSHING_ALL 0.1

enum lease {
    LEASE_GRANTED,     /* nobody has the file open for writing */
    LEASE_DENIED,      /* somebody has, or it is another user's */
    LEASE_UNSUPPORTED, /* by this kernel or file system */
};

static enum lease try_lease(int fd)
{
    /* A writer that comes in this instant has us signalled, and SIGURG is ignored by default. */
    if (fcntl(fd, F_SETSIG, SIGURG) != 0 || fcntl(fd, F_SETLEASE, F_RDLCK) != 0)
        return errno == EINVAL || errno == ENOSYS ? LEASE_UNSUPPORTED : LEASE_DENIED;
    fcntl(fd, F_SETLEASE, F_UNLCK);
    return LEASE_GRANTED;
}

/* Unlike fdatasync, these wait for neither the journal nor the disk's cache, so a clean file costs
 * next to nothing. */
static bool write_back(int fd, enum filesystem_kind filesystem)
{
    /* This reaches the file underneath, even on a volatile mount, and fails if it is on tmpfs. */
    if (filesystem == FILESYSTEM_OVERLAY || filesystem == FILESYSTEM_UNKNOWN) {
        struct fiemap request = {.fm_length = 1, .fm_flags = FIEMAP_FLAG_SYNC};
        return ioctl(fd, FS_IOC_FIEMAP, &request) == 0;
    }
    unsigned all = SYNC_FILE_RANGE_WAIT_BEFORE | SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER;
    return sync_file_range(fd, 0, 0, all) == 0 || fdatasync(fd) == 0;
}

static bool flush(int fd, enum filesystem_kind filesystem, struct flush_meter *meter)
{
    if (meter->seconds > SECONDS_BEFORE_FLUSHING_ALL) {
        syncfs(fd);
        meter->seconds = 0;
    }
    double start = clock_seconds();
    bool flushed = write_back(fd, filesystem);
    meter->seconds += clock_seconds() - start;
    return flushed;
}

enum writers writers_expose(int fd, enum filesystem_kind filesystem, struct flush_meter *meter)
{
    /* A lease on an overlay's file overlooks a mapping whose descriptor has been closed. */
    bool lease_sees_all = filesystem == FILESYSTEM_ORDINARY || filesystem == FILESYSTEM_MEMORY;
    if (!lease_sees_all && flush(fd, filesystem, meter))
        return WRITERS_SHOWN;
    enum lease lease = try_lease(fd);
    if ((lease_sees_all && lease == LEASE_GRANTED) ||
        (filesystem == FILESYSTEM_ORDINARY && flush(fd, filesystem, meter)))
        return WRITERS_SHOWN;
    return lease == LEASE_DENIED ? WRITERS_HIDDEN : WRITERS_IF_MAPPED;
}

/* A line of /proc/PID/maps is: addresses, permissions, offset, device, inode, path. */
static enum status add_mapping(const char *line, struct inodes *inodes)
{
    char permissions[5];
    int inode_at = 0;
    if (sscanf(line, "%*s %4s %*s %*s %n", permissions, &inode_at) != 1 || inode_at == 0 ||
        !strchr(permissions, 's'))
        return STATUS_OK;
    return ARRAY_PUSH(inodes, strtoull(line + inode_at, NULL, 10));
}

static enum status add_mappings(const char *process, struct inodes *inodes)
{
    char line[PATH_MAX + 128];
    snprintf(line, sizeof line, "/proc/%s/maps", process);
    FILE *maps = fopen(line, "re");
    if (!maps)
        return status_is_shortage(status_from_errno()) ? status_from_errno() : STATUS_OK;
    enum status status = STATUS_OK;
    while (status == STATUS_OK && fgets(line, sizeof line, maps))
        status = add_mapping(line, inodes);
    fclose(maps);
    return status;
}

static int compare_inodes(const void *left, const void *right)
{
    return compare_u64(*(const uint64_t *)left, *(const uint64_t *)right);
}

enum status mapped_inodes(struct inodes *inodes)
{
    int folder;
    TRY(file_open(AT_FDCWD, "/proc", O_RDONLY | O_DIRECTORY, &folder));
    struct listing listing = {0};
    enum status status = listing_read(folder, &listing);
    file_close(&folder);
    if (status == STATUS_OK && listing.names.count == 0)
        status = STATUS_NOT_FOUND;
    for (size_t i = 0; i < listing.names.count && status == STATUS_OK; i++) {
        const char *name = listing_name(&listing, i);
        if (name[0] >= '1' && name[0] <= '9')
            status = add_mappings(name, inodes);
    }
    listing_free(&listing);
    ARRAY_SORT(inodes, compare_inodes);
    return status;
}

bool inodes_have(const struct inodes *inodes, uint64_t inode)
{
    return inodes->count > 0 &&
           bsearch(&inode, inodes->items, inodes->count, sizeof inode, compare_inodes);
}
