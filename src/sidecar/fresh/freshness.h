/* Whether a file is still as its entry describes it. */
#ifndef IDXGREP_SIDECAR_FRESH_FRESHNESS_H
#define IDXGREP_SIDECAR_FRESH_FRESHNESS_H

#include "sidecar/format/records.h"

enum freshness {
    FRESH,
    MAYBE_GROWN, /* append-only and longer: entry_confirm_grown decides */
    STALE,
};

enum freshness entry_freshness(const struct entry *entry, const struct stat *info,
                               bool append_only);

/* Whether the indexed text of a MAYBE_GROWN file is still there. */
bool entry_confirm_grown(const struct entry *entry, int fd);

#endif
