/* Queries on a block tree. */
#include "succinct/block_tree.h"

#include "base/text/bytescan.h"

void block_tree_save(struct page_writer *out, const struct block_tree *tree)
{
    page_write_u32(out, tree->length);
    page_write_u32(out, tree->height);
    page_write_u64(out, tree->stored_offset);
    page_write_u32(out, tree->stored_length);
    packed_save(out, &tree->stored_newlines);
    for (const struct block_level *level = tree->levels; level < tree->levels + tree->height;
         level++) {
        bit_vector_save(out, &level->kept);
        packed_save(out, &level->images);
        packed_save(out, &level->skipped);
        packed_save(out, &level->dropped);
    }
}

void block_tree_load(struct record_reader *record, struct block_tree *tree)
{
    tree->in = record->in;
    tree->length = record_u32(record);
    tree->height = record_u32(record);
    tree->stored_offset = record_u64(record);
    tree->stored_length = record_u32(record);
    tree->stored_newlines = packed_load(record);
    if (tree->height > BLOCK_TREE_MAX_HEIGHT ||
        !page_holds(tree->in, tree->stored_offset, tree->stored_length, 1)) {
        page_damaged(tree->in);
        tree->length = tree->height = tree->stored_length = 0;
    }
    for (struct block_level *level = tree->levels; level < tree->levels + tree->height; level++) {
        level->kept = bit_vector_load(record);
        level->images = packed_load(record);
        level->skipped = packed_load(record);
        level->dropped = packed_load(record);
    }
}

/* Bytes [begin, end) of the text of a level, or of the stored text if `depth` is the height. */
static enum status extract_from(const struct block_tree *tree, uint32_t depth, uint64_t begin,
                                uint64_t end, uint8_t *into)
{
    if (begin == end)
        return tree->in->status;
    if (end > (depth == tree->height ? tree->stored_length : tree->length))
        return page_damaged(tree->in);
    if (depth == tree->height)
        return page_read(tree->in, tree->stored_offset + begin, into, (size_t)(end - begin));

    const struct block_level *level = &tree->levels[depth];
    unsigned shift = block_tree_shift(tree, depth);
    uint32_t block = (uint32_t)(begin >> shift);
    uint32_t kept = bit_vector_rank(&level->kept, block);
    /* Images that follow one another go down together. */
    uint64_t run_begin = 0;
    uint64_t run_end = 0;
    for (; begin < end && tree->in->status == STATUS_OK; block++) {
        uint64_t start = (uint64_t)block << shift;
        uint64_t image = bit_vector_get(&level->kept, block)
                             ? (uint64_t)kept++ << shift
                             : packed_get(&level->images, block - kept);
        image += begin - start;
        if (image != run_end) {
            TRY(extract_from(tree, depth + 1, run_begin, run_end, into));
            into += run_end - run_begin;
            run_begin = image;
        }
        uint64_t stop = MIN(end, start + ((uint64_t)1 << shift));
        run_end = image + (stop - begin);
        begin = stop;
    }
    return extract_from(tree, depth + 1, run_begin, run_end, into);
}

enum status block_tree_extract(const struct block_tree *tree, uint32_t begin, uint32_t end,
                               uint8_t *into)
{
    return begin <= end ? extract_from(tree, 0, begin, end, into) : page_damaged(tree->in);
}

uint8_t block_tree_access(const struct block_tree *tree, uint32_t position)
{
    uint8_t byte = 0;
    block_tree_extract(tree, position, position + 1, &byte);
    return byte;
}

static uint32_t damaged(const struct block_tree *tree)
{
    page_damaged(tree->in);
    return 0;
}

uint32_t block_tree_rank(const struct block_tree *tree, uint32_t position)
{
    if (position == 0 || position > tree->length)
        return position ? damaged(tree) : 0;
    /* Follow the last byte that counts: unlike the one after it, it is always in a block. */
    uint32_t last = position - 1;
    uint32_t newlines = 0;
    for (uint32_t depth = 0; depth < tree->height; depth++) {
        const struct block_level *level = &tree->levels[depth];
        unsigned shift = block_tree_shift(tree, depth);
        uint32_t block = last >> shift;
        uint32_t pointers = block - bit_vector_rank(&level->kept, block);
        if (bit_vector_get(&level->kept, block)) {
            newlines += packed_get(&level->dropped, pointers);
            last -= pointers << shift;
        } else {
            newlines += packed_get(&level->skipped, pointers);
            last += packed_get(&level->images, pointers) - (block << shift);
        }
    }
    if (last >= tree->stored_length)
        return damaged(tree);
    newlines += packed_get(&tree->stored_newlines, last / BLOCK_TREE_SAMPLE_GAP);
    size_t rest = last % BLOCK_TREE_SAMPLE_GAP + 1;
    const uint8_t *bytes = page_view(tree->in, tree->stored_offset + last + 1 - rest, rest);
    return newlines + (uint32_t)count_byte(bytes, rest, '\n');
}

uint32_t block_tree_select(const struct block_tree *tree, uint32_t rank)
{
    uint32_t low = 0;
    for (uint32_t high = tree->length; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (block_tree_rank(tree, middle + 1) <= rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low < tree->length ? low : damaged(tree);
}
