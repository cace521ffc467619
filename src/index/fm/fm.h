/* The `fm` index: a BWT cut into blocks that are compressed apart (Kärkkäinen and Puglisi, "Fixed
 * block compression boosting in FM-indexes"), with chunk numbers sampled where words start.
 * docs/format-fm.md gives the layout. All but fm_type is for the fm*.c files, and for `words`. */
#ifndef IDXGREP_INDEX_FM_FM_H
#define IDXGREP_INDEX_FM_FM_H

#include "index/bwt/bwt.h"
#include "index/fm/block.h"

extern const struct index_type fm_type;

enum {
    FM_SAMPLE_GAP = 32, /* a walk meets a sample within this many rows, counting its first */
    FM_INVERSE_GAP = 2048,
    FM_GROUP_BLOCKS = 64,
    FM_BUILD_MEMORY = 67, /* the suffixes, a bit for each byte, and small tables */

    /* Offsets in a group's page, which follows its blocks. */
    FM_GROUP_SYMBOLS = (FM_GROUP_BLOCKS + 1) * 4,
    FM_GROUP_SYMBOL_SIZE = 12,

    /* Offsets in the root. */
    FM_ROOT_BLOCK_COUNT = 8,
    FM_ROOT_SYMBOL_ROWS = 12,
    FM_ROOT_GROUP_ROWS = FM_ROOT_SYMBOL_ROWS + 257 * 4,
};

/* A block and its rows. */
struct fm_place {
    uint32_t block;
    struct row_range rows;
};

struct fm_index {
    struct index base;
    uint64_t root;
    uint64_t first_page; /* its offset */
    uint32_t block_count;
    uint32_t group_count;
    uint32_t *group_rows; /* the first row of each */
    uint64_t blocks_opened;
    struct fm_place place; /* of `block`; without rows if none is open */
    struct fm_block block;
};

/* Open the block that holds `row`, as fm->block and fm->place. */
enum status fm_turn_to(struct fm_index *fm, uint32_t row);

/* The rows that precede a part of the open block in the text: the LF mapping. */
enum status fm_step_back(struct fm_index *fm, struct wavelet_part part, struct row_range *rows);

/* As struct backward_steps describes it. */
enum status fm_prepend(struct index *index, uint8_t symbol, struct row_range *rows);

/* Build an index that can only search and step back. It opens as if it had one chunk, and the
 * source needs none. */
enum status fm_build_unsampled(struct index_source *source, struct page_writer *out,
                               struct index_summary *summary);

/* A finding's places are as backward_find gives them. One more may follow: a symbol, which limits
 * them to the rows that have it. */

/* About how many blocks a finding's rows lie in. */
static inline uint64_t fm_blocks_spanned(const struct fm_index *fm, const struct finding *finding)
{
    return finding->places.count / 2 + finding->count * fm->block_count / (fm->base.length + 1);
}

/* Set finding->cost. */
enum status fm_estimate_mark(struct fm_index *fm, struct finding *finding);

/* As struct index_type describes them. */
enum status fm_build(struct index_source *source, struct page_writer *out,
                     struct index_summary *summary);
enum status fm_mark(struct index *index, const struct finding *finding, uint64_t budget,
                    struct chunk_set *set);
enum status fm_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into);

#endif
