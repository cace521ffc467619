/* The watcher: it keeps indexes current, and tells searches which entries may have changed. It
 * never matches text. See docs/watching.md. */
#ifndef IDXGREP_WATCH_WATCH_H
#define IDXGREP_WATCH_WATCH_H

#include "base/status.h"

#include <stddef.h>
#include <sys/types.h>

/* Why searches still have to check some of a tree, or all of it, themselves. */
enum blind_spot {
    BLIND_NO_EVENTS,   /* the system gives none, because of `status` */
    BLIND_NO_SOCKET,   /* searches cannot ask, because of `status` */
    BLIND_FILESYSTEM,  /* it can change without the kernel knowing */
    BLIND_MOUNT,       /* another is mounted on a file or folder called `name` */
    BLIND_WATCH_LIMIT, /* the user may not have as many watches as there are `entries` */
    BLIND_DEPTH,
    BLIND_MISSING,
    BLIND_SPOT_COUNT
};

enum watch_event_kind {
    WATCH_READY,   /* all paths are indexed and watched */
    WATCH_BLIND,   /* once for each path and blind spot */
    WATCH_FAILED,  /* `path` cannot be watched, because of `status` */
    WATCH_ALREADY, /* `process` watches `path` */
};

struct watch_event {
    enum watch_event_kind kind;
    const char *path; /* as it was given */
    enum status status;
    enum blind_spot spot;
    const char *name;
    size_t entries;
    pid_t process;
};

enum update_outcome {
    UPDATE_DONE,
    UPDATE_FAILED, /* for one of the paths as a whole */
    UPDATE_OUTRUN, /* a large file was written while it was read */
};

struct update {
    char *const *paths;
    size_t count;
    bool is_first;
    /* So that nothing is said twice: */
    bool is_retry;   /* the last one achieved nothing */
    bool was_outrun; /* some earlier one was */
};

struct watch_request {
    char *const *paths;
    size_t path_count;
    const char *index_dir; /* or NULL */

    /* Build or update the indexes. It is called in a process of its own. */
    enum update_outcome (*update)(void *context, const struct update *update);
    void (*notify)(void *context, const struct watch_event *event);
    void *context;
};

/* Run until SIGINT or SIGTERM. STATUS_DECLINED after WATCH_FAILED or WATCH_ALREADY, which come
 * before WATCH_READY or not at all. */
enum status watch_paths(const struct watch_request *request);

#endif
