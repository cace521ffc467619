/* Errors as values, which only src/cli/ turns into words. A bug is no error, but an assert. */
#ifndef IDXGREP_BASE_STATUS_H
#define IDXGREP_BASE_STATUS_H

#include <assert.h>
#include <errno.h>
#include <stdbool.h>

/* Values between STATUS_OK and STATUS_FIRST_OWN are errno values. */
enum status {
    STATUS_OK = 0,
    STATUS_NO_MEMORY = ENOMEM,
    STATUS_NOT_FOUND = ENOENT,

    STATUS_FIRST_OWN = 4096,
    /* These three are not failures. */
    STATUS_END,      /* a producer has nothing more to give */
    STATUS_ENOUGH,   /* a consumer wants nothing more */
    STATUS_DECLINED, /* this method does not cover the case; the caller has another */

    STATUS_TOO_COSTLY,       /* a query would exceed its budget; scan instead */
    STATUS_GAVE_UP,          /* a build needs more memory, or another type of index */
    STATUS_NO_UTF8_LOCALE,   /* the C library has none to tell the cases of letters by */
    STATUS_NOT_INDEX,        /* the file is not one of ours */
    STATUS_DAMAGED,          /* a checksum, offset or count is wrong */
    STATUS_NEWER,            /* written by a later release */
    STATUS_UNTRUSTED,        /* the index belongs to, or is writable by, someone else */
    STATUS_STALE,            /* the text changed after it was indexed */
    STATUS_UNINDEXED,        /* there is no index for this text */
    STATUS_CHANGED,          /* the text changed while it was being read */
    STATUS_OPEN_FOR_WRITING, /* it may change, and keep its stamp */
    STATUS_NOT_REGULAR,      /* only regular files and folders can be indexed */
    STATUS_BAD_PATTERN,
    STATUS_MATCH_LIMIT,    /* PCRE2 gave up on a line */
    STATUS_PAST_END,       /* a range that the user gave does not lie within the text */
    STATUS_OTHER_DECODING, /* the index is of the text that other options make of the file */
    STATUS_NO_COPY,        /* the index was built without a copy of the text */
    STATUS_ARCHIVE_TRUNCATED,
    STATUS_ARCHIVE_CORRUPT,
    STATUS_ARCHIVE_TOO_LARGE, /* it asks for too much memory */
    /* Forms that are recognised, and cannot be read. */
    STATUS_ARCHIVE_7Z,
    STATUS_ARCHIVE_RAR,
    STATUS_ARCHIVE_LZIP,
    STATUS_ARCHIVE_LZOP,
    STATUS_ZIP_ENCRYPTED,
    STATUS_ZIP_METHOD,

    STATUS_UNKNOWN_ENCODING,
    STATUS_IS_OUTPUT,  /* the file to be searched is where the output goes */
    STATUS_LOW_MEMORY, /* the memory cap is too low for any build */

    /* A library cannot be loaded. Each has a value of its own: see base/library.h. */
    STATUS_FIRST_NO_LIBRARY,
    STATUS_LAST_OWN = STATUS_FIRST_OWN + 63, /* so that a set of them fits in a word */
};

/* The failure that the last system call left in errno. Never STATUS_OK. */
static inline enum status status_from_errno(void)
{
    int error = errno;
    return (enum status)(error > 0 ? error : EIO);
}

/* Whether a path failed to open because what it named is no longer there. */
static inline bool status_is_absence(enum status status)
{
    return status == STATUS_NOT_FOUND || (int)status == ENOTDIR || (int)status == ELOOP;
}

/* Whether something ran short, so that another try might succeed. */
static inline bool status_is_shortage(enum status status)
{
    return status == STATUS_NO_MEMORY || (int)status == EMFILE || (int)status == ENFILE;
}

static inline bool status_is_no_library(enum status status)
{
    return status >= STATUS_FIRST_NO_LIBRARY;
}

/* Return from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        enum status tried_ = (call);                                                               \
        if (tried_ != STATUS_OK)                                                                   \
            return tried_;                                                                         \
    } while (0)

#endif
