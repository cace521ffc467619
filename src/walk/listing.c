#include "walk/listing.h"

#include "base/bytes.h"
#include "os/file.h"
#include "os/string.h"

#include <fcntl.h>
#include <sys/stat.h>

enum file_kind kind_of_mode(mode_t mode)
{
    if (S_ISREG(mode))
        return KIND_FILE;
    if (S_ISDIR(mode))
        return KIND_FOLDER;
    return S_ISLNK(mode) ? KIND_LINK : KIND_SPECIAL;
}

enum status listing_add(struct listing *listing, const char *name, enum file_kind kind,
                        uint32_t number)
{
    if (listing->names.count >= UINT32_MAX)
        return STATUS_NO_MEMORY;
    struct child child = {(uint32_t)listing->names.count, kind, number, false};
    TRY(bytes_append(&listing->names, name, strlen(name) + 1));
    return ARRAY_PUSH(&listing->children, child);
}

static bool add_found(void *context, const char *name, mode_t mode)
{
    struct listing *listing = context;
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        return true;
    /* If it cannot be examined, whoever opens it as a file will say why. */
    struct stat info;
    if (mode == 0)
        mode = fstatat(listing->folder, name, &info, AT_SYMLINK_NOFOLLOW) == 0 ? info.st_mode
                                                                               : S_IFREG;
    errno = (int)listing_add(listing, name, kind_of_mode(mode), NO_ENTRY);
    return errno == 0;
}

static int compare_names(const void *left, const void *right, void *names)
{
    return strcmp((char *)names + ((const struct child *)left)->name,
                  (char *)names + ((const struct child *)right)->name);
}

enum status listing_read(int folder, struct listing *listing)
{
    listing_clear(listing);
    listing->folder = folder;
    bool is_whole = os_read_folder(folder, add_found, listing);
    listing->was_removed = !is_whole && errno == ENOENT;
    if (!is_whole && !listing->was_removed)
        return status_from_errno();
    if (listing->children.count > 1)
        os_qsort_r(listing->children.items, listing->children.count, sizeof(struct child),
                   compare_names, listing->names.items);
    return STATUS_OK;
}

void listing_clear(struct listing *listing)
{
    listing->children.count = listing->names.count = 0;
    listing->was_removed = listing->has_store = listing->is_unchecked = false;
}

void listing_free(struct listing *listing)
{
    ARRAY_FREE(&listing->children);
    ARRAY_FREE(&listing->names);
}

enum status path_extend(struct byte_array *path, size_t keep, const char *name)
{
    path->count = keep;
    if (keep > 0 && path->items[keep - 1] != '/')
        TRY(ARRAY_PUSH(path, '/'));
    TRY(bytes_append(path, name, strlen(name) + 1));
    path->count--;
    return STATUS_OK;
}

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

size_t path_parent_length(const char *path, size_t length)
{
    const char *slash = length > 1 ? os_memrchr(path, '/', length) : NULL;
    return slash ? MAX((size_t)(slash - path), 1) : 0;
}
