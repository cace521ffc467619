/* Opening long paths that differ little from one to the next, as in a deep tree, at a cost that
 * does not grow with their length. A few folders on the way are kept open: the nearer the end, the
 * closer together. Zeroed anchors are valid, and short paths never use any. */
#ifndef IDXGREP_WALK_PATH_ANCHORS_H
#define IDXGREP_WALK_PATH_ANCHORS_H

#include "base/array.h"

#include <sys/stat.h>

enum {
    MAX_ANCHORS = 12
};

struct path_anchors {
    bool is_off; /* it is to hold no descriptor */
    size_t count;
    struct anchor {
        size_t length; /* of the start of the path that names the folder, with its slash */
        int fd;
    } open[MAX_ANCHORS];
    struct byte_array last; /* for anchors_follow */
};

/* One of these two must be called whenever the path has changed. */

/* Only the first `length` bytes of the next path are those of the last. */
void anchors_cut(struct path_anchors *anchors, size_t length);

/* The next path is this one. */
void anchors_follow(struct path_anchors *anchors, const char *path);

/* The last anchor, or AT_FDCWD, and the rest of the path from there. */
int anchors_locate(struct path_anchors *anchors, const char *path, const char **rest);

/* Like file_open. */
enum status anchors_open(struct path_anchors *anchors, const char *path, int flags, int *fd);

void anchors_free(struct path_anchors *anchors);

#endif
