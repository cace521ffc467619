/* The kinds of file system that differ in what a file's timestamps are worth. */
#ifndef IDXGREP_OS_FILESYSTEM_H
#define IDXGREP_OS_FILESYSTEM_H

#include <stdbool.h>
#include <sys/types.h>
#include <time.h>

enum filesystem_kind {
    FILESYSTEM_ORDINARY,
    FILESYSTEM_MEMORY,    /* it never writes a page back: tmpfs and the like */
    FILESYSTEM_OVERLAY,   /* its files' pages are those of files on another */
    FILESYSTEM_SYNTHETIC, /* the kernel makes up its files and folders as they are read */
    FILESYSTEM_UNKNOWN,   /* it would not say */
};

/* The last answer. A zeroed one has none. */
struct filesystem_memo {
    bool is_set;
    dev_t device;
    enum filesystem_kind kind;
};

/* That of the file which `fd` is open on, and whose st_dev is `device`. */
enum filesystem_kind filesystem_of(int fd, dev_t device, struct filesystem_memo *memo);

/* Whether every change to the file system that `fd` is open on passes through this kernel. */
bool filesystem_reports_changes(int fd);

/* No later than the time that a file would get if it were written now. */
struct timespec filesystem_time(void);

#endif
