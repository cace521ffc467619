/* `fm-flat`: the standard FM-index of Hurkała's thesis, over a BWT of plain bytes. */
#include "index/bwt/types.h"

#include "base/memory.h"
#include "index/bwt/column.h"
#include "index/bwt/extract.h"
#include "index/bwt/locate.h"

enum {
    SUFFIX_GAP = 16,
    INVERSE_GAP = 250,
};

struct flat_index {
    struct index base;
    struct bwt_column bwt;
    struct suffix_samples samples;
    struct packed inverse;
};

static const struct flat_index *flat_of(const struct index *index)
{
    return (const struct flat_index *)index;
}

static enum status flat_step_back(struct index *index, struct row_range rows,
                                  struct bwt_piece *piece)
{
    *piece = bwt_column_piece(&flat_of(index)->bwt, rows.begin, rows.end - rows.begin);
    return index->in->status;
}

static enum status flat_map_rows(struct index *index, uint32_t *previous,
                                 uint32_t firsts[static 257])
{
    TRY(bwt_column_decode(&flat_of(index)->bwt, previous));
    bwt_map_symbols(previous, index->length + 1, firsts);
    return STATUS_OK;
}

static const struct bwt_walker flat_walker = {
    .step_back = flat_step_back,
    .map_rows = flat_map_rows,
    .step_cost = FLAT_STEP_NS,
    .row_cost = BWT_MAP_ROW_NS,
    .suffix_gap = SUFFIX_GAP,
    .inverse_gap = INVERSE_GAP,
};

static enum status flat_build(struct index_source *source, struct page_writer *out,
                              struct index_summary *summary)
{
    struct flat_index flat;
    struct bwt_symbols symbols;
    TRY(bwt_gather(source, &symbols));
    summary->measure = bwt_count_runs(&symbols);
    bwt_column_write(out, &symbols, &flat.bwt);
    large_free(symbols.bytes);
    TRY(suffix_samples_write(source, &flat_walker, out, &flat.samples));
    TRY(inverse_samples_write(source, &flat_walker, out, &flat.inverse));
    summary->root = out->offset;
    bwt_column_save(out, &flat.bwt);
    suffix_samples_save(out, &flat.samples);
    packed_save(out, &flat.inverse);
    return out->status;
}

static enum status flat_open(const struct index *base, uint64_t root, struct index **index)
{
    struct flat_index *flat = malloc(sizeof *flat);
    if (!flat)
        return STATUS_NO_MEMORY;
    struct record_reader record = {base->in, root};
    flat->base = *base;
    bwt_column_load(&record, &flat->bwt);
    flat->samples = suffix_samples_load(&record);
    flat->inverse = inverse_samples_load(&record, &flat_walker, base);
    if (flat->bwt.length != base->length + 1)
        page_damaged(base->in);
    return index_accept(&flat->base, index);
}

static enum status flat_prepend(struct index *index, uint8_t symbol, struct row_range *rows)
{
    uint32_t begin = bwt_column_map(&flat_of(index)->bwt, symbol, rows->begin);
    uint32_t end = bwt_column_map(&flat_of(index)->bwt, symbol, rows->end);
    if (begin > end || end - begin > rows->end - rows->begin)
        return page_damaged(index->in);
    *rows = (struct row_range){begin, end};
    return index->in->status;
}

static uint64_t flat_locate_cost(const struct needle *needle, size_t first)
{
    (void)needle;
    (void)first;
    return SUFFIX_GAP / 2 * (FLAT_STEP_NS + PAGE_READ_NS);
}

static const struct backward_steps flat_steps = {
    .prepend = flat_prepend, .locate_cost = flat_locate_cost, .step_cost = FLAT_STEP_NS};

static enum status flat_find(struct index *index, const struct needle *needle, uint64_t budget,
                             struct finding *finding)
{
    TRY(backward_find(&flat_steps, index, needle, budget, finding));
    finding->cost = bwt_mark_cost(&flat_walker, index, finding, finding->count);
    return STATUS_OK;
}

static enum status flat_mark(struct index *index, const struct finding *finding, uint64_t budget,
                             struct chunk_set *set)
{
    return bwt_mark(&flat_walker, &flat_of(index)->samples, index, finding, budget, set);
}

static enum status flat_count(struct index *index, const uint8_t *bytes, size_t length,
                              uint64_t *count)
{
    return backward_count(&flat_steps, index, bytes, length, count);
}

static enum status flat_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    return bwt_extract(&flat_walker, &flat_of(index)->inverse, index, begin, end, into);
}

const struct index_type fm_flat_type = {
    .name = "fm-flat",
    .id = 2,
    .measure_name = "r",
    .counts_by_search = true,
    .build_memory = 81, /* the suffixes and the BWT, which makes way for the samples */
    .build = flat_build,
    .open = flat_open,
    .find = flat_find,
    .mark = flat_mark,
    .count = flat_count,
    .extract = flat_extract,
};
