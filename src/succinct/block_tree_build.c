/* Building a block tree from a parse, which spares searching the text on every level.
 *
 * A block within a phrase's copy is followed back until it covers the last byte of a phrase, and
 * points there. So a kept block is at or next to the end of a phrase, and a level keeps at most 3z.
 * Pointers lead left, so going from right to left prunes as it builds: by the time a block is
 * reached, it is known whether anything points into it. */
#include "succinct/block_tree.h"

#include "base/memory.h"
#include "base/text/bytescan.h"

enum {
    DIRECTORY_SHIFT = 8,
    PHRASES_PER_TOP_BLOCK = 16, /* levels above that would keep nearly all their blocks */
    HOPS_PER_BLOCK = 16,
};

/* What becomes of a block. */
enum {
    ABSENT, /* it lies below a pointer, or has not been reached */
    KEPT,
    POINTER, /* plus the position in the text that it points to */
};

struct builder {
    const uint8_t *text;
    const struct parse *parse;
    struct block_tree *tree;
    uint32_t *directory;                    /* the phrase at every 2^DIRECTORY_SHIFT bytes */
    uint32_t *fates[BLOCK_TREE_MAX_HEIGHT]; /* by position in the whole text */
    uint64_t hops_left;                     /* keeps the build linear however deep copies nest */
};

static uint32_t blocks_across(const struct block_tree *tree, uint32_t depth)
{
    return ((tree->length - 1) >> block_tree_shift(tree, depth)) + 1;
}

static uint32_t phrase_at(const struct builder *builder, uint32_t position)
{
    uint32_t phrase = builder->directory[position >> DIRECTORY_SHIFT];
    while (builder->parse->starts[phrase + 1] <= position)
        phrase++;
    return phrase;
}

/* An occurrence of the `size` bytes at `position` that covers the end of a phrase.
 * `position` itself if that takes too long to find. */
static uint32_t trace_back(struct builder *builder, uint32_t position, uint32_t size)
{
    const struct parse *parse = builder->parse;
    builder->hops_left += HOPS_PER_BLOCK;
    for (uint32_t at = position; builder->hops_left > 0; builder->hops_left--) {
        uint32_t phrase = phrase_at(builder, at);
        if (at + size >= parse->starts[phrase + 1])
            return at;
        /* A copy that overlaps its source is periodic. */
        uint32_t source = parse->sources[phrase];
        at = source + (at - source) % (parse->starts[phrase] - source);
    }
    return position;
}

static void keep_with_ancestors(struct builder *builder, uint32_t depth, uint32_t position)
{
    for (uint32_t level = 0; level <= depth; level++)
        builder->fates[level][position >> block_tree_shift(builder->tree, level)] = KEPT;
}

static void decide(struct builder *builder, uint32_t depth, uint32_t block)
{
    const struct block_tree *tree = builder->tree;
    uint32_t size = (uint32_t)1 << block_tree_shift(tree, depth);
    uint32_t start = block * size;
    uint32_t *fate = &builder->fates[depth][block];
    uint32_t target = *fate == KEPT ? start : trace_back(builder, start, size);
    if (target + size <= start) {
        *fate = POINTER + target;
        keep_with_ancestors(builder, depth, target);
        keep_with_ancestors(builder, depth, target + size - 1);
        return;
    }
    *fate = KEPT;
    if (depth + 1 == tree->height)
        return;
    uint32_t child = MIN((block + 1) << BLOCK_TREE_ARITY_SHIFT, blocks_across(tree, depth + 1));
    while (child-- > block << BLOCK_TREE_ARITY_SHIFT)
        decide(builder, depth + 1, child);
}

static uint32_t newlines_in(const struct builder *builder, uint32_t start, uint32_t size)
{
    return (uint32_t)count_byte(builder->text + start, MIN(size, builder->tree->length - start),
                                '\n');
}

/* A place in the text of the next level. */
struct image {
    uint32_t position;
    uint32_t newlines; /* before it */
};

/* Each array has room for all blocks across the text, and one more. */
struct level_draft {
    uint64_t *kept;
    struct image *kept_images; /* by position in the whole text */
    uint32_t *images;
    uint32_t *skipped;
    uint32_t *dropped;
};

static void write_drafted(struct page_writer *out, const struct builder *builder, uint32_t depth,
                          const struct level_draft *draft)
{
    uint32_t size = (uint32_t)1 << block_tree_shift(builder->tree, depth);
    uint32_t blocks = 0;
    uint32_t pointers = 0;
    struct image next = {0, 0};
    for (uint32_t block = 0; block < blocks_across(builder->tree, depth); block++) {
        uint32_t fate = builder->fates[depth][block];
        if (fate == ABSENT)
            continue;
        uint32_t newlines = newlines_in(builder, block * size, size);
        if (fate == KEPT) {
            set_bit(draft->kept, blocks);
            draft->kept_images[block] = next;
            next = (struct image){next.position + size, next.newlines + newlines};
        } else {
            uint32_t target = fate - POINTER;
            struct image image = draft->kept_images[target / size];
            image.newlines += newlines_in(builder, target - target % size, target % size);
            draft->images[pointers] = image.position + target % size;
            draft->skipped[pointers] = next.newlines + draft->dropped[pointers] - image.newlines;
            draft->dropped[pointers + 1] = draft->dropped[pointers] + newlines;
            pointers++;
        }
        blocks++;
    }
    struct block_level *level = &builder->tree->levels[depth];
    level->kept = bit_vector_write(out, draft->kept, blocks);
    level->images = packed_write(out, draft->images, pointers);
    level->skipped = packed_write(out, draft->skipped, pointers);
    level->dropped = packed_write(out, draft->dropped, pointers + 1);
}

static bool write_level(struct page_writer *out, const struct builder *builder, uint32_t depth)
{
    size_t room = (size_t)blocks_across(builder->tree, depth) + 1;
    uint64_t *kept = bits_alloc(room);
    struct image *kept_images = large_alloc(room, sizeof *kept_images);
    uint32_t *arrays = large_alloc(3 * room, sizeof *arrays);
    bool has_memory = kept && kept_images && arrays;
    if (has_memory)
        write_drafted(
            out, builder, depth,
            &(struct level_draft){kept, kept_images, arrays, arrays + room, arrays + 2 * room});
    large_free(kept);
    large_free(kept_images);
    large_free(arrays);
    return has_memory;
}

static void write_stored(struct page_writer *out, const struct builder *builder)
{
    struct block_tree *tree = builder->tree;
    const uint32_t *fates = builder->fates[tree->height - 1];
    uint32_t size = 1U << BLOCK_TREE_LEAF_SHIFT;
    tree->stored_offset = out->offset;
    for (uint32_t start = 0; start < tree->length; start += size)
        if (fates[start / size] == KEPT)
            page_write(out, builder->text + start, MIN(size, tree->length - start));
    tree->stored_length = (uint32_t)(out->offset - tree->stored_offset);

    struct packed_writer samples = packed_begin(out, bit_width(tree->stored_length));
    for (uint32_t start = 0, stored = 0, newlines = 0; start < tree->length; start += size) {
        if (fates[start / size] != KEPT)
            continue;
        if (stored % BLOCK_TREE_SAMPLE_GAP == 0)
            packed_push(&samples, newlines);
        newlines += newlines_in(builder, start, size);
        stored += size;
    }
    tree->stored_newlines = packed_end(&samples);
}

/* Set the height and make room for each level. This and `build` are false if memory is lacking. */
static bool add_levels(struct builder *builder)
{
    struct block_tree *tree = builder->tree;
    uint32_t blocks;
    do {
        tree->height++;
        blocks = blocks_across(tree, 0);
        memmove(builder->fates + 1, builder->fates, (tree->height - 1) * sizeof *builder->fates);
        builder->fates[0] = large_alloc(blocks, sizeof **builder->fates);
        if (!builder->fates[0])
            return false;
    } while (blocks > builder->parse->count / PHRASES_PER_TOP_BLOCK + 4);
    return true;
}

static bool build(struct page_writer *out, struct builder *builder)
{
    const struct block_tree *tree = builder->tree;
    builder->directory =
        large_alloc((tree->length >> DIRECTORY_SHIFT) + 1, sizeof *builder->directory);
    if (!builder->directory)
        return false;
    for (uint32_t at = 0, phrase = 0; at < tree->length; at += 1U << DIRECTORY_SHIFT) {
        while (builder->parse->starts[phrase + 1] <= at)
            phrase++;
        builder->directory[at >> DIRECTORY_SHIFT] = phrase;
    }
    if (!add_levels(builder))
        return false;
    for (uint32_t block = blocks_across(tree, 0); block-- > 0;)
        decide(builder, 0, block);
    for (uint32_t depth = 0; depth < tree->height; depth++)
        if (!write_level(out, builder, depth))
            return false;
    write_stored(out, builder);
    return true;
}

void block_tree_write(struct page_writer *out, const uint8_t *text, const struct parse *parse,
                      struct block_tree *tree)
{
    *tree = (struct block_tree){.length = parse->starts[parse->count]};
    struct builder builder = {
        .text = text, .parse = parse, .tree = tree, .hops_left = tree->length};
    if (!build(out, &builder))
        page_writer_fail(out, STATUS_NO_MEMORY);
    large_free(builder.directory);
    for (uint32_t depth = 0; depth < tree->height; depth++)
        large_free(builder.fates[depth]);
}
