#include "os/filesystem.h"

#include "config.h"

#include <stdint.h>

#if HAVE_FSTATFS
#include <linux/magic.h>
#include <sys/vfs.h>

/* <linux/magic.h> lacks these. */
enum {
    MAGIC_OF_CONFIGFS = 0x62656570,
    MAGIC_OF_FUSECTL = 0x65735543,
    MAGIC_OF_MQUEUE = 0x19800202,
    MAGIC_OF_NFSD = 0x6e667364,
    MAGIC_OF_ZFS = 0x2fc12fc1,
};
#define MAGIC_OF_BCACHEFS 0xca451a4e

static enum filesystem_kind kind_of_magic(uint32_t magic)
{
    switch (magic) {
    case TMPFS_MAGIC:
    case RAMFS_MAGIC:
    case HUGETLBFS_MAGIC: return FILESYSTEM_MEMORY;
    case OVERLAYFS_SUPER_MAGIC: return FILESYSTEM_OVERLAY;
    case PROC_SUPER_MAGIC:
    case SYSFS_MAGIC:
    case CGROUP_SUPER_MAGIC:
    case CGROUP2_SUPER_MAGIC:
    case RDTGROUP_SUPER_MAGIC:
    case DEBUGFS_MAGIC:
    case TRACEFS_MAGIC:
    case SECURITYFS_MAGIC:
    case SELINUX_MAGIC:
    case SMACK_MAGIC:
    case BINFMTFS_MAGIC:
    case BPF_FS_MAGIC:
    case MAGIC_OF_CONFIGFS:
    case MAGIC_OF_FUSECTL:
    case MAGIC_OF_MQUEUE:
    case MAGIC_OF_NFSD: return FILESYSTEM_SYNTHETIC;
    default: return FILESYSTEM_ORDINARY;
    }
}

enum filesystem_kind filesystem_of(int fd, dev_t device, struct filesystem_memo *memo)
{
    if (memo->is_set && memo->device == device)
        return memo->kind;
    struct statfs info;
    if (fstatfs(fd, &info) != 0)
        return FILESYSTEM_UNKNOWN;
    *memo = (struct filesystem_memo){true, device, kind_of_magic((uint32_t)info.f_type)};
    return memo->kind;
}

bool filesystem_reports_changes(int fd)
{
    struct statfs info;
    switch (fstatfs(fd, &info) == 0 ? (uint32_t)info.f_type : 0) {
    case EXT4_SUPER_MAGIC:
    case XFS_SUPER_MAGIC:
    case BTRFS_SUPER_MAGIC:
    case F2FS_SUPER_MAGIC:
    case MAGIC_OF_ZFS:
    case MAGIC_OF_BCACHEFS:
    case TMPFS_MAGIC:
    case RAMFS_MAGIC:
    case OVERLAYFS_SUPER_MAGIC: return true;
    default: return false;
    }
}
#else
bool filesystem_reports_changes(int fd)
{
    return (void)fd, false;
}

enum filesystem_kind filesystem_of(int fd, dev_t device, struct filesystem_memo *memo)
{
    return (void)fd, (void)device, (void)memo, FILESYSTEM_UNKNOWN;
}
#endif

struct timespec filesystem_time(void)
{
    struct timespec now;
#if HAVE_COARSE_CLOCK
    clock_gettime(CLOCK_REALTIME_COARSE, &now);
#else
    /* Kernels stamp files from a clock that lags by up to a tick, of at most 10 ms. */
    clock_gettime(CLOCK_REALTIME, &now);
    if ((now.tv_nsec -= 20000000) < 0)
        now = (struct timespec){now.tv_sec - 1, now.tv_nsec + 1000000000};
#endif
    return now;
}
