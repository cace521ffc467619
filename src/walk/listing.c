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

static enum status add_name(struct listing *listing, const char *name, mode_t mode)
{
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        return STATUS_OK;
    if (mode == 0) {
        /* If it cannot be examined, whoever opens it as a file will say why. */
        struct stat info;
        mode = fstatat(listing->folder, name, &info, AT_SYMLINK_NOFOLLOW) == 0 ? info.st_mode
                                                                               : S_IFREG;
    }
    if (listing->bytes.count >= UINT32_MAX)
        return STATUS_NO_MEMORY;
    TRY(ARRAY_PUSH(&listing->bytes, (uint8_t)kind_of_mode(mode)));
    TRY(ARRAY_PUSH(&listing->names, (uint32_t)listing->bytes.count));
    return bytes_append(&listing->bytes, name, strlen(name) + 1);
}

static bool take_name(void *listing, const char *name, mode_t mode)
{
    errno = (int)add_name(listing, name, mode);
    return errno == 0;
}

static int compare_names(const void *left, const void *right, void *bytes)
{
    return strcmp((char *)bytes + *(const uint32_t *)left,
                  (char *)bytes + *(const uint32_t *)right);
}

enum status listing_read(int folder, struct listing *listing)
{
    listing->bytes.count = listing->names.count = 0;
    listing->folder = folder;
    bool is_whole = os_read_folder(folder, take_name, listing);
    listing->was_removed = !is_whole && errno == ENOENT;
    if (!is_whole && !listing->was_removed)
        return status_from_errno();
    if (listing->names.count > 1)
        os_qsort_r(listing->names.items, listing->names.count, sizeof(uint32_t), compare_names,
                   listing->bytes.items);
    return STATUS_OK;
}

void listing_free(struct listing *listing)
{
    ARRAY_FREE(&listing->bytes);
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
