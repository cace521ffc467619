#include "walk/walker.h"

#include "base/bytes.h"
#include "base/file.h"

#include <assert.h>

struct walk_level {
    size_t path_length;
    dev_t device;
    ino_t inode;
    uint32_t above_in_bucket; /* as in deepest_in_bucket */
    struct listing listing;
    size_t next;
};

static struct walk_level *deepest(const struct walker *walker)
{
    assert(walker->levels.count > 0);
    return &walker->levels.items[walker->levels.count - 1];
}

static enum status move_to(struct walker *walker, size_t keep, const char *name)
{
    anchors_cut(&walker->anchors, keep);
    return path_extend(&walker->path, keep, name);
}

enum status walker_start(struct walker *walker, const char *path)
{
    assert(walker->levels.count == 0);
    return move_to(walker, 0, path);
}

enum status walker_stat(struct walker *walker, bool follow, struct stat *info)
{
    const char *rest;
    int folder = anchors_locate(&walker->anchors, walker_path(walker), &rest);
    return file_stat_at(folder, rest, follow, info);
}

enum status walker_open(struct walker *walker, int flags, int *fd)
{
    return anchors_open(&walker->anchors, walker_path(walker), flags, fd);
}

bool walker_is_inside(const struct walker *walker, const struct stat *info)
{
    for (uint32_t depth = walker->deepest_in_bucket[info->st_ino % WALKER_BUCKETS]; depth > 0;) {
        const struct walk_level *above = &walker->levels.items[depth - 1];
        if (above->inode == info->st_ino && above->device == info->st_dev)
            return true;
        depth = above->above_in_bucket;
    }
    return false;
}

enum status walker_enter(struct walker *walker, const struct stat *info)
{
    if (info && !walker->enters_loops && walker_is_inside(walker, info))
        return (enum status)ELOOP;
    ino_t inode = info ? info->st_ino : 0;
    uint32_t *bucket = &walker->deepest_in_bucket[inode % WALKER_BUCKETS];
    TRY(ARRAY_RESERVE(&walker->levels, 1));
    struct walk_level *level = &walker->levels.items[walker->levels.count++];
    struct listing buffers = {0};
    if (walker->levels.count <= walker->levels_made)
        buffers = level->listing;
    *level = (struct walk_level){
        walker->path.count, info ? info->st_dev : 0, inode, *bucket, buffers, 0};
    listing_clear(&level->listing);
    walker->levels_made = MAX(walker->levels_made, walker->levels.count);
    *bucket = (uint32_t)walker->levels.count;
    return STATUS_OK;
}

void walker_leave(struct walker *walker)
{
    const struct walk_level *level = deepest(walker);
    walker->deepest_in_bucket[level->inode % WALKER_BUCKETS] = level->above_in_bucket;
    walker->levels.count--;
}

struct listing *walker_listing(const struct walker *walker)
{
    return &deepest(walker)->listing;
}

enum status walker_next(struct walker *walker, struct child *child, const char **name)
{
    struct walk_level *level = deepest(walker);
    if (level->next == level->listing.children.count)
        return STATUS_END;
    *child = level->listing.children.items[level->next];
    *name = listing_name(&level->listing, level->next++);
    return move_to(walker, level->path_length, *name);
}

void walker_free(struct walker *walker)
{
    for (size_t i = 0; i < walker->levels_made; i++)
        listing_free(&walker->levels.items[i].listing);
    ARRAY_FREE(&walker->levels);
    ARRAY_FREE(&walker->path);
    anchors_free(&walker->anchors);
}
