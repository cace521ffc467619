/* A pruned block tree (Belazzougui and others, as in Kurpicz's lecture "LZ- & BWT-Compressed
 * Indices"), read in place; packed.h has the conventions. See docs/format-lz77.md.
 *
 * A level cuts its text into blocks. The blocks that it keeps, joined, are the text of the next
 * level, and any other block points to a copy there. So every block has an *image* in the next
 * text. The text after the last level is stored as it is. */
#ifndef IDXGREP_SUCCINCT_BLOCK_TREE_H
#define IDXGREP_SUCCINCT_BLOCK_TREE_H

#include "succinct/bit_vector.h"

enum {
    BLOCK_TREE_LEAF_SHIFT = 5,  /* log2 of the bytes in a block of the last level */
    BLOCK_TREE_ARITY_SHIFT = 2, /* log2 of the children of a kept block */
    BLOCK_TREE_MAX_HEIGHT = 13,
    BLOCK_TREE_SAMPLE_GAP = 512, /* stored bytes between counts of newlines */
};

/* A text as phrases. Each is a copy of bytes that start earlier, perhaps none, and one more. */
struct parse {
    uint32_t *starts;  /* count + 1 of them, rising from 0 to the length of the text */
    uint32_t *sources; /* where each phrase's copy comes from */
    uint32_t count;
};

/* The arrays have an element for each pointer. */
struct block_level {
    struct bit_vector kept;
    struct packed images;
    struct packed skipped; /* the newlines before the block, less those before its image */
    struct packed dropped; /* the newlines in earlier pointers' blocks; and last, in all */
};

struct block_tree {
    struct page_reader *in; /* set by block_tree_load */
    uint32_t length;
    uint32_t height;
    uint64_t stored_offset;
    uint32_t stored_length;
    struct packed stored_newlines;
    struct block_level levels[BLOCK_TREE_MAX_HEIGHT];
};

/* log2 of the bytes in a block of `level`, which is less than the height. */
static inline unsigned block_tree_shift(const struct block_tree *tree, uint32_t level)
{
    assert(level < tree->height);
    return BLOCK_TREE_LEAF_SHIFT + BLOCK_TREE_ARITY_SHIFT * (tree->height - 1 - level);
}

/* The text has 1 to 2^30 bytes. Takes under a byte of memory for each; lack of it fails `out`. */
void block_tree_write(struct page_writer *out, const uint8_t *text, const struct parse *parse,
                      struct block_tree *tree);

void block_tree_save(struct page_writer *out, const struct block_tree *tree);
void block_tree_load(struct record_reader *record, struct block_tree *tree);

/* Arguments that are out of range count as damage. */

/* Copy bytes [begin, end) of the text. Gives the reader's status. */
enum status block_tree_extract(const struct block_tree *tree, uint32_t begin, uint32_t end,
                               uint8_t *into);

uint8_t block_tree_access(const struct block_tree *tree, uint32_t position);

/* The newlines before `position`, which is at most the length. One step on each level. */
uint32_t block_tree_rank(const struct block_tree *tree, uint32_t position);

/* Where the newline is that has `rank` others before it. A binary search over ranks. */
uint32_t block_tree_select(const struct block_tree *tree, uint32_t rank);

#endif
