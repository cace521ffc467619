/* Preloaded by tests. After INJECT_AFTER calls that succeed, INJECT_KIND says what fails:
 * "allocation", the next allocation alone; or "write", every later write to a file.
 * With "links" no file has a link, with "modes" folders and new files are open to all, and with
 * "seconds" timestamps have no fraction. The file INJECT_PROOF is made when a call fails.
 * With INJECT_ROOT, the files that describe cgroups are looked for below that folder. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the C library's names.
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

/* How many calls of this kind have come since the last that was to succeed. */
static long overdue(const char *kind)
{
    static atomic_long calls;
    const char *wanted = getenv("INJECT_KIND");
    const char *after = getenv("INJECT_AFTER");
    return wanted && after && strcmp(wanted, kind) == 0 ? ++calls - strtol(after, NULL, 10) : 0;
}

static void fail_with(int error)
{
    const char *proof = getenv("INJECT_PROOF");
    if (proof)
        close(creat(proof, 0666));
    errno = error;
}

static bool allocation_fails(void)
{
    bool fails = overdue("allocation") == 1;
    if (fails)
        fail_with(ENOMEM);
    return fails;
}

void *malloc(size_t size)
{
    return allocation_fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return allocation_fails() ? NULL : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
    return allocation_fails() ? NULL : __libc_realloc(block, size);
}

void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset)
{
    if (allocation_fails())
        return MAP_FAILED;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is what the system call gives.
    return (void *)syscall(SYS_mmap, address, length, protection, flags, fd, offset);
}

ssize_t write(int fd, const void *bytes, size_t length)
{
    if (fd <= STDERR_FILENO || overdue("write") <= 0)
        return syscall(SYS_write, fd, bytes, length);
    fail_with(ENOSPC);
    return -1;
}

int fstat(int fd, struct stat *info)
{
    if (fstatat(fd, "", info, AT_EMPTY_PATH) != 0)
        return -1;
    if (overdue("links") > 0)
        info->st_nlink = 0;
    if (overdue("modes") > 0 && (S_ISDIR(info->st_mode) || info->st_size == 0))
        info->st_mode |= S_IRWXG | S_IRWXO;
    if (overdue("seconds") > 0)
        info->st_mtim.tv_nsec = info->st_ctim.tv_nsec = 0;
    return 0;
}

FILE *fopen(const char *path, const char *mode)
{
    const char *root = getenv("INJECT_ROOT");
    char moved[PATH_MAX];
    snprintf(moved, sizeof moved, "%s%s", root && strstr(path, "/cgroup") ? root : "", path);
    int fd = mode[0] == 'r' ? open(moved, O_RDONLY | O_CLOEXEC) : creat(moved, 0666);
    return fd < 0 ? NULL : fdopen(fd, mode);
}
