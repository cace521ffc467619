/* Preloaded by tests, to make a race come out the same way every time. After INTERRUPT_AFTER calls
 * of the kind INTERRUPT_KIND, the next one waits for the shell to run INTERRUPT_COMMAND.
 * A "change" writes to a file, or makes or removes a name; a "read" is a pread.
 * Unlike inject.c, this leaves the allocator alone, and so can be used with a sanitizer. */
#include <fcntl.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

/* The command runs undisturbed, even if it is this program again. */
__attribute__((constructor)) static void spare_children(void)
{
    unsetenv("LD_PRELOAD");
}

static void count_call(const char *kind)
{
    static atomic_long calls;
    const char *wanted = getenv("INTERRUPT_KIND");
    const char *after = getenv("INTERRUPT_AFTER");
    if (!wanted || !after || strcmp(wanted, kind) != 0 || calls++ != strtol(after, NULL, 10))
        return;
    /* Not system(), which would ignore a SIGINT from the command. */
    char *words[] = {(char[]){"sh"}, (char[]){"-ec"}, getenv("INTERRUPT_COMMAND"), NULL};
    pid_t shell;
    int outcome;
    if (posix_spawnp(&shell, words[0], NULL, NULL, words, environ) != 0 ||
        waitpid(shell, &outcome, 0) != shell || outcome != 0)
        abort();
}

ssize_t pread(int fd, void *into, size_t length, off_t offset)
{
    count_call("read");
    return preadv(fd, &(struct iovec){into, length}, 1, offset);
}

ssize_t write(int fd, const void *bytes, size_t length)
{
    if (fd > STDERR_FILENO)
        count_call("change");
    return syscall(SYS_write, fd, bytes, length);
}

int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    count_call("change");
    return (int)syscall(SYS_linkat, from_folder, from, to_folder, to, flags);
}

int renameat(int from_folder, const char *from, int to_folder, const char *to)
{
    count_call("change");
    return renameat2(from_folder, from, to_folder, to, 0);
}

int unlinkat(int folder, const char *name, int flags)
{
    count_call("change");
    return (int)syscall(SYS_unlinkat, folder, name, flags);
}
