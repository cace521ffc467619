/* Recovering text by walking back from inverse samples: the rows of regular text positions. */
#ifndef IDXGREP_INDEX_BWT_EXTRACT_H
#define IDXGREP_INDEX_BWT_EXTRACT_H

#include "index/bwt/bwt.h"
#include "succinct/packed.h"

/* Holds four bytes for each sample meanwhile. The suffixes must be sorted. */
enum status inverse_samples_write(const struct index_source *source,
                                  const struct bwt_walker *walker, struct page_writer *out,
                                  struct packed *inverse);

/* Like packed_load, and counts it as damage if the array does not suit the index. */
struct packed inverse_samples_load(struct record_reader *record, const struct bwt_walker *walker,
                                   const struct index *index);

/* index_type.extract. A long range takes four bytes of memory for each row, if they can be had. */
enum status bwt_extract(const struct bwt_walker *walker, const struct packed *inverse,
                        struct index *index, uint32_t begin, uint32_t end, uint8_t *into);

#endif
