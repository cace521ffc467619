#include "sidecar/format/new_file.h"

#include "base/bytes.h"
#include "base/file.h"
#include "os/file.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum status status_of_sync(int result)
{
    return result == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS
               ? STATUS_OK
               : status_from_errno();
}

/* A filesystem without modes gives every file the same, whatever was asked for. */
static enum status check_mode(const struct new_file *file)
{
    if (file->audience.kind == AUDIENCE_ALL)
        return STATUS_OK;
    struct stat info;
    struct stat store;
    if (fstat(file->fd, &info) != 0 || fstat(file->store, &store) != 0)
        return status_from_errno();
    return is_kept_within(file->audience, &info, &store) ? STATUS_OK : (enum status)EPERM;
}

static enum status create_named(struct new_file *file)
{
    file->fd = openat(file->store, file->name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0600);
    file->named = file->fd >= 0;
    return file->named ? check_mode(file) : status_from_errno();
}

enum status new_file_begin(int store, struct audience audience, struct new_file *file)
{
    *file = (struct new_file){.store = store, .fd = -1, .audience = audience};
    static atomic_uint files_begun;
    snprintf(file->name, sizeof file->name, TEMPORARY_PREFIX "%ld.%u", (long)getpid(),
             files_begun++);
    unlinkat(store, file->name, 0);
    file->fd = os_open_nameless(store);
    enum status status = file->fd < 0 ? create_named(file) : check_mode(file);
    if (status != STATUS_OK)
        new_file_abandon(file);
    return status;
}

static enum status finish(const struct new_file *file, bool sync, struct stat *info)
{
    TRY(audience_grant(file->audience, file->fd));
    if (sync)
        TRY(status_of_sync(fsync(file->fd)));
    return fstat(file->fd, info) == 0 ? STATUS_OK : status_from_errno();
}

/* Some filesystems and sandboxes make files without names, and then refuse to link them. */
static enum status copy_to_named(struct new_file *file)
{
    int nameless = file->fd;
    enum status status = create_named(file);
    uint8_t block[128 * KIB];
    size_t got = sizeof block;
    for (uint64_t offset = 0; status == STATUS_OK && got == sizeof block; offset += got)
        if ((status = file_read_at(nameless, offset, block, sizeof block, &got)) == STATUS_OK)
            status = file_write(file->fd, block, got);
    file_close(&nameless);
    return status;
}

static enum status put_in_place(struct new_file *file, const char *name, bool sync,
                                struct stat *info)
{
    TRY(finish(file, sync, info));
    if (!file->named) {
        if (os_link_nameless(file->fd, file->store, name))
            return STATUS_OK;
        file->named = errno == EEXIST && os_link_nameless(file->fd, file->store, file->name);
    }
    if (!file->named) {
        TRY(copy_to_named(file));
        TRY(finish(file, sync, info));
    }
    if (renameat(file->store, file->name, file->store, name) != 0)
        return status_from_errno();
    file->named = false;
    return STATUS_OK;
}

enum status new_file_publish(struct new_file *file, const char *name, bool sync, struct stat *info)
{
    enum status status = put_in_place(file, name, sync, info);
    new_file_abandon(file);
    return status;
}

void new_file_abandon(struct new_file *file)
{
    if (file->named)
        unlinkat(file->store, file->name, 0);
    file->named = false;
    file_close(&file->fd);
}
