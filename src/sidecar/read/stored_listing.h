/* A folder's names as a catalog has them. Each child's `number` is that of its entry. */
#ifndef IDXGREP_SIDECAR_READ_STORED_LISTING_H
#define IDXGREP_SIDECAR_READ_STORED_LISTING_H

#include "sidecar/read/catalog.h"

typedef bool entry_filter(const void *context, uint32_t number, const struct entry *entry);

/* Replace *listing with those children of the folder `number` that `keep`, unless NULL, accepts. */
enum status listing_from_catalog(struct listing *listing, struct catalog *catalog, uint32_t number,
                                 const struct entry *folder, entry_filter *keep,
                                 const void *context);

/* Likewise with the first few children: at least all whose names start with a dot. */
enum status listing_of_dot_names(struct listing *listing, struct catalog *catalog, uint32_t number,
                                 const struct entry *folder);

/* Put the children that `keep` refused back into *listing, as spare ones. Clobbers *scratch. */
enum status listing_add_spares(struct listing *listing, struct listing *scratch,
                               struct catalog *catalog, uint32_t number,
                               const struct entry *folder);

/* Give the names that were just read from a folder the numbers that *stored has for them. A store
 * is taken out of them, and sets `has_store`. */
void listing_pair(struct listing *listing, const struct listing *stored);

#endif
