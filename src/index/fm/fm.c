/* Opening an `fm` index, finding a row's block, searching and extracting. */
#include "index/fm/fm.h"

#include "index/bwt/samples.h"

/* What a group's page says about one symbol. */
struct group_symbol {
    uint64_t row;    /* that its first occurrence in the group, or after it, steps back to */
    uint64_t blocks; /* a bit for each block that has it */
};

static enum status fm_open(const struct index *base, uint64_t root, struct index **index)
{
    struct page_reader *in = base->in;
    if (!page_holds(in, root, FM_ROOT_GROUP_ROWS, 1))
        return in->status;
    uint64_t first_page = page_u64(in, root);
    uint32_t block_count = page_u32(in, root + FM_ROOT_BLOCK_COUNT);
    uint32_t group_count = (uint32_t)divide_up(block_count, FM_GROUP_BLOCKS);
    if (block_count == 0 || base->length > INDEX_MAX_TEXT || base->chunks.count == 0 ||
        !page_holds(in, first_page, (uint64_t)block_count + group_count, PAGE_PAYLOAD))
        return page_damaged(in);

    /* Not zeroed: most of it is for blocks with many symbols, and need never be touched. */
    struct fm_index *fm = malloc(sizeof *fm + group_count * sizeof *fm->group_rows);
    if (!fm)
        return STATUS_NO_MEMORY;
    fm->base = *base;
    fm->root = root;
    fm->first_page = first_page;
    fm->block_count = block_count;
    fm->group_count = group_count;
    fm->group_rows = (uint32_t *)(fm + 1);
    fm->blocks_opened = 0;
    fm->place = (struct fm_place){0};
    for (uint32_t group = 0; group < group_count; group++)
        fm->group_rows[group] = page_u32(in, root + FM_ROOT_GROUP_ROWS + (uint64_t)group * 4);
    return index_accept(&fm->base, index);
}

/* The offset of the page of the group that `block` is in. */
static uint64_t group_page(const struct fm_index *fm, uint32_t block)
{
    uint64_t group = block / FM_GROUP_BLOCKS;
    uint64_t blocks_before = MIN((group + 1) * FM_GROUP_BLOCKS, fm->block_count);
    return fm->first_page + (blocks_before + group) * PAGE_PAYLOAD;
}

static struct group_symbol group_symbol(struct fm_index *fm, uint32_t block, uint32_t symbol)
{
    uint64_t offset = FM_GROUP_SYMBOLS + (uint64_t)symbol * FM_GROUP_SYMBOL_SIZE;
    const uint8_t *bytes =
        page_view(fm->base.in, group_page(fm, block) + offset, FM_GROUP_SYMBOL_SIZE);
    return (struct group_symbol){load_u32(bytes), load_u64(bytes + 4)};
}

static bool holds(struct row_range rows, uint32_t row)
{
    return rows.begin <= row && row < rows.end;
}

static enum status place_of_block(struct fm_index *fm, uint32_t block, struct fm_place *place)
{
    uint64_t offset = group_page(fm, block) + (uint64_t)(block % FM_GROUP_BLOCKS) * 4;
    const uint8_t *bytes = page_view(fm->base.in, offset, 8);
    struct row_range rows = {load_u32(bytes), load_u32(bytes + 4)};
    *place = (struct fm_place){block, rows};
    if (block >= fm->block_count || rows.begin >= rows.end || rows.end > fm->base.length + 1 ||
        rows.end - rows.begin > FM_BLOCK_ROWS)
        page_damaged(fm->base.in);
    return fm->base.in->status;
}

enum status fm_place_of_row(struct fm_index *fm, uint32_t row, struct fm_place *place)
{
    *place = fm->place;
    if (holds(place->rows, row))
        return fm->base.in->status;
    uint32_t group = 0;
    for (uint32_t count = fm->group_count; count > 1; count -= count / 2)
        group += fm->group_rows[group + count / 2] <= row ? count / 2 : 0;
    uint32_t first = group * FM_GROUP_BLOCKS;
    const uint8_t *rows = page_view(fm->base.in, group_page(fm, first), FM_GROUP_SYMBOLS);
    uint32_t block = 0;
    for (uint32_t step = FM_GROUP_BLOCKS / 2; step > 0; step /= 2)
        block += load_u32(rows + (size_t)(block + step) * 4) <= row ? step : 0;
    TRY(place_of_block(fm, first + block, place));
    return holds(place->rows, row) ? STATUS_OK : page_damaged(fm->base.in);
}

static enum status open_block(struct fm_index *fm, struct fm_place place)
{
    struct page_reader *in = fm->base.in;
    if (memcmp(&place, &fm->place, sizeof place) == 0)
        return in->status;
    uint64_t page = (uint64_t)place.block + place.block / FM_GROUP_BLOCKS;
    const uint8_t *bytes = page_view(in, fm->first_page + page * PAGE_PAYLOAD, PAGE_PAYLOAD);
    fm->blocks_opened++;
    fm->place = (struct fm_place){0};
    if (!fm_block_open(&fm->block, bytes, place.rows.end - place.rows.begin, fm->base.chunks.count))
        return page_damaged(in);
    fm->place = place;
    return in->status;
}

enum status fm_turn_to(struct fm_index *fm, uint32_t row)
{
    struct fm_place place;
    TRY(fm_place_of_row(fm, row, &place));
    return open_block(fm, place);
}

enum status fm_step_back(struct fm_index *fm, struct wavelet_part part, struct row_range *rows)
{
    uint32_t symbol = fm->block.tree.slots[part.slot].symbol;
    uint64_t first =
        group_symbol(fm, fm->place.block, symbol).row + fm_block_rank_before(&fm->block, part.slot);
    *rows = (struct row_range){(uint32_t)(first + part.begin), (uint32_t)(first + part.end)};
    if (first + part.end > fm->base.length + 1)
        page_damaged(fm->base.in);
    return fm->base.in->status;
}

/* Where `row`, which is in `place` or at its end, would step back to if it held `symbol`. */
static enum status map_row(struct fm_index *fm, struct fm_place place, uint8_t symbol, uint32_t row,
                           uint64_t *mapped)
{
    struct group_symbol entry = group_symbol(fm, place.block, symbol);
    *mapped = entry.row;
    uint32_t within = place.block % FM_GROUP_BLOCKS;
    uint64_t so_far = entry.blocks & UINT64_MAX >> (63 - within);
    if (so_far == 0)
        return fm->base.in->status;
    uint32_t latest = bit_width(so_far) - 1;
    if (latest != within) {
        TRY(place_of_block(fm, place.block - within + latest, &place));
        row = place.rows.end;
    }
    TRY(open_block(fm, place));
    const struct wavelet_tree *tree = &fm->block.tree;
    uint32_t slot = wavelet_find(tree, symbol);
    if (slot == tree->slot_count)
        return page_damaged(fm->base.in);
    *mapped += fm_block_rank_before(&fm->block, slot);
    *mapped += wavelet_rank(tree, slot, row - place.rows.begin);
    return STATUS_OK;
}

/* Whether the group's page shows that no block from `first` to `last` has the symbol. */
static bool is_absent(struct fm_index *fm, uint32_t first, uint32_t last, uint8_t symbol)
{
    if (first > last || first / FM_GROUP_BLOCKS != last / FM_GROUP_BLOCKS)
        return false;
    uint64_t blocks = group_symbol(fm, first, symbol).blocks >> first % FM_GROUP_BLOCKS;
    return blocks << (63 - (last - first)) == 0;
}

enum status fm_prepend(struct index *index, uint8_t symbol, struct row_range *rows)
{
    struct fm_index *fm = (struct fm_index *)index;
    uint64_t begin = 0;
    uint64_t end = 0;
    if (rows->end - rows->begin == index->length + 1) {
        uint64_t offset = fm->root + FM_ROOT_SYMBOL_ROWS + (uint64_t)symbol * 4;
        begin = page_u32(index->in, offset);
        end = page_u32(index->in, offset + 4);
    } else {
        struct fm_place first;
        struct fm_place last;
        TRY(fm_place_of_row(fm, rows->begin, &first));
        TRY(fm_place_of_row(fm, rows->end - 1, &last));
        if (!is_absent(fm, first.block, last.block, symbol)) {
            TRY(map_row(fm, first, symbol, rows->begin, &begin));
            TRY(map_row(fm, last, symbol, rows->end, &end));
        }
    }
    if (begin > end || end > index->length + 1 || end - begin > rows->end - rows->begin)
        return page_damaged(index->in);
    *rows = (struct row_range){(uint32_t)begin, (uint32_t)end};
    return index->in->status;
}

/* A class goes by its first spelling, which is near enough for an estimate. */
static bool is_word_unit(const struct needle *needle, size_t at)
{
    const struct needle_class *class = unit_class(needle, needle->units[at]);
    return fm_is_word(class ? class->spellings[0].bytes[0] : needle->units[at]);
}

/* A true hit walks back along the needle to the start of a word, or to a mark. */
static uint64_t fm_locate_cost(const struct needle *needle, size_t first)
{
    uint64_t steps = 1;
    for (size_t at = first; at > 0 && steps < FM_SAMPLE_GAP / 2; at--, steps++)
        if (is_word_unit(needle, at) && !is_word_unit(needle, at - 1))
            break;
    return steps * FM_STEP_NS;
}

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

static enum status map_rows(struct index *index, uint32_t *previous, uint32_t firsts[static 257])
{
    struct fm_index *fm = (struct fm_index *)index;
    for (uint64_t byte = 0; byte <= BWT_END; byte++)
        firsts[byte] = page_u32(index->in, fm->root + FM_ROOT_SYMBOL_ROWS + byte * 4);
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

static const struct bwt_ops fm_ops = {
    .prepend = fm_prepend,
    .step_back = step_one_row,
    .map_rows = map_rows,
    .step_cost = FM_STEP_NS,
    .row_cost = FM_MAP_ROW_NS,
    .locate_cost_at = fm_locate_cost,
    .inverse_gap = FM_INVERSE_GAP,
};

/* Where the needle's first word starts, or its length if none does. */
static size_t first_word_start(const struct needle *needle)
{
    size_t at = 1;
    while (at < needle->length && (!is_word_unit(needle, at) || is_word_unit(needle, at - 1)))
        at++;
    return at;
}

/* Whether the needle has one certain byte before the part that was found. */
static bool follows_byte(const struct needle *needle, const struct finding *finding)
{
    return finding->first > 0 && needle->units[finding->first - 1] < NEEDLE_FIRST_CLASS;
}

/* The rows at a word start within the needle have their samples at hand, while those of the whole
 * needle may have to walk. Take the former if their near misses cost less than that walk. */
static enum status prefer_checkpoint(struct fm_index *fm, const struct needle *needle,
                                     struct checkpoint *checkpoint, struct finding *finding)
{
    struct finding *rest = &checkpoint->rest;
    uint64_t count = follows_byte(needle, rest) ? checkpoint->rows_beyond : rest->count;
    uint64_t cost = fm_blocks_spanned(fm, rest) * FM_STEP_NS;
    if (count > finding->count) {
        TRY(fm_estimate_mark(fm, finding));
        if (cost + (count - finding->count) * CANDIDATE_CHUNK_NS >= finding->cost)
            return STATUS_OK;
    } else if (cost > finding->count * FM_STEP_NS) {
        return fm_estimate_mark(fm, finding);
    }
    struct u32_array spare = finding->places;
    *finding = (struct finding){count, cost, rest->places, rest->first};
    rest->places = spare;
    return STATUS_OK;
}

static enum status fm_find(struct index *index, const struct needle *needle, uint64_t budget,
                           struct finding *finding)
{
    struct fm_index *fm = (struct fm_index *)index;
    struct checkpoint checkpoint = {.first = first_word_start(needle)};
    enum status status = backward_find(&fm_ops, index, needle, budget, finding,
                                       checkpoint.first < needle->length ? &checkpoint : NULL);
    if (status == STATUS_OK)
        status = checkpoint.rest.count > 0 && finding->count > 0
                     ? prefer_checkpoint(fm, needle, &checkpoint, finding)
                     : fm_estimate_mark(fm, finding);
    /* Marking reads each row's symbol anyway, so it can drop most near misses for nothing. */
    if (status == STATUS_OK && follows_byte(needle, finding))
        status = ARRAY_PUSH(&finding->places, needle->units[finding->first - 1]);
    ARRAY_FREE(&checkpoint.rest.places);
    return status;
}

static enum status fm_count(struct index *index, const uint8_t *bytes, size_t length,
                            uint64_t *count)
{
    return backward_count(&fm_ops, index, bytes, length, count);
}

static enum status fm_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    const struct fm_index *fm = (const struct fm_index *)index;
    /* This ties the text's length, and so the room for its rows, to the size of the file. */
    if (index->length / FM_BLOCK_ROWS >= fm->block_count)
        return page_damaged(index->in);
    /* The samples follow the groups' rows. That of position 0, which no walk needs, is left out. */
    uint64_t samples = fm->root + FM_ROOT_GROUP_ROWS + (uint64_t)fm->group_count * 4;
    struct packed inverse = {index->in, samples - 4,
                             (uint32_t)divide_up(index->length, FM_INVERSE_GAP), 32};
    return bwt_extract(&fm_ops, &inverse, index, begin, end, into);
}

const struct index_type fm_type = {
    .name = "fm",
    .id = 1,
    .measure_name = "r",
    .counts_by_search = true,
    .build_memory = FM_BUILD_MEMORY,
    .build = fm_build,
    .open = fm_open,
    .find = fm_find,
    .mark = fm_mark,
    .count = fm_count,
    .extract = fm_extract,
};
