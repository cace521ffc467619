/* Calls on files that POSIX lacks. Those that give a bool leave the cause of a failure in errno. */
#ifndef IDXGREP_OS_FILE_H
#define IDXGREP_OS_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>
#include <time.h>

/* The access mode for a descriptor that serves only to look up names, or for fstat. */
extern const int os_path_only;

/* Call `add` for each name in the open folder until it refuses. `type` is the S_IFMT part of the
 * mode, or 0 if that is not known. */
bool os_read_folder(int folder, bool (*add)(void *context, const char *name, mode_t type),
                    void *context);

/* When the file, or what a link leads to, was made. */
bool os_birth_time(const char *path, struct timespec *time);

/* Like lseek with SEEK_HOLE and SEEK_DATA. */
off_t os_seek_hole(int fd, off_t offset);
off_t os_seek_data(int fd, off_t offset);

/* The same file opened anew, for reading; or -1. */
int os_reopen(int fd);

/* A new private file in the folder, which has no name until os_link_nameless; or -1. */
int os_open_nameless(int folder);
bool os_link_nameless(int fd, int folder, const char *name);

/* Let a pipe hold at least `size` bytes, if `fd` is one and that can be done. */
void os_widen_pipe(int fd, int size);

/* The columns of the terminal that `fd` is open on; 80 if that is not known. */
int os_terminal_width(int fd);

/* Whether an open file is sure to have no access list. */
bool os_lacks_acl(int fd);
bool os_remove_acl(int fd);

/* Whether the process has the group, as its own or a supplementary one. */
bool os_in_group(gid_t group);

#endif
