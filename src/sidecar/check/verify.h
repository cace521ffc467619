/* Proving a sidecar sound. */
#ifndef IDXGREP_SIDECAR_CHECK_VERIFY_H
#define IDXGREP_SIDECAR_CHECK_VERIFY_H

#include "sidecar/read/catalog.h"

/* Read every page of the catalog, its other views and its segments. Recover each segment's text,
 * if it holds that, and check it against the members, the chunk table and a sample of lookups. */
enum status verify_sidecar(struct catalog *catalog, unsigned threads);

/* Check that the file, newly opened as `fd`, starts with the text of the entry's extents.
 * STATUS_STALE if it does not. */
enum status verify_file(struct catalog *catalog, const struct entry *entry, int fd,
                        const char *name);

static inline enum status sound_if(bool condition)
{
    return condition ? STATUS_OK : STATUS_DAMAGED;
}

#endif
