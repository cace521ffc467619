/* The kernel's watches on one tree, and the suspects that their events make. */
#ifndef IDXGREP_WATCH_TRACKER_H
#define IDXGREP_WATCH_TRACKER_H

#include "watch/snapshot.h"

struct tracker {
    const char *root; /* its real path */
    struct snapshot snapshot;
    bool has_news; /* something has become suspect since the owner last cleared this */

    int queue; /* -1 if nothing can be watched; then everything stays suspect */
    size_t *watch_count;
    size_t watch_limit;
    dev_t root_device; /* while the root is guarded */

    int mounts;
    uint64_t mounts_hash; /* of those below the root */
};

/* The trackers of a process keep one count of their watches, which starts at zero. */
void tracker_init(struct tracker *tracker, const char *root, size_t *watch_count);

/* Get ready to watch. A tracker works without, and then clears no node. */
enum status tracker_open_queue(struct tracker *tracker);

/* Close its descriptors. The watches live on if another process has them too. */
void tracker_close_queue(struct tracker *tracker);
void tracker_free(struct tracker *tracker);

/* Go on with this catalog. What was clear, and has the same stamp in it, stays so. On failure
 * nothing has changed. */
enum status tracker_adopt(struct tracker *tracker, struct catalog *catalog);

/* Account for every change whose call has returned. */
void tracker_catch_up(struct tracker *tracker);

/* Give a node the watch of what is called `name` in the open folder. ENOSPC at the limit. */
enum status tracker_watch(struct tracker *tracker, uint32_t number, int folder, const char *name);

/* Make the nodes with this inode suspect. */
void tracker_doubt_inode(struct tracker *tracker, uint64_t inode);

#endif
