#include "sidecar/draft.h"

#include "base/file.h"

#include <fcntl.h>

enum status draft_locate(struct draft *draft, const char *path)
{
    draft->given = path;
    draft->path = realpath(path, NULL);
    struct stat info;
    if (!draft->path || stat(draft->path, &info) != 0)
        return status_from_errno();
    draft->is_tree = S_ISDIR(info.st_mode);
    if (!draft->is_tree && !S_ISREG(info.st_mode))
        return STATUS_NOT_REGULAR;
    size_t length = strlen(draft->path);
    draft->folder =
        strndup(draft->path, draft->is_tree ? length : path_parent_length(draft->path, length));
    draft->key =
        draft->is_tree ? (struct store_name){TREE_KEY} : key_of_file(path_base(draft->path));
    return draft->folder ? STATUS_OK : STATUS_NO_MEMORY;
}

struct recipe draft_recipe(const struct draft *draft, uint32_t entry)
{
    /* Packing only files below half a segment keeps every pack but the last half full. */
    uint64_t pack_below = MIN(draft->settings.pack_below, draft->segment_limit / 2);
    const struct entry *file = &draft->entries.items[entry].entry;
    return (struct recipe){
        .type_id = draft->settings.type_id,
        .segment_size = draft->settings.segment_size,
        .packed = draft->is_tree && !is_decoded(file) && file->stamp.size < pack_below,
        .decoded = is_decoded(file),
        .lean = draft->settings.lean && !is_decoded(file) && may_be_words(draft->settings.type_id),
    };
}

enum status draft_path(const struct draft *draft, const char *root, uint32_t entry,
                       struct byte_array *path)
{
    TRY(path_extend(path, 0, root));
    if (entry == 0)
        return STATUS_OK;
    const struct draft_entry *entries = draft->entries.items;
    size_t length = 0;
    for (uint32_t step = entry; step != 0; step = entries[step].entry.parent)
        length += 1 + (size_t)entries[step].entry.name_length;
    if (path->items[path->count - 1] == '/')
        path->count--;
    TRY(ARRAY_RESERVE(path, length + 1));
    path->count += length;
    uint8_t *to = path->items + path->count;
    *to = '\0';
    for (uint32_t step = entry; step != 0; step = entries[step].entry.parent) {
        to -= entries[step].entry.name_length;
        memcpy(to, draft_name(draft, step), entries[step].entry.name_length);
        *--to = '/';
    }
    return STATUS_OK;
}

enum status draft_open(const struct draft *draft, uint32_t entry, int *fd)
{
    struct byte_array path = {0};
    *fd = -1;
    enum status status = draft_path(draft, draft->path, entry, &path);
    if (status == STATUS_OK)
        status = file_open(AT_FDCWD, path_text(&path), O_RDONLY | O_NOFOLLOW | O_NONBLOCK, fd);
    ARRAY_FREE(&path);
    if (status == STATUS_OK && (status = draft_check(draft, entry, *fd)) != STATUS_OK)
        file_close(fd);
    return status == STATUS_NOT_FOUND ? STATUS_CHANGED : status;
}

enum status draft_check(const struct draft *draft, uint32_t entry, int fd)
{
    struct stat info;
    if (fstat(fd, &info) != 0)
        return status_from_errno();
    const struct entry *surveyed = &draft->entries.items[entry].entry;
    switch (entry_freshness(surveyed, &info, draft->settings.append_only)) {
    case FRESH: return STATUS_OK;
    case MAYBE_GROWN: return entry_confirm_grown(surveyed, fd) ? STATUS_OK : STATUS_CHANGED;
    default: return STATUS_CHANGED;
    }
}

static int compare_placements(const void *left, const void *right)
{
    const struct placement *a = left;
    const struct placement *b = right;
    int order = compare_u64(a->extent.entry, b->extent.entry);
    return order ? order : compare_u64(a->begin, b->begin);
}

void draft_sort_placements(struct draft *draft)
{
    ARRAY_SORT(&draft->placements, compare_placements);
}

void draft_forget_old(struct draft *draft)
{
    catalog_close(draft->old);
    draft->old = NULL;
}

void draft_free(struct draft *draft)
{
    free(draft->path);
    free(draft->folder);
    catalog_close(draft->old);
    ARRAY_FREE(&draft->globs.rules);
    ARRAY_FREE(&draft->entries);
    ARRAY_FREE(&draft->names);
    ARRAY_FREE(&draft->segments);
    ARRAY_FREE(&draft->placements);
    ARRAY_FREE(&draft->gaps);
    *draft = (struct draft){0};
}
