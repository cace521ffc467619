/* Getting a file's changed pages written back, and finding who could change them unseen. */
#ifndef IDXGREP_OS_WRITEBACK_H
#define IDXGREP_OS_WRITEBACK_H

#include "os/filesystem.h"

#include <stdint.h>

/* Write back the file's dirty pages. Unlike fdatasync, this waits for neither the journal nor the
 * disk's cache, so a clean file costs next to nothing. */
bool os_write_back(int fd, enum filesystem_kind filesystem);

/* Like syncfs. */
int os_sync_filesystem(int fd);

enum lease {
    LEASE_GRANTED,     /* nobody has the file open for writing */
    LEASE_DENIED,      /* somebody has, and errno is EAGAIN; or it is another user's */
    LEASE_UNSUPPORTED, /* by this kernel or file system */
};

/* Take a read lease, and give it up at once. */
enum lease os_try_lease(int fd);

/* Call `add` for the inodes, on any device, that the processes which we may look at have mapped
 * shared. False, with errno set, if `add` refuses or the processes cannot be listed. */
bool os_list_shared_mappings(bool (*add)(void *context, uint64_t inode), void *context);

#endif
