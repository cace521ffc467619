/* Whether what an index recorded of a file or folder still holds. Nothing else decides that. */
#ifndef IDXGREP_SIDECAR_FRESH_FRESHNESS_H
#define IDXGREP_SIDECAR_FRESH_FRESHNESS_H

#include "sidecar/format/records.h"

/* What matters here of the catalog that an entry comes from. */
struct provenance {
    uid_t owner;
    bool append_only;
};

enum freshness {
    FRESH,
    GROWN,       /* append-only, and the indexed text is still there */
    MAYBE_GROWN, /* only the file's text can tell, and it is not open */
    STALE,
    UNTRUSTED, /* the catalog's owner may not speak for the file's */
};

/* Of a file or folder that has this stamp and owner now. `fd` is open on it, or is -1. */
enum freshness freshness_by_stamp(const struct entry *entry, struct provenance from,
                                  struct stamp now, uid_t owner, int fd);

static inline enum freshness freshness_of(const struct entry *entry, struct provenance from,
                                          const struct stat *info, int fd)
{
    return freshness_by_stamp(entry, from, stamp_of(info), info->st_uid, fd);
}

/* STATUS_OK if the indexed text is known to be there; otherwise the reason to scan. */
static inline enum status status_of_freshness(enum freshness freshness)
{
    return freshness <= GROWN       ? STATUS_OK
           : freshness == UNTRUSTED ? STATUS_UNTRUSTED
                                    : STATUS_STALE;
}

/* From the surest to the least sure. */
enum freshness_source {
    FRESHNESS_WATCHER, /* it has named the suspects */
    FRESHNESS_SWEEP,   /* every entry is suspect */
    FRESHNESS_TRUSTED, /* none is: --trust-index */
};

/* Entries [begin, end). */
struct entry_range {
    uint32_t begin;
    uint32_t end;
};

/* The entries of a tree that have to be compared with their files. The rest count as fresh. */
struct suspects {
    enum freshness_source source;
    struct ARRAY_OF(struct entry_range) ranges; /* the watcher's, in order */
};

/* The first suspect at or after `from`, or NO_ENTRY. */
uint32_t next_suspect(const struct suspects *suspects, uint32_t from);

static inline bool entry_is_suspect(const struct suspects *suspects, uint32_t number)
{
    return next_suspect(suspects, number) == number;
}

/* Tell of a folder that is stale, and open as `fd`. A watcher vouches for the text of the files in
 * it, but cannot know whether the searcher may still open them. */
void suspects_check_access(struct suspects *suspects, int fd);

#endif
