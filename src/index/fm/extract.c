/* What bwt_extract needs to recover text from an `fm` index. */
#include "index/fm/fm.h"

#include "index/bwt/extract.h"

static enum status step_one_row(struct index *index, struct row_range rows, struct bwt_piece *piece)
{
    struct fm_index *fm = (struct fm_index *)index;
    TRY(fm_turn_to(fm, rows.begin));
    uint32_t row = rows.begin - fm->place.rows.begin;
    struct wavelet_part part;
    wavelet_split(&fm->block.tree, row, row + 1, &part);
    TRY(fm_step_back(fm, part, &rows));
    *piece = (struct bwt_piece){fm->block.tree.slots[part.slot].symbol, 1, rows.begin};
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

static enum status map_rows(struct index *index, uint32_t *previous, uint32_t firsts[static 257])
{
    struct fm_index *fm = (struct fm_index *)index;
    for (uint64_t byte = 0; byte <= BWT_END; byte++)
        firsts[byte] = page_u32(index->in, fm->root + FM_ROOT_SYMBOL_ROWS + byte * 4);
    return decode_blocks(fm, previous);
}

static const struct bwt_walker fm_walker = {
    .step_back = step_one_row,
    .map_rows = map_rows,
    .step_cost = FM_STEP_NS,
    .row_cost = FM_MAP_ROW_NS,
    .inverse_gap = FM_INVERSE_GAP,
};

enum status fm_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    const struct fm_index *fm = (const struct fm_index *)index;
    /* This ties the text's length, and so the room for its rows, to the size of the file. */
    if (index->length / FM_BLOCK_ROWS >= fm->block_count)
        return page_damaged(index->in);
    /* The samples follow the groups' rows. That of position 0, which no walk needs, is left out. */
    uint64_t samples = fm->root + FM_ROOT_GROUP_ROWS + (uint64_t)fm->group_count * 4;
    struct packed inverse = {index->in, samples - 4,
                             (uint32_t)divide_up(index->length, FM_INVERSE_GAP), 32};
    return bwt_extract(&fm_walker, &inverse, index, begin, end, into);
}
