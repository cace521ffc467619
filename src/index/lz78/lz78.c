/* Opening an `lz78` index, finding needles and marking their chunks. */
#include "index/lz78/lz78.h"

#include "index/chunk_marker.h"
#include "index/needle_spellings.h"

enum {
    MOST_VARIANTS = 64
};

static bool is_consistent(const struct lz78_index *lz)
{
    uint32_t length = lz->base.length;
    if (length > INDEX_MAX_TEXT || lz->base.chunks.count == 0 || lz->tail_start > length ||
        lz->phrase_count == 0 || lz->phrase_count > lz->tail_start)
        return false;
    uint32_t count = lz->phrase_count + 1;
    /* The tail repeats a phrase, whose prefixes all fit in the text before it. */
    uint64_t tail = length - lz->tail_start;
    return tail * tail / 2 <= lz->tail_start && lz->edges.high.ones == lz->phrase_count &&
           lz->shape.bits.ones == count && lz->ends.low.count == count &&
           lz->row_of_phrase.count == count && lz->node_of_row.count == count &&
           lz->phrase_of_node.count == count && lz->grid.length == count &&
           page_holds(lz->base.in, lz->ending, length - lz78_ending_start(lz->tail_start), 1);
}

static enum status lz78_open(const struct index *base, uint64_t root, struct index **index)
{
    struct lz78_index *lz = malloc(sizeof *lz);
    if (!lz)
        return STATUS_NO_MEMORY;
    struct record_reader record = {base->in, root};
    lz->base = *base;
    lz->phrase_count = record_u32(&record);
    lz->tail_start = record_u32(&record);
    lz->edges = lz78_edges_load(&record);
    lz->shape = parentheses_load(&record);
    lz->ends = elias_fano_load(&record);
    lz->row_of_phrase = packed_load(&record);
    lz->node_of_row = packed_load(&record);
    lz->phrase_of_node = packed_load(&record);
    wavelet_matrix_load(&record, &lz->grid);
    lz->ending = record.offset;
    if (!is_consistent(lz))
        page_damaged(base->in);
    return index_accept(&lz->base, index);
}

enum status lz78_find_plainly(struct index *index, const struct needle *needle, uint64_t budget,
                              struct finding *finding)
{
    const struct lz78_index *lz = (const struct lz78_index *)index;
    struct meter meter = meter_start(index->in, budget);
    struct lz78_hits hits = {0};
    struct variants variants;
    enum status status = needle_variants(needle, MOST_VARIANTS, LZ78_WINDOW, &variants);
    for (size_t i = 0; status == STATUS_OK && i < variants.ends.count; i++) {
        uint32_t begin = i ? variants.ends.items[i - 1] : 0;
        uint32_t length = MIN(variants.ends.items[i] - begin, LZ78_WINDOW);
        status = lz78_search(lz, variants.bytes.items + begin, length, &meter, &hits);
    }
    variants_free(&variants);
    uint64_t count = lz78_hit_count(&hits);
    *finding =
        (struct finding){.count = count,
                         .cost = lz78_locate_cost(lz, &hits) + chunk_marker_cost(index, count),
                         .places = hits.places};
    return status;
}

static enum status mark_position(void *marker, uint32_t position)
{
    return chunk_marker_add(marker, position);
}

static enum status lz78_mark(struct index *index, const struct finding *finding, uint64_t budget,
                             struct chunk_set *set)
{
    struct chunk_marker marker = chunk_marker_begin(index, budget, set);
    if (marker.unset == 0)
        return index->in->status;
    return chunk_marker_end(&marker, lz78_locate((const struct lz78_index *)index, &finding->places,
                                                 &marker.meter, mark_position, &marker));
}

static enum status lz78_find(struct index *index, const struct needle *needle, uint64_t budget,
                             struct finding *finding)
{
    return find_by_rare_part(lz78_find_plainly, index, needle, budget, finding);
}

const struct index_type lz78_type = {
    .name = "lz78",
    .id = 5,
    .measure_name = "z",
    .build_memory = 88, /* 16.5 bytes a phrase, and all but 65,792 phrases have three bytes */
    .build = lz78_build,
    .open = lz78_open,
    .find = lz78_find,
    .mark = lz78_mark,
    .count = lz78_count,
    .extract = lz78_extract,
};
