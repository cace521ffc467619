#include "walk/path_anchors.h"

#include "base/bytes.h"
#include "base/file.h"
#include "os/file.h"
#include "os/string.h"

#include <fcntl.h>

enum {
    SHORT_PATH = 320 /* longer than any name */
};

static size_t anchored_length(const struct path_anchors *anchors)
{
    return anchors->count ? anchors->open[anchors->count - 1].length : 0;
}

static int last_anchor(const struct path_anchors *anchors)
{
    return anchors->count ? anchors->open[anchors->count - 1].fd : AT_FDCWD;
}

void anchors_cut(struct path_anchors *anchors, size_t length)
{
    while (anchored_length(anchors) > length)
        file_close(&anchors->open[--anchors->count].fd);
}

void anchors_follow(struct path_anchors *anchors, const char *path)
{
    size_t length = strlen(path);
    while (anchors->count > 0 && (anchored_length(anchors) >= length ||
                                  memcmp(anchors->last.items, path, anchored_length(anchors)) != 0))
        anchors_cut(anchors, anchored_length(anchors) - 1);
    anchors->last.count = anchored_length(anchors);
    if (length > SHORT_PATH)
        anchors->is_off |= bytes_append(&anchors->last, path + anchors->last.count,
                                        length - anchors->last.count) != STATUS_OK;
}

/* Close the anchor that leaves the smallest gap for its distance from the end. */
static void thin_out(struct path_anchors *anchors)
{
    struct anchor *open = anchors->open;
    size_t victim = 0;
    double least = 0;
    for (size_t i = 0; i + 1 < anchors->count; i++) {
        size_t gap = open[i + 1].length - (i ? open[i - 1].length : 0);
        double share =
            (double)gap / (double)(anchored_length(anchors) - open[i + 1].length + SHORT_PATH);
        if (i == 0 || share < least) {
            victim = i;
            least = share;
        }
    }
    file_close(&open[victim].fd);
    memmove(open + victim, open + victim + 1, (--anchors->count - victim) * sizeof *open);
}

/* Add an anchor about halfway along `rest`, which follows the last. False if that cannot be done.
 */
static bool add_anchor(struct path_anchors *anchors, const char *rest, size_t length)
{
    const char *slash = strchr(rest + length / 2, '/');
    slash = slash && slash[strspn(slash, "/")] ? slash : os_memrchr(rest, '/', length / 2);
    size_t taken = slash ? (size_t)(slash - rest) + strspn(slash, "/") : length;
    char *part = taken < length ? strndup(rest, taken) : NULL;
    struct anchor added = {anchored_length(anchors) + taken, -1};
    if (part && anchors->count == MAX_ANCHORS)
        thin_out(anchors);
    if (part &&
        file_open(last_anchor(anchors), part, os_path_only | O_DIRECTORY, &added.fd) == STATUS_OK)
        anchors->open[anchors->count++] = added;
    free(part);
    return added.fd >= 0;
}

int anchors_locate(struct path_anchors *anchors, const char *path, const char **rest)
{
    for (;;) {
        *rest = path + anchored_length(anchors);
        size_t length = strlen(*rest);
        if (length <= SHORT_PATH || anchors->is_off || !add_anchor(anchors, *rest, length))
            return last_anchor(anchors);
    }
}

enum status anchors_open(struct path_anchors *anchors, const char *path, int flags, int *fd)
{
    const char *rest;
    int folder = anchors_locate(anchors, path, &rest);
    enum status status = file_open(folder, rest, flags, fd);
    if (!status_is_shortage(status) || anchors->count == 0)
        return status;
    anchors_cut(anchors, 0);
    return file_open(AT_FDCWD, path, flags, fd);
}

void anchors_free(struct path_anchors *anchors)
{
    anchors_cut(anchors, 0);
    ARRAY_FREE(&anchors->last);
}
