#include "succinct/parentheses.h"

#include <stdlib.h>

enum {
    BLOCK_BITS = 512,
    FAN_OUT = 32,
    MAX_LEVELS = 6, /* enough for 2^31 bits */
};

#define NOWHERE UINT32_MAX

/* Level i of the minima is entries [starts[i], starts[i + 1]). The last level has one entry. */
struct levels {
    uint32_t count;
    uint32_t starts[MAX_LEVELS + 1];
};

static struct levels levels_for(uint32_t length)
{
    uint32_t size = (uint32_t)divide_up(length, BLOCK_BITS);
    struct levels levels = {1, {0, size}};
    for (; size > 1; levels.count++) {
        size = (uint32_t)divide_up(size, FAN_OUT);
        levels.starts[levels.count + 1] = levels.starts[levels.count] + size;
    }
    return levels;
}

struct parentheses parentheses_write(struct page_writer *out, const uint64_t *words, uint32_t nodes)
{
    struct parentheses tree = {.bits = bit_vector_write(out, words, 2 * nodes)};
    struct levels levels = levels_for(2 * nodes);
    uint32_t total = levels.starts[levels.count];
    uint32_t *minima = malloc(((size_t)total + 1) * sizeof *minima);
    if (!minima) {
        page_writer_fail(out, STATUS_NO_MEMORY);
        return tree;
    }
    memset(minima, 0xff, ((size_t)total + 1) * sizeof *minima);
    for (uint32_t at = 0, excess = 0; at < 2 * nodes; at++) {
        excess = test_bit(words, at) ? excess + 1 : excess - 1;
        minima[at / BLOCK_BITS] = MIN(minima[at / BLOCK_BITS], excess);
    }
    for (uint32_t level = 1; level < levels.count; level++) {
        for (uint32_t at = levels.starts[level - 1]; at < levels.starts[level]; at++) {
            uint32_t above = levels.starts[level] + (at - levels.starts[level - 1]) / FAN_OUT;
            minima[above] = MIN(minima[above], minima[at]);
        }
    }
    tree.minima = packed_write(out, minima, total);
    free(minima);
    return tree;
}

void parentheses_save(struct page_writer *out, const struct parentheses *tree)
{
    bit_vector_save(out, &tree->bits);
    packed_save(out, &tree->minima);
}

struct parentheses parentheses_load(struct record_reader *record)
{
    struct parentheses tree = {.bits = bit_vector_load(record)};
    tree.minima = packed_load(record);
    if (tree.bits.length != 2 * tree.bits.ones)
        page_damaged(record->in);
    return tree;
}

/* The first bit from `at` to the end of its block after which `excess` has fallen to `depth`. */
static uint32_t scan_block(const struct bit_vector *bits, uint32_t at, uint32_t excess,
                           uint32_t depth)
{
    uint32_t end = MIN((at / BLOCK_BITS + 1) * BLOCK_BITS, bits->length);
    while (at < end) {
        uint64_t word = bit_vector_word(bits, at / 64) >> at % 64;
        for (uint32_t stop = MIN((at | 63) + 1, end); at < stop; at++, word >>= 1) {
            excess += 2 * (uint32_t)(word & 1) - 1;
            if (excess == depth)
                return at;
        }
    }
    return NOWHERE;
}

/* The first of an entry and its later siblings whose minimum is at most `depth`. */
static uint32_t scan_siblings(const struct parentheses *tree, const struct levels *levels,
                              uint32_t level, uint32_t entry, uint32_t depth)
{
    uint32_t start = levels->starts[level];
    uint32_t end = MIN((entry / FAN_OUT + 1) * FAN_OUT, levels->starts[level + 1] - start);
    for (; entry < end; entry++)
        if (packed_get(&tree->minima, start + entry) <= depth)
            return entry;
    return NOWHERE;
}

/* The first block from `entry` on in which the excess falls to `depth`. */
static uint32_t find_block(const struct parentheses *tree, uint32_t entry, uint32_t depth)
{
    struct levels levels = levels_for(tree->bits.length);
    uint32_t level = 0;
    uint32_t found = scan_siblings(tree, &levels, level, entry, depth);
    while (found == NOWHERE && ++level < levels.count) {
        entry = entry / FAN_OUT + 1;
        found = scan_siblings(tree, &levels, level, entry, depth);
    }
    while (found != NOWHERE && level-- > 0)
        found = scan_siblings(tree, &levels, level, found * FAN_OUT, depth);
    return found;
}

static uint32_t find_close(const struct parentheses *tree, uint32_t open, uint32_t depth)
{
    uint32_t close = scan_block(&tree->bits, open, depth, depth);
    if (close != NOWHERE)
        return close;
    uint32_t block = find_block(tree, open / BLOCK_BITS + 1, depth);
    if (block == NOWHERE)
        return NOWHERE;
    uint32_t at = block * BLOCK_BITS;
    return scan_block(&tree->bits, at, 2 * bit_vector_rank(&tree->bits, at) - at, depth);
}

struct subtree parentheses_subtree(const struct parentheses *tree, uint32_t node)
{
    uint32_t open = bit_vector_select(&tree->bits, true, node);
    uint32_t depth = 2 * node - open;
    if (tree->bits.in->status == STATUS_OK && depth <= node) {
        uint32_t close = find_close(tree, open, depth);
        uint32_t size = (close - open) / 2 + 1;
        if (close != NOWHERE && size <= tree->bits.ones - node)
            return (struct subtree){node, node + size, depth};
    }
    page_damaged(tree->bits.in);
    return (struct subtree){0};
}
