#include "sidecar/build/survey/cursor.h"

#include "base/file.h"
#include "os/file.h"

#include <fcntl.h>

/* Down to this depth a whole path is as quick, and keeps no descriptor. */
enum {
    SHALLOW = 32
};

#define FOLDER_FLAGS (os_path_only | O_DIRECTORY | O_NOFOLLOW)

static void leave(struct cursor *cursor)
{
    if (cursor->is_open)
        file_close(&cursor->fd);
    cursor->is_open = false;
}

/* Spell the way from the cursor's folder to another: up to the nearest that holds both, and down.
 */
static enum status spell_way(struct cursor *cursor, const struct draft *draft, uint32_t folder)
{
    TRY(path_extend(&cursor->path, 0, "."));
    uint32_t common = folder;
    for (uint32_t here = cursor->folder; here != common;) {
        if (here > common) {
            here = draft->entries.items[here].entry.parent;
            TRY(path_extend(&cursor->path, cursor->path.count, ".."));
        } else {
            common = draft->entries.items[common].entry.parent;
        }
    }
    return draft_descend(draft, common, folder, &cursor->path);
}

/* ".." leads elsewhere if a folder has been moved, which the inode shows. */
static bool go_on(struct cursor *cursor, const struct draft *draft, uint32_t folder)
{
    int fd;
    if (spell_way(cursor, draft, folder) != STATUS_OK ||
        file_open(cursor->fd, path_text(&cursor->path), FOLDER_FLAGS, &fd) != STATUS_OK)
        return false;
    file_close(&cursor->fd);
    cursor->fd = fd;
    struct stat info;
    return fstat(fd, &info) == 0 && info.st_ino == draft->entries.items[folder].entry.stamp.inode;
}

enum status cursor_enter(struct cursor *cursor, const struct draft *draft, uint32_t folder)
{
    if (cursor->is_open && cursor->folder == folder)
        return STATUS_OK;
    if (!cursor->is_open || draft->entries.items[folder].depth < SHALLOW ||
        !go_on(cursor, draft, folder)) {
        leave(cursor);
        TRY(draft_path(draft, draft->path, folder, &cursor->path));
        TRY(file_open(AT_FDCWD, path_text(&cursor->path), FOLDER_FLAGS, &cursor->fd));
    }
    cursor->is_open = true;
    cursor->folder = folder;
    return STATUS_OK;
}

enum status cursor_locate(struct cursor *cursor, const struct draft *draft, uint32_t entry,
                          int *folder, const char **name)
{
    const struct draft_entry *sought = &draft->entries.items[entry];
    if (sought->depth > SHALLOW) {
        TRY(cursor_enter(cursor, draft, sought->entry.parent));
        *folder = cursor->fd;
        *name = draft_name(draft, entry);
        return STATUS_OK;
    }
    TRY(draft_path(draft, draft->path, entry, &cursor->path));
    *folder = AT_FDCWD;
    *name = path_text(&cursor->path);
    return STATUS_OK;
}

enum status cursor_open(struct cursor *cursor, const struct draft *draft, uint32_t entry, int *fd)
{
    int folder;
    const char *name;
    *fd = -1;
    TRY(cursor_locate(cursor, draft, entry, &folder, &name));
    TRY(file_open(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, fd));
    enum status status = draft_check(draft, entry, *fd);
    if (status != STATUS_OK)
        file_close(fd);
    return status;
}

void cursor_free(struct cursor *cursor)
{
    leave(cursor);
    ARRAY_FREE(&cursor->path);
}
