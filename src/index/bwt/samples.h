/* Locating and extracting, by stepping back to a row whose text position is stored.
 * succinct/packed.h has the conventions. */
#ifndef IDXGREP_INDEX_BWT_SAMPLES_H
#define IDXGREP_INDEX_BWT_SAMPLES_H

#include "index/bwt/backward_search.h"
#include "succinct/bit_vector.h"

/* What a type's own struct begins with, if it is to use the functions below. */
struct sampled_index {
    struct index base;
    const struct bwt_ops *ops;
    struct bit_vector rows;  /* a one where the suffix starts at a multiple of suffix_gap */
    struct packed positions; /* of those suffixes, divided by the gap */
    struct packed inverse;   /* the row of each multiple of inverse_gap */
};

/* All three need index->ops. Writing needs the sorted suffixes, and meanwhile holds a bit for each
 * row, and then four bytes for each inverse sample. */
enum status samples_write(const struct index_source *source, struct page_writer *out,
                          struct sampled_index *index);
void samples_save(struct page_writer *out, const struct sampled_index *index);
void samples_load(struct record_reader *record, struct sampled_index *index);

/* finding.cost, for a result of backward_find whose rows step back in about `pieces` pieces. */
uint64_t sampled_mark_cost(const struct bwt_ops *ops, const struct index *index,
                           const struct finding *finding, uint64_t pieces);

/* For struct index_type. Marking takes a result of backward_find, and needs suffix samples. */
index_mark_fn sampled_mark;
index_count_fn sampled_count;
index_extract_fn sampled_extract;

/* sampled_extract, for any index. A long range takes four bytes of memory for each row, if they
 * can be had. */
enum status bwt_extract(const struct bwt_ops *ops, const struct packed *inverse,
                        struct index *index, uint32_t begin, uint32_t end, uint8_t *into);

#endif
