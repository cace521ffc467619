#include "succinct/wavelet_tree.h"

/* Nodes lie in level order, so each one's length is known by the time that it is reached. */
static bool link_nodes(struct wavelet_tree *tree, uint32_t shape, uint32_t symbols)
{
    const struct bit_page *page = tree->bits.page;
    uint32_t node_count = 2 * tree->slot_count - 1;
    uint16_t made = 1;
    uint16_t slot = 0;
    uint32_t position = 0;
    uint32_t ones = 0;
    for (uint16_t i = 0; i < made; i++) {
        struct wavelet_node *node = &tree->nodes[i];
        if (!bit_page_get(page, shape + i, 1)) {
            uint32_t at = symbols + (uint32_t)slot * WAVELET_SYMBOL_BITS;
            uint16_t symbol = (uint16_t)bit_page_get(page, at, WAVELET_SYMBOL_BITS);
            if (symbol >= WAVELET_SYMBOLS)
                return false;
            tree->slots[slot] = (struct wavelet_slot){symbol, node->length, i};
            node->slot = slot++;
            continue;
        }
        if (made == node_count || node->length > tree->bits.length - position)
            return false;
        node->start = position;
        node->ones_before = ones;
        node->child = made;
        position += node->length;
        ones = folded_rank(&tree->bits, position);
        uint16_t right = (uint16_t)(ones - node->ones_before);
        uint16_t left = (uint16_t)(node->length - right);
        tree->nodes[made++] = (struct wavelet_node){.length = left, .parent = i};
        tree->nodes[made++] = (struct wavelet_node){.length = right, .parent = i};
    }
    return made == node_count;
}

void wavelet_open(struct wavelet_tree *tree, struct bit_reader *in, uint32_t length)
{
    tree->slot_count = bit_read(in, WAVELET_SYMBOL_BITS) + 1;
    uint32_t shape = bit_skip(in, 2 * tree->slot_count - 1);
    uint32_t symbols = bit_skip(in, (uint64_t)tree->slot_count * WAVELET_SYMBOL_BITS);
    folded_open(&tree->bits, in, bit_read(in, WAVELET_LENGTH_BITS));
    tree->nodes[0] = (struct wavelet_node){.length = (uint16_t)length};
    if (in->failed || tree->slot_count > WAVELET_SYMBOLS || !link_nodes(tree, shape, symbols))
        in->failed = true;
}

uint32_t wavelet_find(const struct wavelet_tree *tree, uint32_t symbol)
{
    uint32_t slot = 0;
    while (slot < tree->slot_count && tree->slots[slot].symbol != symbol)
        slot++;
    return slot;
}

static uint16_t node_rank(const struct wavelet_tree *tree, const struct wavelet_node *node,
                          uint32_t position)
{
    return (uint16_t)(folded_rank(&tree->bits, node->start + position) - node->ones_before);
}

uint32_t wavelet_rank(const struct wavelet_tree *tree, uint32_t slot, uint32_t position)
{
    uint16_t path[WAVELET_SYMBOLS];
    size_t depth = 0;
    for (uint16_t i = tree->slots[slot].node; i != 0; i = tree->nodes[i].parent)
        path[depth++] = i;
    for (const struct wavelet_node *node = tree->nodes; depth > 0;) {
        uint16_t next = path[--depth];
        uint32_t ones = node_rank(tree, node, position);
        position = next == node->child ? position - ones : ones;
        node = &tree->nodes[next];
    }
    return position;
}

uint32_t wavelet_split(const struct wavelet_tree *tree, uint32_t begin, uint32_t end,
                       struct wavelet_part *parts)
{
    struct visit {
        uint32_t node, begin, end;
    } stack[WAVELET_SYMBOLS];
    size_t depth = 0;
    uint32_t count = 0;
    stack[depth++] = (struct visit){0, begin, end};
    while (depth > 0) {
        struct visit at = stack[--depth];
        const struct wavelet_node *node = &tree->nodes[at.node];
        if (!node->child) {
            parts[count++] =
                (struct wavelet_part){node->slot, (uint16_t)at.begin, (uint16_t)at.end};
            continue;
        }
        uint32_t low = node_rank(tree, node, at.begin);
        uint32_t high = node_rank(tree, node, at.end);
        if (low < high)
            stack[depth++] = (struct visit){node->child + 1U, low, high};
        if (at.begin - low < at.end - high)
            stack[depth++] = (struct visit){node->child, at.begin - low, at.end - high};
    }
    return count;
}

void wavelet_decode(const struct wavelet_tree *tree, const uint32_t *bases, uint32_t *into)
{
    uint8_t plain[BIT_PAGE_BITS];
    uint32_t next[WAVELET_NODES] = {0}; /* a node's next bit, or a slot's next value */
    folded_expand(&tree->bits, plain);
    for (uint32_t i = 0; i < 2 * tree->slot_count - 1; i++)
        next[i] = tree->nodes[i].child ? tree->nodes[i].start : bases[tree->nodes[i].slot];
    for (uint32_t position = 0; position < tree->nodes[0].length; position++) {
        uint32_t i = 0;
        while (tree->nodes[i].child) {
            uint32_t bit = next[i]++;
            i = tree->nodes[i].child + ((uint32_t)plain[bit / 8] >> bit % 8 & 1);
        }
        into[position] = next[i]++;
    }
}
