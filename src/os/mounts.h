/* The mount table. Functions that fail leave the cause in errno. */
#ifndef IDXGREP_OS_MOUNTS_H
#define IDXGREP_OS_MOUNTS_H

#include <stdbool.h>
#include <stdint.h>

/* Call `take` with the path of each mount point, and a number that tells one mount from another. */
bool os_list_mounts(void (*take)(void *context, const char *path, uint64_t id), void *context);

/* A descriptor for os_mounts_changed; or -1. */
int os_open_mounts(void);

/* Whether anything may have been mounted or unmounted since the last call. */
bool os_mounts_changed(int mounts);

/* A number that two processes share only if they see the same mounts; 0 if it is not known. */
uint64_t os_mount_namespace(void);

#endif
