/* Turns text positions, in any order and number, into chunks, and keeps the account of a `mark`.
 * Positions wait in a batch and are sorted, so that the chunk table is read in one direction. */
#ifndef IDXGREP_INDEX_CHUNK_MARKER_H
#define IDXGREP_INDEX_CHUNK_MARKER_H

#include "index/index.h"

struct chunk_marker {
    struct index *index;
    struct chunk_set *set;
    uint32_t unset; /* chunks that are not in the set yet */
    struct u32_array batch;
    struct meter meter;
};

/* What marking `count` positions will cost. */
uint64_t chunk_marker_cost(const struct index *index, uint64_t count);

struct chunk_marker chunk_marker_begin(struct index *index, uint64_t budget, struct chunk_set *set);

/* Fails as meter_charge does, or gives STATUS_ENOUGH once every chunk is in the set.
 * A position outside the text counts as damage. */
enum status chunk_marker_add(struct chunk_marker *marker, uint64_t position);

/* Finish and free, given how the adding ended. Gives the result of the `mark`. */
enum status chunk_marker_end(struct chunk_marker *marker, enum status status);

#endif
