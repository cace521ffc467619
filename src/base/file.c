#include "base/file.h"

#include "base/bytes.h"
#include "os/file.h"
#include "os/string.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

enum status file_read_at(int fd, uint64_t offset, void *into, size_t length, size_t *got)
{
    for (*got = 0; *got < length;) {
        ssize_t count = pread(fd, (char *)into + *got, length - *got, (off_t)(offset + *got));
        if (count == 0)
            break;
        if (count > 0)
            *got += (size_t)count;
        else if (errno != EINTR)
            return status_from_errno();
    }
    return STATUS_OK;
}

enum status file_read_some(int fd, void *into, size_t length, size_t *got)
{
    ssize_t count;
    do
        count = read(fd, into, length);
    while (count < 0 && errno == EINTR);
    *got = count > 0 ? (size_t)count : 0;
    return count < 0 ? status_from_errno() : STATUS_OK;
}

enum status file_write(int fd, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t count = write(fd, (const char *)bytes + done, length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            return status_from_errno();
    }
    return STATUS_OK;
}

enum status file_write_at(int fd, uint64_t offset, const void *bytes, size_t length)
{
    return lseek(fd, (off_t)offset, SEEK_SET) < 0 ? status_from_errno()
                                                  : file_write(fd, bytes, length);
}

enum status file_open(int folder, const char *path, int flags, int *fd)
{
    int step = -1;
    for (const char *cut; strnlen(path, PATH_MAX) == PATH_MAX; path = cut + strspn(cut, "/")) {
        cut = os_memrchr(path, '/', PATH_MAX - 1);
        if (!cut || cut == path)
            break;
        char leading[PATH_MAX];
        *(char *)copy_bytes(leading, path, (size_t)(cut - path)) = '\0';
        folder = openat(folder, leading, os_path_only | O_DIRECTORY | O_CLOEXEC);
        file_close(&step);
        if (folder < 0) {
            *fd = -1;
            return status_from_errno();
        }
        step = folder;
    }
    *fd = openat(folder, step >= 0 && !*path ? "." : path, flags | O_CLOEXEC | O_NOCTTY);
    file_close(&step);
    return *fd < 0 ? status_from_errno() : STATUS_OK;
}

enum status file_stat(const char *path, bool follow, struct stat *info)
{
    return file_stat_at(AT_FDCWD, path, follow, info);
}

enum status file_stat_at(int folder, const char *path, bool follow, struct stat *info)
{
    if (fstatat(folder, path, info, follow ? 0 : AT_SYMLINK_NOFOLLOW) == 0)
        return STATUS_OK;
    if (errno != ENAMETOOLONG)
        return status_from_errno();
    int fd;
    TRY(file_open(folder, path, os_path_only | (follow ? 0 : O_NOFOLLOW), &fd));
    enum status status = fstat(fd, info) == 0 ? STATUS_OK : status_from_errno();
    file_close(&fd);
    return status;
}

/* The lowest numbers are given out first, so the count goes down from the limit. */
unsigned spare_descriptors(unsigned enough)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return enough;
    unsigned spare = 0;
    for (int end = (int)MIN(limit.rlim_cur, INT_MAX); end > 0 && spare < enough;) {
        struct pollfd probes[128];
        unsigned count = MIN(MIN((unsigned)end, 128), enough - spare);
        for (unsigned i = 0; i < count; i++)
            probes[i] = (struct pollfd){.fd = --end};
        if (poll(probes, count, 0) < 0)
            return enough;
        for (unsigned i = 0; i < count; i++)
            spare += (probes[i].revents & POLLNVAL) != 0;
    }
    return spare;
}

void file_close(int *fd)
{
    if (*fd < 0)
        return;
    int saved = errno;
    close(*fd);
    errno = saved;
    *fd = -1;
}
