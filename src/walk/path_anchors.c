#include "walk/path_anchors.h"

#include "base/bytes.h"
#include "base/file.h"

#include <fcntl.h>

enum {
    SHORT_PATH = 320 /* longer than any name */
};

static size_t anchored_length(const struct trail *trail)
{
    return trail->count ? trail->anchors[trail->count - 1].length : 0;
}

static int last_anchor(const struct trail *trail)
{
    return trail->count ? trail->anchors[trail->count - 1].fd : AT_FDCWD;
}

void trail_cut(struct trail *trail, size_t length)
{
    while (anchored_length(trail) > length)
        file_close(&trail->anchors[--trail->count].fd);
}

void trail_follow(struct trail *trail, const char *path)
{
    size_t length = strlen(path);
    while (trail->count > 0 && (anchored_length(trail) >= length ||
                                memcmp(trail->last.items, path, anchored_length(trail)) != 0))
        trail_cut(trail, anchored_length(trail) - 1);
    trail->last.count = anchored_length(trail);
    if (length > SHORT_PATH)
        trail->is_off |= bytes_append(&trail->last, path + trail->last.count,
                                      length - trail->last.count) != STATUS_OK;
}

/* Close the anchor that leaves the smallest gap for its distance from the end. */
static void thin_out(struct trail *trail)
{
    struct anchor *anchors = trail->anchors;
    size_t victim = 0;
    double least = 0;
    for (size_t i = 0; i + 1 < trail->count; i++) {
        size_t gap = anchors[i + 1].length - (i ? anchors[i - 1].length : 0);
        double share =
            (double)gap / (double)(anchored_length(trail) - anchors[i + 1].length + SHORT_PATH);
        if (i == 0 || share < least) {
            victim = i;
            least = share;
        }
    }
    file_close(&anchors[victim].fd);
    memmove(anchors + victim, anchors + victim + 1, (--trail->count - victim) * sizeof *anchors);
}

/* Add an anchor about halfway along `rest`, which follows the last. False if that cannot be done.
 */
static bool add_anchor(struct trail *trail, const char *rest, size_t length)
{
    const char *slash = strchr(rest + length / 2, '/');
    slash = slash && slash[strspn(slash, "/")] ? slash : memrchr(rest, '/', length / 2);
    size_t taken = slash ? (size_t)(slash - rest) + strspn(slash, "/") : length;
    char *part = taken < length ? strndup(rest, taken) : NULL;
    struct anchor added = {anchored_length(trail) + taken, -1};
    if (part && trail->count == TRAIL_ANCHORS)
        thin_out(trail);
    if (part && file_open(last_anchor(trail), part, O_PATH | O_DIRECTORY, &added.fd) == STATUS_OK)
        trail->anchors[trail->count++] = added;
    free(part);
    return added.fd >= 0;
}

/* What is left of the path after the last anchor. */
static const char *approach(struct trail *trail, const char *path)
{
    for (;;) {
        const char *rest = path + anchored_length(trail);
        size_t length = strlen(rest);
        if (length <= SHORT_PATH || trail->is_off || !add_anchor(trail, rest, length))
            return rest;
    }
}

enum status trail_open(struct trail *trail, const char *path, int flags, int *fd)
{
    const char *rest = approach(trail, path);
    enum status status = file_open(last_anchor(trail), rest, flags, fd);
    if (!status_is_shortage(status) || trail->count == 0)
        return status;
    trail_cut(trail, 0);
    return file_open(AT_FDCWD, path, flags, fd);
}

enum status trail_stat(struct trail *trail, const char *path, bool follow, struct stat *info)
{
    const char *rest = approach(trail, path);
    return file_stat_at(last_anchor(trail), rest, follow, info);
}

void trail_free(struct trail *trail)
{
    trail_cut(trail, 0);
    ARRAY_FREE(&trail->last);
}
