#include "index/fm/row_sets.h"

#include "index/fm/descent.h"
#include "succinct/bits.h"

enum {
    /* The inner nodes of a tree have at most BIT_PAGE_BITS bytes, and each is given two words more.
     */
    MOST_TREE_WORDS = BIT_PAGE_BITS / 8 + 2 * WAVELET_SYMBOLS,
};

struct plain_node {
    uint32_t start;  /* the first word of its bits; for a leaf, the row that its first steps to */
    uint16_t words;  /* that its bits take */
    uint16_t child;  /* as in struct wavelet_node */
    uint16_t symbol; /* of a leaf */
    bool is_wanted;  /* it or a leaf below it has one of the block's `symbols` */
};

/* A block's wavelet tree, unfolded, in which the bits of each node start a word. */
struct plain_block {
    uint32_t node_count;
    struct plain_node *nodes;
    struct byte_set symbols; /* of the last step */
    uint64_t bits[];
};

struct row_stepper {
    struct fm_index *fm;
    descent_kernel *descend;
    unsigned word_cost;
    uint64_t rows[MOST_TREE_WORDS]; /* those at each inner node, laid out as its bits are */
    struct plain_block *blocks[];   /* NULL until they are needed */
};

enum status row_stepper_new(struct fm_index *fm, struct row_stepper **stepper)
{
    /* This ties the number of rows, and so the room for sets of them, to the size of the file. */
    if (fm->base.length / FM_BLOCK_ROWS >= fm->block_count)
        return page_damaged(fm->base.in);
    *stepper = calloc(1, sizeof **stepper + fm->block_count * sizeof(struct plain_block *));
    if (!*stepper)
        return STATUS_NO_MEMORY;
    static const unsigned word_costs[] = {
        PER_LEVEL(FM_SET_PORTABLE_WORD_NS, FM_SET_NEON_WORD_NS, FM_SET_WORD_NS, FM_SET_WORD_NS)};
    enum cpu_level level = cpu_level();
    (*stepper)->fm = fm;
    (*stepper)->descend = descent_kernel_for(level);
    (*stepper)->word_cost = word_costs[level];
    return STATUS_OK;
}

void row_stepper_free(struct row_stepper *stepper)
{
    for (uint32_t block = 0; stepper && block < stepper->fm->block_count; block++)
        free(stepper->blocks[block]);
    free(stepper);
}

enum status rows_starting_with(struct fm_index *fm, const struct byte_set *symbols, uint64_t *rows)
{
    for (unsigned symbol = 0; symbol <= UINT8_MAX; symbol++) {
        if (!byte_set_has(symbols, (uint8_t)symbol))
            continue;
        struct row_range range = {0, fm->base.length + 1};
        TRY(fm_prepend(&fm->base, (uint8_t)symbol, &range));
        if (range.end > fm->base.length + 1)
            return page_damaged(fm->base.in);
        for (uint32_t row = range.begin; row < range.end; row = (row | 63) + 1)
            rows[row / 64] |= UINT64_MAX >> (64 - MIN(range.end - row, 64)) << row % 64;
    }
    return STATUS_OK;
}

/* The 64 bits from bit `shift` < 64 of `low` on. */
static uint64_t bits_across(uint64_t low, uint64_t high, unsigned shift)
{
    return low >> shift | high << 1 << (63 - shift);
}

/* Copy the nodes of the open block, whose bits are `unfolded`. */
static enum status copy_nodes(struct fm_index *fm, const uint8_t *unfolded,
                              struct plain_block *block)
{
    const struct wavelet_tree *tree = &fm->block.tree;
    for (uint32_t i = 0, start = 0; i < block->node_count; i++) {
        const struct wavelet_node *node = &tree->nodes[i];
        if (!node->child) {
            struct row_range rows;
            TRY(fm_step_back(fm, (struct wavelet_part){node->slot, 0, node->length}, &rows));
            block->nodes[i] =
                (struct plain_node){.start = rows.begin, .symbol = tree->slots[node->slot].symbol};
            continue;
        }
        uint16_t words = (uint16_t)divide_up(node->length, 64);
        block->nodes[i] = (struct plain_node){.start = start, .words = words, .child = node->child};
        const uint8_t *from = unfolded + node->start / 8;
        for (size_t word = 0; word < words; word++, from += 8)
            block->bits[start + word] = bits_across(load_u64(from), from[8], node->start % 8);
        start += node->length / 64U + 2;
    }
    return STATUS_OK;
}

static enum status unpack(struct fm_index *fm, uint32_t row, struct plain_block **unpacked)
{
    TRY(fm_turn_to(fm, row));
    const struct wavelet_tree *tree = &fm->block.tree;
    uint8_t unfolded[BIT_PAGE_BITS + 16];
    folded_expand(&tree->bits, unfolded);
    memset(unfolded + divide_up(tree->bits.length, 8), 0, 16);
    size_t words = tree->bits.length / 64 + 2 * (size_t)tree->slot_count;
    uint32_t node_count = 2 * tree->slot_count - 1;
    assert(words <= MOST_TREE_WORDS);
    struct plain_block *block =
        malloc(sizeof *block + words * sizeof *block->bits + node_count * sizeof *block->nodes);
    if (!block)
        return STATUS_NO_MEMORY;
    *block = (struct plain_block){.node_count = node_count,
                                  .nodes = (struct plain_node *)(block->bits + words)};
    enum status status = copy_nodes(fm, unfolded, block);
    if (status == STATUS_OK)
        *unpacked = block;
    else
        free(block);
    return status;
}

static void mark_wanted(struct plain_block *block, const struct byte_set *symbols)
{
    block->symbols = *symbols;
    struct plain_node *nodes = block->nodes;
    for (uint32_t i = block->node_count; i-- > 0;) {
        struct plain_node *node = &nodes[i];
        node->is_wanted =
            node->child ? nodes[node->child].is_wanted || nodes[node->child + 1].is_wanted
                        : node->symbol <= UINT8_MAX && byte_set_has(symbols, (uint8_t)node->symbol);
    }
}

/* Take the rows at the root, which fill `words`, down to the wanted leaves. Gives the cost. */
static uint64_t step_block(struct row_stepper *stepper, const struct plain_block *block,
                           size_t words, uint64_t *to)
{
    const struct plain_node *root = block->nodes;
    /* A block of one symbol has no bits: all its rows go one way. */
    for (size_t i = 0; !root->child && root->is_wanted && i < words; i++)
        add_bits(to, root->start + 64 * i, stepper->rows[i]);
    const struct plain_node *reached[WAVELET_SYMBOLS];
    reached[0] = root;
    uint64_t cost = FM_SET_BLOCK_NS;
    for (size_t count = root->child != 0; count > 0;) {
        const struct plain_node *node = reached[--count];
        for (unsigned side = 0; side < 2; side++) {
            const struct plain_node *child = &block->nodes[node->child + side];
            if (!child->is_wanted)
                continue;
            struct descent descent = {stepper->rows + node->start,
                                      block->bits + node->start,
                                      node->words,
                                      side ? 0 : UINT64_MAX,
                                      to,
                                      child->start};
            if (child->child) {
                descent.to = memset(stepper->rows + child->start, 0, child->words * sizeof *to);
                descent.position = 0;
            }
            if (stepper->descend(&descent) && child->child)
                reached[count++] = child;
            cost += FM_SET_NODE_NS + (uint64_t)node->words * stepper->word_cost;
        }
    }
    return cost;
}

/* Move a block's share of step->from to the root. Gives the number of words. */
static size_t take_rows(struct row_stepper *stepper, const struct row_step *step,
                        struct row_range rows)
{
    size_t first = rows.begin / 64;
    size_t count = rows.end / 64 - first + 1;
    uint64_t *taken = memcpy(stepper->rows, step->from + first, count * sizeof *taken);
    /* Rows before the block's have been taken already; those after it stay. */
    uint64_t later = taken[count - 1] & UINT64_MAX << rows.end % 64;
    taken[count - 1] ^= later;
    taken[count] = 0;
    memset(step->from + first, 0, count * sizeof *taken);
    step->from[first + count - 1] = later;
    for (size_t i = 0; step->seen && i < count; i++) {
        taken[i] &= ~step->seen[first + i];
        step->seen[first + i] |= taken[i];
    }
    for (size_t i = 0; i < count; i++)
        taken[i] = bits_across(taken[i], taken[i + 1], rows.begin % 64);
    return (size_t)divide_up(rows.end - rows.begin, 64);
}

/* As next_one, but quicker over the long gaps of a set that has few rows left. */
static uint32_t next_row(const uint64_t *set, uint32_t from, uint32_t end)
{
    enum {
        STRIDE = 8
    };
    for (; end - from > 64 * STRIDE; from = (from / 64 + STRIDE) * 64) {
        uint64_t any = 0;
        for (size_t i = 0; i < STRIDE; i++)
            any |= set[from / 64 + i];
        if (any)
            break;
    }
    return next_one(set, from, end);
}

bool has_rows(const struct fm_index *fm, const uint64_t *set)
{
    return next_row(set, 0, fm->base.length + 1) <= fm->base.length;
}

enum status rows_step_back(struct row_stepper *stepper, const struct row_step *step,
                           struct meter *meter)
{
    struct fm_index *fm = stepper->fm;
    uint32_t end = fm->base.length + 1;
    struct fm_place place;
    for (uint32_t row = 0; (row = next_row(step->from, row, end)) < end; row = place.rows.end) {
        TRY(fm_place_of_row(fm, row, &place));
        struct plain_block **block = &stepper->blocks[place.block];
        if (!*block) {
            TRY(meter_charge(meter, FM_SET_UNPACK_NS));
            TRY(unpack(fm, row, block));
        }
        if (memcmp(&(*block)->symbols, &step->symbols, sizeof step->symbols) != 0)
            mark_wanted(*block, &step->symbols);
        size_t words = take_rows(stepper, step, place.rows);
        TRY(meter_charge(meter, step_block(stepper, *block, words, step->to)));
    }
    return meter_charge(meter, end / KIB * FM_SET_SWEEP_NS_PER_KIB);
}
