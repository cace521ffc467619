/* Writers that a stamp would not show.
 *
 * A store through a shared mapping changes the timestamps only if it faults, and it faults only on
 * a page that has been written back since the last store. So a file that somebody may have mapped
 * is flushed after its stamp is taken, and before its text is read. */
#ifndef IDXGREP_SIDECAR_FRESH_MAPPED_WRITERS_H
#define IDXGREP_SIDECAR_FRESH_MAPPED_WRITERS_H

#include "base/array.h"
#include "os/filesystem.h"

enum writers {
    WRITERS_SHOWN,    /* any that there are now will change the stamp */
    WRITERS_HIDDEN,   /* there may be one that will not */
    WRITERS_IF_MAPPED /* likewise, but only if mapped_inodes lists the file */
};

/* One thread's time spent on flushing since it last flushed a whole file system. Starts at zero. */
struct flush_meter {
    double seconds;
};

/* Flush the file, which is open for reading only, if that is needed and can be done. */
enum writers writers_expose(int fd, enum filesystem_kind filesystem, struct flush_meter *meter);

struct inodes ARRAY_OF(uint64_t);

/* Add the inodes, on any device, that the processes which we may look at have mapped shared. */
enum status mapped_inodes(struct inodes *inodes);

/* For a list from mapped_inodes. */
bool inodes_have(const struct inodes *inodes, uint64_t inode);

#endif
