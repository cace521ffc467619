/* A file in a locked store that nobody sees until it is published. Where the filesystem allows, it
 * has no name till then, so that even a killed process leaves nothing behind. */
#ifndef IDXGREP_SIDECAR_FORMAT_NEW_FILE_H
#define IDXGREP_SIDECAR_FORMAT_NEW_FILE_H

#include "sidecar/format/audience.h"

/* Where it must have a name, that starts with this. */
#define TEMPORARY_PREFIX "@new."

struct new_file {
    int store;
    int fd;
    struct audience audience;
    bool named;
    char name[32];
};

/* EPERM where the filesystem cannot keep a file from those outside its audience. */
enum status new_file_begin(int store, struct audience audience, struct new_file *file);

/* Put the file in place of any that has the name, and close it. *info describes the result.
 * Unless `sync`, the caller sees to it that the bytes reach the disk. */
enum status new_file_publish(struct new_file *file, const char *name, bool sync, struct stat *info);

void new_file_abandon(struct new_file *file);

/* What fsync or syncfs meant by its result. A filesystem that cannot sync is no failure. */
enum status status_of_sync(int result);

#endif
