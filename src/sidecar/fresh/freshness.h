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

enum freshness_source {
    FRESHNESS_SWEEP,   /* every entry is suspect */
    FRESHNESS_TRUSTED, /* none is: --trust-index */
};

/* The entries of a tree that have to be compared with their files. The rest count as fresh. */
struct suspects {
    enum freshness_source source;
};

/* Whether any of the entries [begin, end) is suspect. */
bool suspects_among(const struct suspects *suspects, uint32_t begin, uint32_t end);

#endif
