/* System calls on files, with short counts and interruptions dealt with. */
#ifndef IDXGREP_BASE_FILE_H
#define IDXGREP_BASE_FILE_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

/* Read `length` bytes at `offset`. *got is less only at the end of the file. */
enum status file_read_at(int fd, uint64_t offset, void *into, size_t length, size_t *got);

/* One read: whatever is there, up to `length` bytes. *got is 0 at the end of the file. */
enum status file_read_some(int fd, void *into, size_t length, size_t *got);

enum status file_write(int fd, const void *bytes, size_t length);
enum status file_write_at(int fd, uint64_t offset, const void *bytes, size_t length);

/* Like openat, close-on-exec, but `path` may be longer than PATH_MAX. */
enum status file_open(int folder, const char *path, int flags, int *fd);

/* Like stat, or lstat unless `follow`, but `path` may be longer than PATH_MAX. */
enum status file_stat(const char *path, bool follow, struct stat *info);
enum status file_stat_at(int folder, const char *path, bool follow, struct stat *info);

/* How many more descriptors the process can open, or `enough` if it is at least that. */
unsigned spare_descriptors(unsigned enough);

/* Close *fd unless it is negative, and make it so. */
void file_close(int *fd);

#endif
