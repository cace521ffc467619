/* Recovering text, by stepping back from the rows of every FM_INVERSE_GAP-th position. */
#include "index/fm.h"

#include "base/memory.h"

enum {
    /* A step through the pages takes about as long as decoding this many rows. */
    ROWS_PER_STEP = 512,
    LANES = 32, /* stretches that are walked together, to overlap their cache misses */
    HINTS = 4096,
};

/* The whole LF mapping, and the means to tell a row's first byte. */
struct mapping {
    uint32_t *previous;
    uint32_t symbol_ends[256];
    unsigned hint_shift;
    uint8_t hints[HINTS]; /* the first byte of row i << hint_shift */
};

/* The position where a stretch ends. Stretch s starts at s * FM_INVERSE_GAP. */
static uint32_t stretch_end(const struct fm_index *fm, uint32_t stretch)
{
    return MIN((stretch + 1) * FM_INVERSE_GAP, fm->base.length);
}

static enum status row_after_stretch(struct fm_index *fm, uint32_t stretch, uint32_t *row)
{
    uint64_t table = fm->root + FM_ROOT_GROUP_ROWS + (uint64_t)fm->group_count * 4;
    *row = page_u32(fm->base.in, table + (uint64_t)stretch * 4);
    return *row > fm->base.length ? page_damaged(fm->base.in) : fm->base.in->status;
}

static enum status extract_by_steps(struct fm_index *fm, uint32_t begin, uint32_t end,
                                    uint8_t *into)
{
    uint32_t stretch = (end - 1) / FM_INVERSE_GAP;
    struct row_range rows;
    TRY(row_after_stretch(fm, stretch, &rows.begin));
    for (uint32_t position = stretch_end(fm, stretch); position-- > begin;) {
        TRY(fm_turn_to(fm, rows.begin));
        uint32_t row = rows.begin - fm->place.rows.begin;
        struct wavelet_part part;
        wavelet_split(&fm->block.tree, row, row + 1, &part);
        if (position < end)
            into[position - begin] = (uint8_t)fm->block.tree.slots[part.slot].symbol;
        TRY(fm_step_back(fm, part, &rows));
    }
    return STATUS_OK;
}

static enum status decode_blocks(struct fm_index *fm, uint32_t *previous)
{
    for (uint32_t row = 0; row <= fm->base.length; row = fm->place.rows.end) {
        TRY(fm_turn_to(fm, row));
        if (fm->place.rows.begin != row)
            return page_damaged(fm->base.in);
        const struct wavelet_tree *tree = &fm->block.tree;
        uint32_t bases[WAVELET_SYMBOLS];
        for (uint16_t slot = 0; slot < tree->slot_count; slot++) {
            struct row_range rows;
            TRY(fm_step_back(fm, (struct wavelet_part){slot, 0, tree->slots[slot].count}, &rows));
            bases[slot] = rows.begin;
        }
        wavelet_decode(tree, bases, previous + row);
    }
    return STATUS_OK;
}

static uint8_t first_byte(const struct mapping *mapping, uint8_t at_least, uint32_t row)
{
    while (mapping->symbol_ends[at_least] <= row)
        at_least++;
    return at_least;
}

static void read_symbol_rows(struct fm_index *fm, struct mapping *mapping)
{
    for (uint64_t byte = 0; byte < UINT8_MAX; byte++)
        mapping->symbol_ends[byte] =
            page_u32(fm->base.in, fm->root + FM_ROOT_SYMBOL_ROWS + (byte + 1) * 4);
    mapping->symbol_ends[UINT8_MAX] = UINT32_MAX;
    mapping->hint_shift = bit_width(fm->base.length / HINTS);
    uint8_t byte = 0;
    for (uint32_t i = 0; i < HINTS; i++)
        mapping->hints[i] = byte = first_byte(mapping, byte, i << mapping->hint_shift);
}

/* Walk `lanes` stretches from `first` on, and keep what lies in [begin, end). */
static enum status walk_stretches(struct fm_index *fm, const struct mapping *mapping,
                                  uint32_t first, uint32_t lanes, struct row_range wanted,
                                  uint8_t *into)
{
    uint32_t rows[LANES];
    uint32_t ends[LANES];
    for (uint32_t lane = 0; lane < lanes; lane++) {
        TRY(row_after_stretch(fm, first + lane, &rows[lane]));
        ends[lane] = stretch_end(fm, first + lane);
    }
    for (uint32_t offset = FM_INVERSE_GAP; offset-- > 0;) {
        for (uint32_t lane = 0; lane < lanes; lane++) {
            uint32_t position = (first + lane) * FM_INVERSE_GAP + offset;
            if (position >= ends[lane])
                continue;
            uint32_t row = rows[lane] = mapping->previous[rows[lane]];
            __builtin_prefetch(&mapping->previous[row]);
            if (position >= wanted.begin && position < wanted.end)
                into[position - wanted.begin] =
                    first_byte(mapping, mapping->hints[row >> mapping->hint_shift], row);
        }
    }
    return STATUS_OK;
}

static enum status extract_in_bulk(struct fm_index *fm, struct mapping *mapping, uint32_t begin,
                                   uint32_t end, uint8_t *into)
{
    TRY(decode_blocks(fm, mapping->previous));
    read_symbol_rows(fm, mapping);
    uint32_t limit = (end - 1) / FM_INVERSE_GAP + 1;
    for (uint32_t first = begin / FM_INVERSE_GAP; first < limit; first += LANES)
        TRY(walk_stretches(fm, mapping, first, MIN(limit - first, LANES),
                           (struct row_range){begin, end}, into));
    return STATUS_OK;
}

enum status fm_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    struct fm_index *fm = (struct fm_index *)index;
    struct mapping mapping = {0};
    if (index->length / FM_BLOCK_ROWS >= fm->block_count)
        return page_damaged(index->in);
    if (stretch_end(fm, (end - 1) / FM_INVERSE_GAP) - begin > index->length / ROWS_PER_STEP)
        mapping.previous = large_alloc((size_t)index->length + 1, sizeof *mapping.previous);
    if (!mapping.previous)
        return extract_by_steps(fm, begin, end, into);
    enum status status = extract_in_bulk(fm, &mapping, begin, end, into);
    large_free(mapping.previous);
    return status;
}
