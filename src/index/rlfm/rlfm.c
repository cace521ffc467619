/* `rlfm`: the run-length BWT, with a regularly sampled suffix array. */
#include "index/bwt/types.h"

#include "base/memory.h"
#include "index/bwt/extract.h"
#include "index/bwt/locate.h"
#include "index/bwt/run_length.h"

enum {
    SUFFIX_GAP = 32,
    INVERSE_GAP = 250,
    PIECES_PER_RUN = 2, /* into which a run has typically split, on its way to the samples */
};

struct rlfm_index {
    struct run_index runs;
    struct suffix_samples samples;
    struct packed inverse;
};

static const struct rlfm_index *rlfm_of(const struct index *index)
{
    return (const struct rlfm_index *)index;
}

static const struct bwt_walker rlfm_walker = {
    .step_back = run_step_back,
    .map_rows = run_map_rows,
    .step_cost = RUN_STEP_NS,
    .row_cost = BWT_MAP_ROW_NS,
    .suffix_gap = SUFFIX_GAP,
    .inverse_gap = INVERSE_GAP,
};

static enum status rlfm_build(struct index_source *source, struct page_writer *out,
                              struct index_summary *summary)
{
    struct rlfm_index rlfm;
    struct run_bits bits = {0};
    enum status status = run_length_write(source, out, &rlfm.runs.bwt, &bits);
    large_free(bits.starts);
    large_free(bits.images);
    TRY(status);
    TRY(suffix_samples_write(source, &rlfm_walker, out, &rlfm.samples));
    TRY(inverse_samples_write(source, &rlfm_walker, out, &rlfm.inverse));
    *summary = (struct index_summary){out->offset, rlfm.runs.bwt.heads.length};
    run_length_save(out, &rlfm.runs.bwt);
    suffix_samples_save(out, &rlfm.samples);
    packed_save(out, &rlfm.inverse);
    return out->status;
}

static enum status rlfm_open(const struct index *base, uint64_t root, struct index **index)
{
    struct rlfm_index *rlfm = malloc(sizeof *rlfm);
    if (!rlfm)
        return STATUS_NO_MEMORY;
    struct record_reader record = {base->in, root};
    rlfm->runs.base = *base;
    run_length_load(&record, base->length, &rlfm->runs.bwt);
    rlfm->samples = suffix_samples_load(&record);
    rlfm->inverse = inverse_samples_load(&record, &rlfm_walker, base);
    return index_accept(&rlfm->runs.base, index);
}

static uint64_t rlfm_locate_cost(const struct needle *needle, size_t first)
{
    (void)needle;
    (void)first;
    return SUFFIX_GAP / 2 * RUN_STEP_NS;
}

static const struct backward_steps rlfm_steps = {
    .prepend = run_prepend, .locate_cost = rlfm_locate_cost, .step_cost = RUN_STEP_NS};

static enum status rlfm_find(struct index *index, const struct needle *needle, uint64_t budget,
                             struct finding *finding)
{
    TRY(backward_find(&rlfm_steps, index, needle, budget, finding));
    const struct run_length *bwt = &rlfm_of(index)->runs.bwt;
    uint64_t runs = finding->places.count / 2 + finding->count * bwt->heads.length / bwt->rows;
    finding->cost = bwt_mark_cost(&rlfm_walker, index, finding, runs * PIECES_PER_RUN);
    return STATUS_OK;
}

static enum status rlfm_mark(struct index *index, const struct finding *finding, uint64_t budget,
                             struct chunk_set *set)
{
    return bwt_mark(&rlfm_walker, &rlfm_of(index)->samples, index, finding, budget, set);
}

static enum status rlfm_count(struct index *index, const uint8_t *bytes, size_t length,
                              uint64_t *count)
{
    return backward_count(&rlfm_steps, index, bytes, length, count);
}

static enum status rlfm_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    return bwt_extract(&rlfm_walker, &rlfm_of(index)->inverse, index, begin, end, into);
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
    .mark = rlfm_mark,
    .count = rlfm_count,
    .extract = rlfm_extract,
};
