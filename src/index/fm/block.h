/* A block of the `fm` index: as many rows as fit in one page, with their BWT symbols and their
 * samples. docs/format-fm.md gives the layout. Rows are counted from the block's first. */
#ifndef IDXGREP_INDEX_FM_BLOCK_H
#define IDXGREP_INDEX_FM_BLOCK_H

#include "index/chunks.h"
#include "succinct/sparse_set.h"
#include "succinct/wavelet_tree.h"

enum {
    FM_BLOCK_ROWS = 49152
};

/* ASCII letters and digits, whatever the locale. People search for the parts of snake_case names
 * as often as for the whole, so the underscore parts words. */
static inline bool fm_is_word(uint32_t symbol)
{
    return ((symbol | 0x20) - 'a' < 26) | (symbol - '0' < 10);
}

struct fm_block {
    bool samples_words; /* every row whose symbol is not a word byte has a sample */
    unsigned rank_width;
    uint32_t ranks; /* where in the page: each slot's occurrences earlier in the group */
    struct sparse_set marks;
    uint32_t first_mark_sample;
    struct folded_bits changes;             /* a bit for each sample, set if its chunk is stored */
    uint32_t chunk_count;                   /* of the segment */
    uint32_t chunks;                        /* where in the page */
    uint16_t first_sample[WAVELET_SYMBOLS]; /* by slot */
    struct bit_page page;
    struct wavelet_tree tree;
};

/* Parse the PAGE_PAYLOAD bytes of a block of 1 to FM_BLOCK_ROWS rows. False if they are damaged. */
bool fm_block_open(struct fm_block *block, const uint8_t *bytes, uint32_t rows,
                   uint32_t chunk_count);

/* How often the slot's symbol occurs in the group before this block. */
static inline uint32_t fm_block_rank_before(const struct fm_block *block, uint32_t slot)
{
    return bit_page_get(&block->page, block->ranks + slot * block->rank_width, block->rank_width);
}

/* Whether the slot's rows have samples. Those start at first_sample[slot], in order of row. */
static inline bool fm_block_is_sampled(const struct fm_block *block, uint32_t slot)
{
    return block->samples_words && !fm_is_word(block->tree.slots[slot].symbol);
}

/* Add the chunks of samples [begin, end), of which there is at least one, to *set, and count the
 * new ones off *missing. False if the block is damaged. */
bool fm_block_add_samples(const struct fm_block *block, uint32_t begin, uint32_t end,
                          struct chunk_set *set, uint32_t *missing);

/* What a block is made from. */
struct fm_block_draft {
    bool samples_words;
    uint32_t rows;
    uint32_t chunk_count;
    uint32_t ranks[WAVELET_SYMBOLS]; /* by symbol: its occurrences earlier in the group */
    uint32_t run_count;
    struct wavelet_run runs[FM_BLOCK_ROWS];
    uint32_t mark_count;
    uint16_t marks[FM_BLOCK_ROWS + 1];

    /* Store the chunks of rows [begin, end). */
    void (*locate)(const void *context, uint32_t begin, uint32_t end, uint32_t *chunks);
    const void *context;

    /* Working space. tree.slots says afterwards which symbols the block has. */
    struct wavelet_builder tree;
    uint32_t samples[2 * FM_BLOCK_ROWS];
    uint8_t changes[2 * FM_BLOCK_ROWS / 8];
};

/* The block fits if out->position is at most BIT_PAGE_BITS afterwards. One row always does. */
void fm_block_write(struct bit_writer *out, struct fm_block_draft *draft);

#endif
