#include "walk/listing.h"

#include "base/bytes.h"

#include <dirent.h>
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

static enum status add_name(int folder, const struct dirent64 *found, struct listing *listing)
{
    const char *name = found->d_name;
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        return STATUS_OK;
    mode_t mode = (mode_t)DTTOIF(found->d_type);
    if (found->d_type == DT_UNKNOWN) {
        /* If it cannot be examined, whoever opens it as a file will say why. */
        struct stat info;
        mode = fstatat(folder, name, &info, AT_SYMLINK_NOFOLLOW) == 0 ? info.st_mode : S_IFREG;
    }
    if (listing->bytes.count >= UINT32_MAX)
        return STATUS_NO_MEMORY;
    TRY(ARRAY_PUSH(&listing->bytes, (uint8_t)kind_of_mode(mode)));
    TRY(ARRAY_PUSH(&listing->names, (uint32_t)listing->bytes.count));
    return bytes_append(&listing->bytes, name, strlen(name) + 1);
}

static int compare_names(const void *left, const void *right, void *bytes)
{
    return strcmp((char *)bytes + *(const uint32_t *)left,
                  (char *)bytes + *(const uint32_t *)right);
}

enum status listing_read(int folder, struct listing *listing)
{
    listing->bytes.count = listing->names.count = 0;
    listing->was_removed = false;
    _Alignas(struct dirent64) char batch[32 * KIB];
    for (ssize_t length; (length = getdents64(folder, batch, sizeof batch)) != 0;) {
        listing->was_removed = length < 0 && errno == ENOENT;
        if (listing->was_removed)
            break;
        if (length < 0)
            return status_from_errno();
        for (const char *at = batch; at < batch + length;) {
            const struct dirent64 *found = (const void *)at;
            TRY(add_name(folder, found, listing));
            at += found->d_reclen;
        }
    }
    if (listing->names.count > 1)
        qsort_r(listing->names.items, listing->names.count, sizeof(uint32_t), compare_names,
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
    const char *slash = length > 1 ? memrchr(path, '/', length) : NULL;
    return slash ? MAX((size_t)(slash - path), 1) : 0;
}
