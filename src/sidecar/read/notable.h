/* The entries that a search may have to visit although they hold no candidate: those that are not
 * indexed, and files with certain content flags. */
#ifndef IDXGREP_SIDECAR_READ_NOTABLE_H
#define IDXGREP_SIDECAR_READ_NOTABLE_H

#include "sidecar/read/catalog.h"

struct notable_filter {
    unsigned kinds;   /* bit 1 << kind, for entries that are not indexed */
    unsigned content; /* for indexed files; within CONTENT_NOTABLE */
};

/* Add to *entries, in order, those among the entries [begin, end) that pass the filter. */
enum status list_notable(struct catalog *catalog, uint32_t begin, uint32_t end,
                         struct notable_filter filter, struct u32_array *entries);

/* STATUS_DAMAGED unless the catalog's table of them, if it has one, agrees with its entries. */
enum status verify_notable(struct catalog *catalog);

#endif
