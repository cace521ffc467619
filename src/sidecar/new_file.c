#include "sidecar/new_file.h"

#include "base/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum status new_file_begin(int store, struct new_file *file)
{
    *file = (struct new_file){.store = store, .fd = -1};
    /* The lock keeps other processes out, and a thread writes one file at a time. */
    snprintf(file->name, sizeof file->name, TEMPORARY_PREFIX "%ld", (long)gettid());
    unlinkat(store, file->name, 0);
    if (access("/proc/self/fd", X_OK) == 0)
        file->fd = openat(store, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);
    if (file->fd < 0) {
        file->fd = openat(store, file->name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0600);
        file->named = file->fd >= 0;
    }
    return file->fd < 0 ? status_from_errno() : STATUS_OK;
}

static enum status put_in_place(struct new_file *file, const char *name)
{
    if (!file->named) {
        char self[32];
        snprintf(self, sizeof self, "/proc/self/fd/%d", file->fd);
        if (linkat(AT_FDCWD, self, file->store, name, AT_SYMLINK_FOLLOW) == 0)
            return STATUS_OK;
        if (errno != EEXIST || linkat(AT_FDCWD, self, file->store, file->name, AT_SYMLINK_FOLLOW))
            return status_from_errno();
        file->named = true;
    }
    if (renameat(file->store, file->name, file->store, name) != 0)
        return status_from_errno();
    file->named = false;
    return STATUS_OK;
}

enum status new_file_publish(struct new_file *file, const char *name, struct audience audience,
                             bool sync, struct stat *info)
{
    enum status status = audience_grant(audience, file->fd);
    if (status == STATUS_OK && ((sync && fsync(file->fd) != 0) || fstat(file->fd, info) != 0))
        status = status_from_errno();
    if (status == STATUS_OK)
        status = put_in_place(file, name);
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
