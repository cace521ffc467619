#include "os/file.h"

#include "config.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>
#if HAVE_XATTR
#include <sys/xattr.h>
#endif

#if HAVE_O_PATH
const int os_path_only = O_PATH;
#elif defined O_SEARCH
const int os_path_only = O_SEARCH;
#else
const int os_path_only = O_RDONLY | O_NONBLOCK;
#endif

bool os_read_folder(int folder, bool (*add)(void *context, const char *name, mode_t type),
                    void *context)
{
#if HAVE_GETDENTS64
    _Alignas(struct dirent64) char batch[32 * 1024];
    ssize_t length;
    while ((length = getdents64(folder, batch, sizeof batch)) > 0) {
        const struct dirent64 *found;
        for (const char *at = batch; at < batch + length; at += found->d_reclen) {
            found = (const void *)at;
            if (!add(context, found->d_name, (mode_t)DTTOIF(found->d_type)))
                return false;
        }
    }
    return length == 0;
#else
    int copy = fcntl(folder, F_DUPFD_CLOEXEC, 0);
    DIR *stream = copy < 0 ? NULL : fdopendir(copy);
    for (const struct dirent *found; stream && (errno = 0, found = readdir(stream));)
        if (!add(context, found->d_name, 0))
            break;
    int error = errno;
    if (copy >= 0)
        stream ? closedir(stream) : close(copy);
    return (errno = error) == 0;
#endif
}

bool os_birth_time(const char *path, struct timespec *time)
{
#if HAVE_STATX
    struct statx info;
    if (statx(AT_FDCWD, path, 0, STATX_BTIME, &info) != 0)
        return false;
    *time = (struct timespec){.tv_sec = info.stx_btime.tv_sec, .tv_nsec = info.stx_btime.tv_nsec};
    if (info.stx_mask & STATX_BTIME)
        return true;
#endif
    return (void)path, (void)time, errno = ENOTSUP, false;
}

#if !HAVE_SEEK_HOLE
#undef SEEK_HOLE
#undef SEEK_DATA
enum {
    SEEK_HOLE = -1, /* which lseek refuses */
    SEEK_DATA = -1
};
#endif

off_t os_seek_hole(int fd, off_t offset)
{
    return lseek(fd, offset, SEEK_HOLE);
}

off_t os_seek_data(int fd, off_t offset)
{
    return lseek(fd, offset, SEEK_DATA);
}

/* A path that leads to the file, where there is one. */
static const char *path_of(int fd, char path[static 32])
{
    snprintf(path, 32, "/proc/self/fd/%d", fd);
#if HAVE_PROC
    return path;
#else
    return "";
#endif
}

int os_reopen(int fd)
{
    return open(path_of(fd, (char[32]){0}), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
}

int os_open_nameless(int folder)
{
    if (access(path_of(folder, (char[32]){0}), F_OK) != 0)
        return -1;
#if HAVE_O_TMPFILE
    return openat(folder, ".", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
#else
    return -1;
#endif
}

bool os_link_nameless(int fd, int folder, const char *name)
{
    return linkat(AT_FDCWD, path_of(fd, (char[32]){0}), folder, name, AT_SYMLINK_FOLLOW) == 0;
}

void os_widen_pipe(int fd, int size)
{
#if HAVE_F_SETPIPE_SZ
    if (fcntl(fd, F_GETPIPE_SZ) < size)
        fcntl(fd, F_SETPIPE_SZ, size);
#else
    (void)fd, (void)size;
#endif
}

#define POSIX_ACL "system.posix_acl_access"

bool os_lacks_acl(int fd)
{
#if HAVE_XATTR
    ssize_t length = fgetxattr(fd, POSIX_ACL, NULL, 0);
    if (length < 0 && errno == ENOTSUP)
        length = fgetxattr(fd, "system.nfs4_acl", NULL, 0);
    return length == 0 || (length < 0 && (errno == ENODATA || errno == ENOTSUP));
#else
    return (void)fd, false;
#endif
}

bool os_remove_acl(int fd)
{
#if HAVE_XATTR
    return fremovexattr(fd, POSIX_ACL) == 0;
#else
    return (void)fd, errno = ENOTSUP, false;
#endif
}

bool os_in_group(gid_t group)
{
    int count = getgroups(0, NULL);
    gid_t *groups = count > 0 ? calloc((size_t)count, sizeof *groups) : NULL;
    bool found = group == getegid();
    for (int i = groups ? getgroups(count, groups) : 0; i > 0; i--)
        found |= groups[i - 1] == group;
    free(groups);
    return found;
}

int os_terminal_width(int fd)
{
#if HAVE_TIOCGWINSZ
    struct winsize size;
    if (ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
        return size.ws_col;
#endif
    return (void)fd, 80;
}
