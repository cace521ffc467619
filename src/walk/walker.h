/* The one walk of a tree, for searches and builds: depth first, in byte order of name.
 *
 * The walker keeps the path, finds loops, and opens what it stands at. Its user decides which
 * folders to enter, and whether their names are read or come from an index. */
#ifndef IDXGREP_WALK_WALKER_H
#define IDXGREP_WALK_WALKER_H

#include "walk/listing.h"
#include "walk/path_anchors.h"

enum {
    WALKER_BUCKETS = 509
};

/* A zeroed walker is valid. */
struct walker {
    struct byte_array path;
    struct path_anchors anchors;
    struct ARRAY_OF(struct walk_level) levels; /* the folders entered; beyond `count`, buffers */
    size_t levels_made;
    bool enters_loops; /* its user asks walker_is_inside where it wants to */
    uint32_t deepest_in_bucket[WALKER_BUCKETS]; /* by inode: 1 + a level, or 0 */
};

/* Stand at `path`, outside all folders. "" is the working folder, with no "./" before its names. */
enum status walker_start(struct walker *walker, const char *path);

/* Where it stands, as a path that can be opened. */
static inline const char *walker_path(const struct walker *walker)
{
    return walker->path.count ? path_text(&walker->path) : ".";
}

enum status walker_stat(struct walker *walker, bool follow, struct stat *info);
enum status walker_open(struct walker *walker, int flags, int *fd);

/* Whether this is one of the folders that it has entered. */
bool walker_is_inside(const struct walker *walker, const struct stat *info);

/* Enter the folder that it stands at, and leave walker_listing empty for the caller to fill.
 * ELOOP if the folder is its own ancestor. `info` may be NULL if that cannot be. */
enum status walker_enter(struct walker *walker, const struct stat *info);
void walker_leave(struct walker *walker);

/* The names in the deepest folder. */
struct listing *walker_listing(const struct walker *walker);

/* Stand at the next of those. STATUS_END if there is none. */
enum status walker_next(struct walker *walker, struct child *child, const char **name);

void walker_free(struct walker *walker);

#endif
