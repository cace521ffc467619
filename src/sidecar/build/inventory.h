/* The files and folders that a survey found, in the order of the walk. Entry 0 is the operand.
 * Later stages change only an entry's last three fields. */
#ifndef IDXGREP_SIDECAR_BUILD_INVENTORY_H
#define IDXGREP_SIDECAR_BUILD_INVENTORY_H

#include "sidecar/format/audience.h"
#include "sidecar/format/records.h"

struct inventory_entry {
    struct entry entry;
    struct audience audience; /* of its text, or of a folder's listing */
    uid_t owner;
    uint32_t old_number; /* the entry with its path in the old catalog, or NO_ENTRY */
    uint32_t depth;      /* 0 for entry 0 */
    bool may_be_mapped;  /* the survey has yet to rule out a writer through mmap */
    bool is_dense;       /* it is known to have no holes */
    bool has_holes;      /* this build has taken some out of its gaps */
    bool to_be_decoded;  /* from start to end, in this build */
    enum status problem; /* why it could not be read */
};

struct inventory {
    const char *root; /* the real path of entry 0; not owned */
    bool is_tree;
    bool append_only; /* a file that has grown still counts as the one that was surveyed */
    struct ARRAY_OF(struct inventory_entry) entries;
    struct byte_array names; /* each with a NUL after it */
};

static inline const char *inventory_name(const struct inventory *inventory, uint32_t entry)
{
    return (const char *)inventory->names.items + inventory->entries.items[entry].entry.name_offset;
}

/* Whether an entry is a file with text that is to be indexed. */
static inline bool inventory_wants(const struct inventory *inventory, uint32_t number)
{
    const struct inventory_entry *file = &inventory->entries.items[number];
    return file->entry.kind == KIND_FILE && (file->entry.flags & ENTRY_INDEXED) &&
           file->problem == STATUS_OK;
}

/* Whether a tree's entry was removed while the build went on. */
static inline bool inventory_lost(const struct inventory *inventory, uint32_t number)
{
    enum status problem = inventory->entries.items[number].problem;
    return inventory->is_tree &&
           (problem == STATUS_NOT_FOUND || (int)problem == ENOTDIR || (int)problem == ESTALE);
}

/* Replace *path with `root` and the names that lead from there to the entry. */
enum status inventory_path(const struct inventory *inventory, const char *root, uint32_t entry,
                           struct byte_array *path);

/* Open a file's text, if inventory_check passes. */
enum status inventory_open(const struct inventory *inventory, uint32_t entry, int *fd);

/* STATUS_CHANGED unless the surveyed text is still in the file, or STATUS_NOT_FOUND if a tree's
 * file has been removed. Call it after reading. */
enum status inventory_check(const struct inventory *inventory, uint32_t entry, int fd);

void inventory_free(struct inventory *inventory);

/* One thread's way to reach entries in turn. Looking up every whole path in a very deep tree would
 * be quadratic, so a cursor goes on from the last folder. It starts zeroed. */
struct cursor {
    bool is_open;
    uint32_t folder;
    int fd;
    struct byte_array path;
};

/* Make cursor->fd a descriptor for looking up names in a folder that has been examined. */
enum status cursor_enter(struct cursor *cursor, const struct inventory *inventory, uint32_t folder);

/* Where an entry is, as for openat. Good until the cursor is next used. */
enum status cursor_locate(struct cursor *cursor, const struct inventory *inventory, uint32_t entry,
                          int *folder, const char **name);

/* Like inventory_open. */
enum status cursor_open(struct cursor *cursor, const struct inventory *inventory, uint32_t entry,
                        int *fd);

/* Leaves it zeroed. */
void cursor_free(struct cursor *cursor);

#endif
