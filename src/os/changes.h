/* Hearing from the kernel of changes to files: inotify. A change is in the queue before the call
 * that made it returns. Functions that fail leave the cause in errno. */
#ifndef IDXGREP_OS_CHANGES_H
#define IDXGREP_OS_CHANGES_H

#include <stdbool.h>
#include <stddef.h>

enum change_kind {
    CHANGE_STAMP,     /* the watched thing, or `name` in it, was written or got new attributes */
    CHANGE_NAME,      /* `name` came to or went from the watched folder */
    CHANGE_MOVED,     /* the watched thing was moved or removed */
    CHANGE_UNWATCHED, /* the watch has ended */
    CHANGE_OVERFLOW,  /* changes were lost */
};

struct change {
    enum change_kind kind;
    int watch;
    const char *name; /* or NULL */
};

/* A new queue, as a descriptor that can be polled; or -1. */
int os_open_changes(void);

/* Watch `name` in the open folder, and follow no link. Gives a number above 0, the same for all
 * names of one file; or -1, with ENOSPC at the limit. A folder's watch tells nothing of writes to
 * its files. A file's watch ends with its first change, so a busy file cannot flood the queue. */
int os_watch(int queue, int folder, const char *name, bool is_folder);
void os_unwatch(int queue, int watch);

/* How many watches all of the user's programs may have together; SIZE_MAX if it is not known. */
size_t os_watch_limit(void);

/* Call `take` for every change that is in the queue now. */
bool os_read_changes(int queue, void (*take)(void *context, const struct change *change),
                     void *context);

#endif
