#include "os/changes.h"

#include "config.h"

#include <errno.h>
#include <stdint.h>

#if HAVE_INOTIFY
#include <limits.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define NAME_EVENTS (IN_CREATE | IN_DELETE | IN_MOVED_FROM | IN_MOVED_TO)
#define SELF_EVENTS (IN_MOVE_SELF | IN_DELETE_SELF | IN_UNMOUNT)

int os_open_changes(void)
{
    return inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
}

int os_watch(int queue, int folder, const char *name, bool is_folder)
{
    char path[sizeof "/proc/self/fd/2147483647/" + NAME_MAX];
    snprintf(path, sizeof path, "/proc/self/fd/%d/%s", folder, name);
    /* A file that was written through a mapping gives no event but that of being closed. */
    uint32_t events =
        is_folder ? NAME_EVENTS | IN_ONLYDIR : IN_MODIFY | IN_CLOSE_WRITE | IN_ONESHOT;
    /* Without IN_MASK_ADD, a watch that is there already is deaf while its mask is replaced. */
    return inotify_add_watch(queue, path,
                             events | IN_ATTRIB | SELF_EVENTS | IN_DONT_FOLLOW | IN_MASK_ADD);
}

void os_unwatch(int queue, int watch)
{
    inotify_rm_watch(queue, watch);
}

size_t os_watch_limit(void)
{
    char text[32];
    FILE *file = fopen("/proc/sys/fs/inotify/max_user_watches", "re");
    if (!file)
        return SIZE_MAX;
    size_t limit = fgets(text, sizeof text, file) ? strtoul(text, NULL, 10) : SIZE_MAX;
    fclose(file);
    return limit;
}

static enum change_kind kind_of_mask(uint32_t mask)
{
    if (mask & IN_Q_OVERFLOW)
        return CHANGE_OVERFLOW;
    if (mask & IN_IGNORED)
        return CHANGE_UNWATCHED;
    if (mask & SELF_EVENTS)
        return CHANGE_MOVED;
    return mask & NAME_EVENTS ? CHANGE_NAME : CHANGE_STAMP;
}

bool os_read_changes(int queue, void (*take)(void *context, const struct change *change),
                     void *context)
{
    /* To read until the queue is empty might never end. */
    int waiting;
    if (ioctl(queue, FIONREAD, &waiting) != 0)
        return false;
    while (waiting > 0) {
        alignas(struct inotify_event) char events[32768];
        ssize_t got = read(queue, events, sizeof events);
        if (got <= 0)
            return false;
        for (const char *at = events; at < events + got;) {
            const struct inotify_event *event = (const void *)at;
            take(context, &(struct change){kind_of_mask(event->mask), event->wd,
                                           event->len ? event->name : NULL});
            at += sizeof *event + event->len;
        }
        waiting -= (int)got;
    }
    return true;
}
#else
int os_open_changes(void)
{
    return errno = ENOSYS, -1;
}

int os_watch(int queue, int folder, const char *name, bool is_folder)
{
    return (void)queue, (void)folder, (void)name, (void)is_folder, errno = ENOSYS, -1;
}

void os_unwatch(int queue, int watch)
{
    (void)queue, (void)watch;
}

size_t os_watch_limit(void)
{
    return SIZE_MAX;
}

bool os_read_changes(int queue, void (*take)(void *context, const struct change *change),
                     void *context)
{
    return (void)queue, (void)take, (void)context, errno = ENOSYS, false;
}
#endif
