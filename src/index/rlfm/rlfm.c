/* `rlfm`: the run-length BWT, with a regularly sampled suffix array. */
#include "base/memory.h"
#include "index/bwt/run_length.h"

enum {
    SUFFIX_GAP = 32,
    INVERSE_GAP = 250,
    PIECES_PER_RUN = 2, /* into which a run has typically split, on its way to the samples */
};

static const struct bwt_ops rlfm_ops = {
    .prepend = run_prepend,
    .step_back = run_step_back,
    .map_rows = run_map_rows,
    .step_cost = RUN_STEP_NS,
    .row_cost = BWT_MAP_ROW_NS,
    .locate_cost = SUFFIX_GAP / 2 * RUN_STEP_NS,
    .suffix_gap = SUFFIX_GAP,
    .inverse_gap = INVERSE_GAP,
};

static enum status rlfm_build(struct index_source *source, struct page_writer *out,
                              struct index_summary *summary)
{
    struct run_index rlfm = {.sampled.ops = &rlfm_ops};
    struct run_bits bits = {0};
    enum status status = run_length_write(source, out, &rlfm.bwt, &bits);
    large_free(bits.starts);
    large_free(bits.images);
    TRY(status);
    TRY(samples_write(source, out, &rlfm.sampled));
    *summary = (struct index_summary){out->offset, rlfm.bwt.heads.length};
    run_length_save(out, &rlfm.bwt);
    samples_save(out, &rlfm.sampled);
    return out->status;
}

static enum status rlfm_open(const struct index *base, uint64_t root, struct index **index)
{
    struct run_index *rlfm = malloc(sizeof *rlfm);
    if (!rlfm)
        return STATUS_NO_MEMORY;
    struct record_reader record = {base->in, root};
    rlfm->sampled = (struct sampled_index){.base = *base, .ops = &rlfm_ops};
    run_length_load(&record, base->length, &rlfm->bwt);
    samples_load(&record, &rlfm->sampled);
    return index_accept(&rlfm->sampled.base, index);
}

static enum status rlfm_find(struct index *index, const struct needle *needle, uint64_t budget,
                             struct finding *finding)
{
    TRY(backward_find(&rlfm_ops, index, needle, budget, finding, NULL));
    const struct run_length *bwt = &((const struct run_index *)index)->bwt;
    uint64_t runs = finding->places.count / 2 + finding->count * bwt->heads.length / bwt->rows;
    finding->cost = sampled_mark_cost(&rlfm_ops, index, finding, runs * PIECES_PER_RUN);
    return STATUS_OK;
}

const struct index_type rlfm_type = {
    .name = "rlfm",
    .id = 3,
    .measure_name = "r",
    .counts_by_search = true,
    .build_memory = RUN_BUILD_MEMORY,
    .build = rlfm_build,
    .open = rlfm_open,
    .find = rlfm_find,
    .mark = sampled_mark,
    .count = sampled_count,
    .extract = sampled_extract,
};
