#include "os/mounts.h"

#include "config.h"

#include <errno.h>

#if HAVE_PROC
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define MOUNT_TABLE "/proc/self/mountinfo"

/* The fifth field, decoded in place: spaces and the like are a backslash and three octal digits. */
static const char *mount_point(char *line)
{
    for (int field = 0; field < 4 && line; field++)
        line = *line ? strchr(line + 1, ' ') : NULL;
    if (!line)
        return "";
    char *to = line;
    for (const char *at = line + 1; *at && *at != ' '; at++) {
        bool is_escape = *at == '\\' && strspn(at + 1, "01234567") >= 3;
        *to++ = (char)(is_escape ? (at[1] - '0') * 64 + (at[2] - '0') * 8 + (at[3] - '0') : *at);
        at += is_escape ? 3 : 0;
    }
    *to = '\0';
    return line;
}

bool os_list_mounts(void (*take)(void *context, const char *path, uint64_t id), void *context)
{
    FILE *table = fopen(MOUNT_TABLE, "re");
    if (!table)
        return false;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, table) > 0;)
        take(context, mount_point(line), strtoull(line, NULL, 10));
    bool is_whole = feof(table) && !ferror(table);
    free(line);
    fclose(table);
    return is_whole;
}

int os_open_mounts(void)
{
    return open(MOUNT_TABLE, O_RDONLY | O_CLOEXEC);
}

bool os_mounts_changed(int mounts)
{
    return poll(&(struct pollfd){.fd = mounts, .events = POLLPRI}, 1, 0) != 0;
}

uint64_t os_mount_namespace(void)
{
    struct stat info;
    return stat("/proc/self/ns/mnt", &info) == 0 ? info.st_ino : 0;
}
#else
bool os_list_mounts(void (*take)(void *context, const char *path, uint64_t id), void *context)
{
    return (void)take, (void)context, errno = ENOSYS, false;
}

int os_open_mounts(void)
{
    return errno = ENOSYS, -1;
}

bool os_mounts_changed(int mounts)
{
    return (void)mounts, true;
}

uint64_t os_mount_namespace(void)
{
    return 0;
}
#endif
