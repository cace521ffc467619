/* Asking a tree's watcher what has changed. Whatever goes wrong, the suspects stay those of a
 * sweep. */
#ifndef IDXGREP_SIDECAR_FRESH_ASK_WATCHER_H
#define IDXGREP_SIDECAR_FRESH_ASK_WATCHER_H

#include "sidecar/read/catalog.h"

/* Whether a trusted user's watcher has the file or tree with this real path. */
bool watcher_runs(const char *path, pid_t *process);

/* A question that has been sent. The asker can do other work before it takes the reply. */
struct watcher_call {
    int fd; /* -1 if there is nobody to ask */
    double deadline;
};

/* `root` is the tree's real path. The watcher must be one who may speak for text that `owner` owns.
 * `output` is the file that the search writes to, if its st_mode is not 0. */
struct watcher_call watcher_ask(const char *root, const struct catalog *catalog, uid_t owner,
                                const struct stat *output);

/* End the call, and put any reply in *suspects. False if it waited in vain. */
bool watcher_hear(struct watcher_call call, struct suspects *suspects);

#endif
