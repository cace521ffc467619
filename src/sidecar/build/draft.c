#include "sidecar/build/draft.h"

#include "sidecar/build/survey/cursor.h"

#include <unistd.h>

int compare_gap_starts(const void *left, const void *right)
{
    const struct gap *a = left;
    const struct gap *b = right;
    int order = compare_u64(a->entry, b->entry);
    return order ? order : compare_u64(a->begin, b->begin);
}

struct gap join_gaps(const struct gaps *gaps, size_t *next)
{
    struct gap gap = gaps->items[(*next)++];
    while (*next < gaps->count && gaps->items[*next].entry == gap.entry &&
           gaps->items[*next].begin == gap.end)
        gap.end = gaps->items[(*next)++].end;
    return gap;
}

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

enum status draft_descend(const struct draft *draft, uint32_t from, uint32_t entry,
                          struct byte_array *path)
{
    if (entry == from)
        return STATUS_OK;
    const struct draft_entry *entries = draft->entries.items;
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
        memcpy(to, draft_name(draft, step), entries[step].entry.name_length);
        *--to = '/';
    }
    return STATUS_OK;
}

enum status draft_path(const struct draft *draft, const char *root, uint32_t entry,
                       struct byte_array *path)
{
    TRY(path_extend(path, 0, root));
    return draft_descend(draft, 0, entry, path);
}

enum status draft_open(const struct draft *draft, uint32_t entry, int *fd)
{
    struct cursor cursor = {0};
    enum status status = cursor_open(&cursor, draft, entry, fd);
    cursor_free(&cursor);
    return status;
}

enum status draft_check(const struct draft *draft, uint32_t entry, int fd)
{
    struct stat info;
    if (fstat(fd, &info) != 0)
        return status_from_errno();
    const struct entry *surveyed = &draft->entries.items[entry].entry;
    struct provenance own = {geteuid(), draft->settings.append_only};
    if (freshness_of(surveyed, own, &info, fd) <= GROWN)
        return STATUS_OK;
    return draft->is_tree && info.st_nlink == 0 ? STATUS_NOT_FOUND : STATUS_CHANGED;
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
    globs_free(&draft->globs);
    ARRAY_FREE(&draft->entries);
    ARRAY_FREE(&draft->names);
    ARRAY_FREE(&draft->segments);
    ARRAY_FREE(&draft->placements);
    ARRAY_FREE(&draft->gaps);
    ARRAY_FREE(&draft->holes);
    *draft = (struct draft){0};
}
