/* Locating rows by a suffix array that is sampled at regular text positions.
 * succinct/packed.h has the conventions. */
#ifndef IDXGREP_INDEX_BWT_LOCATE_H
#define IDXGREP_INDEX_BWT_LOCATE_H

#include "index/bwt/bwt.h"
#include "succinct/bit_vector.h"

struct suffix_samples {
    struct bit_vector rows;  /* a one where the suffix starts at a multiple of the gap */
    struct packed positions; /* of those suffixes, divided by the gap */
};

/* Holds a bit for each row meanwhile. The suffixes must be sorted. */
enum status suffix_samples_write(const struct index_source *source, const struct bwt_walker *walker,
                                 struct page_writer *out, struct suffix_samples *samples);
void suffix_samples_save(struct page_writer *out, const struct suffix_samples *samples);
struct suffix_samples suffix_samples_load(struct record_reader *record);

/* finding.cost, for a result of backward_find whose rows step back in about `pieces` pieces. */
uint64_t bwt_mark_cost(const struct bwt_walker *walker, const struct index *index,
                       const struct finding *finding, uint64_t pieces);

/* index_type.mark, for a result of backward_find. */
enum status bwt_mark(const struct bwt_walker *walker, const struct suffix_samples *samples,
                     struct index *index, const struct finding *finding, uint64_t budget,
                     struct chunk_set *set);

#endif
