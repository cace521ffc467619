/* The `fm` index: a BWT cut into blocks that are compressed apart (Kärkkäinen and Puglisi, "Fixed
 * block compression boosting in FM-indexes"), with chunk numbers sampled where words start.
 * docs/format-fm.md gives the layout. `words` uses it too, for its vocabulary. */
#ifndef IDXGREP_INDEX_FM_FM_H
#define IDXGREP_INDEX_FM_FM_H

#include "index/bwt/backward_search.h"
#include "index/fm/block.h"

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

/* Find the block that holds `row`, without opening it. */
enum status fm_place_of_row(struct fm_index *fm, uint32_t row, struct fm_place *place);

/* Open the block that holds `row`, as fm->block and fm->place. */
enum status fm_turn_to(struct fm_index *fm, uint32_t row);

/* The rows that precede a part of the open block in the text: the LF mapping. */
enum status fm_step_back(struct fm_index *fm, struct wavelet_part part, struct row_range *rows);

/* As struct bwt_ops describes it. */
enum status fm_prepend(struct index *index, uint8_t symbol, struct row_range *rows);

/* A finding's places are as backward_find gives them. One more may follow: a symbol, which limits
 * them to the rows that have it. */

/* About how many blocks a finding's rows lie in. */
static inline uint64_t fm_blocks_spanned(const struct fm_index *fm, const struct finding *finding)
{
    return finding->places.count / 2 + finding->count * fm->block_count / (fm->base.length + 1);
}

/* Set finding->cost. */
enum status fm_estimate_mark(struct fm_index *fm, struct finding *finding);

/* A source without chunks gives an index without samples, which can only search and step back.
 * That opens as if it had one chunk. */
index_build_fn fm_build;
index_mark_fn fm_mark;

#endif
