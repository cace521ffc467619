/* A folder's names as a catalog has them. Each child's `number` is that of its entry. */
#ifndef IDXGREP_SIDECAR_READ_STORED_LISTING_H
#define IDXGREP_SIDECAR_READ_STORED_LISTING_H

#include "sidecar/read/catalog.h"

/* The first entry at or after `from` that is wanted, or NO_ENTRY. */
typedef uint32_t entry_finder(const void *context, uint32_t from);

/* Replace *listing with the children of the folder `number`. With `next_wanted`, only with those
 * that are wanted or have such an entry below them; the others are not even read. */
enum status listing_from_catalog(struct listing *listing, struct catalog *catalog, uint32_t number,
                                 const struct entry *folder, entry_finder *next_wanted,
                                 const void *context);

/* Likewise with the first few children: at least all whose names start with a dot. */
enum status listing_of_dot_names(struct listing *listing, struct catalog *catalog, uint32_t number,
                                 const struct entry *folder);

/* Put the children that were not wanted back into *listing, as spare ones. Clobbers *scratch. */
enum status listing_add_spares(struct listing *listing, struct listing *scratch,
                               struct catalog *catalog, uint32_t number,
                               const struct entry *folder);

/* Give the names that were just read from a folder the numbers that *stored has for them. A store
 * is taken out of them, and sets `has_store`. */
void listing_pair(struct listing *listing, const struct listing *stored);

#endif
