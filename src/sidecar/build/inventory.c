#include "sidecar/build/inventory.h"

#include "base/file.h"
#include "os/file.h"
#include "sidecar/fresh/freshness.h"

#include <fcntl.h>
#include <unistd.h>

/* Down to this depth a whole path is as quick, and keeps no descriptor. */
enum {
    SHALLOW = 32
};

#define FOLDER_FLAGS (os_path_only | O_DIRECTORY | O_NOFOLLOW)

/* Add to a path the names that lead from the folder `from` down to the entry. */
static enum status append_names(const struct inventory *inventory, uint32_t from, uint32_t entry,
                                struct byte_array *path)
{
    assert(path->count > 0 && from <= entry);
    if (entry == from)
        return STATUS_OK;
    const struct inventory_entry *entries = inventory->entries.items;
    size_t length = 0;
    for (uint32_t step = entry; step != from; step = entries[step].entry.parent)
        length += 1 + (size_t)entries[step].entry.name_length;
    if (path->items[path->count - 1] == '/')
        path->count--;
    TRY(ARRAY_RESERVE(path, length + 1));
    path->count += length;
    uint8_t *to = path->items + path->count;
    *to = '\0';
    for (uint32_t step = entry; step != from; step = entries[step].entry.parent) {
        to -= entries[step].entry.name_length;
        memcpy(to, inventory_name(inventory, step), entries[step].entry.name_length);
        *--to = '/';
    }
    return STATUS_OK;
}

enum status inventory_path(const struct inventory *inventory, const char *root, uint32_t entry,
                           struct byte_array *path)
{
    TRY(path_extend(path, 0, root));
    return append_names(inventory, 0, entry, path);
}

enum status inventory_check(const struct inventory *inventory, uint32_t entry, int fd)
{
    struct stat info;
    if (fstat(fd, &info) != 0)
        return status_from_errno();
    const struct entry *surveyed = &inventory->entries.items[entry].entry;
    struct provenance own = {geteuid(), inventory->append_only};
    if (freshness_of(surveyed, own, &info, fd) <= GROWN)
        return STATUS_OK;
    return inventory->is_tree && info.st_nlink == 0 ? STATUS_NOT_FOUND : STATUS_CHANGED;
}

void inventory_free(struct inventory *inventory)
{
    ARRAY_FREE(&inventory->entries);
    ARRAY_FREE(&inventory->names);
}

static void leave(struct cursor *cursor)
{
    if (cursor->is_open)
        file_close(&cursor->fd);
    cursor->is_open = false;
}

/* The path from the cursor's folder to another: up to the nearest that holds both, and down. */
static enum status path_between(struct cursor *cursor, const struct inventory *inventory,
                                uint32_t folder)
{
    TRY(path_extend(&cursor->path, 0, "."));
    uint32_t common = folder;
    for (uint32_t here = cursor->folder; here != common;) {
        if (here > common) {
            here = inventory->entries.items[here].entry.parent;
            TRY(path_extend(&cursor->path, cursor->path.count, ".."));
        } else {
            common = inventory->entries.items[common].entry.parent;
        }
    }
    return append_names(inventory, common, folder, &cursor->path);
}

/* ".." leads elsewhere if a folder has been moved, which the inode shows. */
static bool move_relative(struct cursor *cursor, const struct inventory *inventory, uint32_t folder)
{
    int fd;
    if (path_between(cursor, inventory, folder) != STATUS_OK ||
        file_open(cursor->fd, path_text(&cursor->path), FOLDER_FLAGS, &fd) != STATUS_OK)
        return false;
    file_close(&cursor->fd);
    cursor->fd = fd;
    struct stat info;
    return fstat(fd, &info) == 0 &&
           info.st_ino == inventory->entries.items[folder].entry.stamp.inode;
}

enum status cursor_enter(struct cursor *cursor, const struct inventory *inventory, uint32_t folder)
{
    if (cursor->is_open && cursor->folder == folder)
        return STATUS_OK;
    if (!cursor->is_open || inventory->entries.items[folder].depth < SHALLOW ||
        !move_relative(cursor, inventory, folder)) {
        leave(cursor);
        TRY(inventory_path(inventory, inventory->root, folder, &cursor->path));
        TRY(file_open(AT_FDCWD, path_text(&cursor->path), FOLDER_FLAGS, &cursor->fd));
    }
    cursor->is_open = true;
    cursor->folder = folder;
    return STATUS_OK;
}

enum status cursor_locate(struct cursor *cursor, const struct inventory *inventory, uint32_t entry,
                          int *folder, const char **name)
{
    const struct inventory_entry *sought = &inventory->entries.items[entry];
    if (sought->depth > SHALLOW) {
        TRY(cursor_enter(cursor, inventory, sought->entry.parent));
        *folder = cursor->fd;
        *name = inventory_name(inventory, entry);
        return STATUS_OK;
    }
    TRY(inventory_path(inventory, inventory->root, entry, &cursor->path));
    *folder = AT_FDCWD;
    *name = path_text(&cursor->path);
    return STATUS_OK;
}

enum status cursor_open(struct cursor *cursor, const struct inventory *inventory, uint32_t entry,
                        int *fd)
{
    int folder;
    const char *name;
    *fd = -1;
    TRY(cursor_locate(cursor, inventory, entry, &folder, &name));
    TRY(file_open(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, fd));
    enum status status = inventory_check(inventory, entry, *fd);
    if (status != STATUS_OK)
        file_close(fd);
    return status;
}

void cursor_free(struct cursor *cursor)
{
    leave(cursor);
    ARRAY_FREE(&cursor->path);
}

enum status inventory_open(const struct inventory *inventory, uint32_t entry, int *fd)
{
    struct cursor cursor = {0};
    enum status status = cursor_open(&cursor, inventory, entry, fd);
    cursor_free(&cursor);
    return status;
}
