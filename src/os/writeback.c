#include "os/writeback.h"

#include "config.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#if HAVE_WRITEBACK
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#endif

bool os_write_back(int fd, enum filesystem_kind filesystem)
{
#if HAVE_WRITEBACK
    /* This reaches the file underneath, even on a volatile mount, and fails if it is on tmpfs. */
    if (filesystem == FILESYSTEM_OVERLAY || filesystem == FILESYSTEM_UNKNOWN) {
        struct fiemap request = {.fm_length = 1, .fm_flags = FIEMAP_FLAG_SYNC};
        return ioctl(fd, FS_IOC_FIEMAP, &request) == 0;
    }
    unsigned all = SYNC_FILE_RANGE_WAIT_BEFORE | SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER;
    if (sync_file_range(fd, 0, 0, all) == 0)
        return true;
#endif
    return (void)filesystem, fdatasync(fd) == 0;
}

int os_sync_filesystem(int fd)
{
#if HAVE_WRITEBACK
    return syncfs(fd);
#else
    sync();
    return fsync(fd);
#endif
}

enum lease os_try_lease(int fd)
{
#if HAVE_F_SETLEASE
    /* A writer that comes in this instant has us signalled, and SIGURG is ignored by default. */
    if (fcntl(fd, F_SETSIG, SIGURG) != 0 || fcntl(fd, F_SETLEASE, F_RDLCK) != 0)
        return errno == EINVAL || errno == ENOSYS ? LEASE_UNSUPPORTED : LEASE_DENIED;
    fcntl(fd, F_SETLEASE, F_UNLCK);
    return LEASE_GRANTED;
#else
    return (void)fd, LEASE_UNSUPPORTED;
#endif
}

/* A line of /proc/PID/maps is: addresses, permissions, offset, device, inode, path. */
static bool list_process(const char *process, bool (*add)(void *, uint64_t), void *context)
{
    char line[PATH_MAX + 128];
    snprintf(line, sizeof line, "/proc/%s/maps", process);
    FILE *maps = fopen(line, "r");
    if (!maps)
        return errno != ENOMEM && errno != EMFILE && errno != ENFILE;
    bool added = true;
    while (added && fgets(line, sizeof line, maps)) {
        char permissions[5];
        int inode_at = 0;
        if (sscanf(line, "%*s %4s %*s %*s %n", permissions, &inode_at) == 1 && inode_at > 0 &&
            strchr(permissions, 's'))
            added = add(context, strtoull(line + inode_at, NULL, 10));
    }
    fclose(maps);
    return added;
}

bool os_list_shared_mappings(bool (*add)(void *context, uint64_t inode), void *context)
{
#if HAVE_PROC
    DIR *processes = opendir("/proc");
#else
    DIR *processes = (errno = ENOSYS, NULL);
#endif
    if (!processes)
        return false;
    int error = ENOENT; /* until a process shows that /proc is mounted */
    for (const struct dirent *found; (!error || error == ENOENT) && (found = readdir(processes));)
        if (found->d_name[0] >= '1' && found->d_name[0] <= '9')
            error = list_process(found->d_name, add, context) ? 0 : errno;
    closedir(processes);
    return (errno = error) == 0;
}
