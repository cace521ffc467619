/* `fm-flat`: the standard FM-index of Hurkała's thesis, over a BWT of plain bytes. */
#include "base/memory.h"
#include "index/bwt/column.h"
#include "index/bwt/samples.h"

enum {
    SUFFIX_GAP = 16,
    INVERSE_GAP = 250,
};

struct flat_index {
    struct sampled_index sampled;
    struct bwt_column bwt;
};

static const struct flat_index *flat_of(const struct index *index)
{
    return (const struct flat_index *)index;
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

static const struct bwt_ops flat_ops = {
    .prepend = flat_prepend,
    .step_back = flat_step_back,
    .map_rows = flat_map_rows,
    .step_cost = FLAT_STEP_NS,
    .row_cost = BWT_MAP_ROW_NS,
    .locate_cost = SUFFIX_GAP / 2 * (FLAT_STEP_NS + PAGE_READ_NS),
    .suffix_gap = SUFFIX_GAP,
    .inverse_gap = INVERSE_GAP,
};

static enum status flat_build(struct index_source *source, struct page_writer *out,
                              struct index_summary *summary)
{
    struct flat_index flat = {.sampled.ops = &flat_ops};
    struct bwt_symbols symbols;
    TRY(bwt_gather(source, &symbols));
    summary->measure = bwt_count_runs(&symbols);
    bwt_column_write(out, &symbols, &flat.bwt);
    large_free(symbols.bytes);
    TRY(samples_write(source, out, &flat.sampled));
    summary->root = out->offset;
    bwt_column_save(out, &flat.bwt);
    samples_save(out, &flat.sampled);
    return out->status;
}

static enum status flat_open(const struct index *base, uint64_t root, struct index **index)
{
    struct flat_index *flat = malloc(sizeof *flat);
    if (!flat)
        return STATUS_NO_MEMORY;
    struct record_reader record = {base->in, root};
    flat->sampled = (struct sampled_index){.base = *base, .ops = &flat_ops};
    bwt_column_load(&record, &flat->bwt);
    samples_load(&record, &flat->sampled);
    if (flat->bwt.length != base->length + 1)
        page_damaged(base->in);
    return index_accept(&flat->sampled.base, index);
}

static enum status flat_find(struct index *index, const struct needle *needle, uint64_t budget,
                             struct finding *finding)
{
    TRY(backward_find(&flat_ops, index, needle, budget, finding, NULL));
    finding->cost = sampled_mark_cost(&flat_ops, index, finding, finding->count);
    return STATUS_OK;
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
    .mark = sampled_mark,
    .count = sampled_count,
    .extract = sampled_extract,
};
