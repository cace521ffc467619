/* `r`: the r-index, which samples the suffix array only where the BWT's runs meet.
 *
 * Backward search keeps a toehold: the text position of a range's last row. The other rows follow
 * by phi, which takes the position of a row to that of the row above. phi(i) is phi(i - 1) + 1
 * unless i's row starts a run, so it is stored only at those positions, its breaks. */
#include "base/memory.h"
#include "index/bwt/run_length.h"
#include "index/chunk_marker.h"
#include "index/suffix_array.h"

enum {
    INVERSE_GAP = 1000,
    PHI_WINDOWS = 4, /* so that a window of u32 takes the room that the BWT has left */
    PHI_PAGES = 3,
    READS_TO_CACHE = 4, /* how often a page is read before the cache has grown to keep it */
};

struct r_index {
    struct run_index runs;
    struct packed toeholds;   /* the position of each image's last row */
    struct elias_fano breaks; /* rising */
    struct packed phi;        /* at each break */
};

static const struct r_index *r_of(const struct index *index)
{
    return (const struct r_index *)index;
}

static enum status r_prepend(struct index *index, uint8_t symbol, struct row_range *rows,
                             uint32_t *toehold)
{
    uint32_t image;
    TRY(run_prepend_noting_image(index, symbol, rows, &image));
    if (rows->begin < rows->end)
        *toehold = image == RUN_NO_IMAGE ? *toehold - 1 : packed_get(&r_of(index)->toeholds, image);
    return index->in->status;
}

static const struct bwt_ops r_ops = {
    .prepend = run_prepend,
    .prepend_with_toehold = r_prepend,
    .step_back = run_step_back,
    .map_rows = run_map_rows,
    .step_cost = RUN_STEP_NS,
    .row_cost = BWT_MAP_ROW_NS,
    .locate_cost = R_PHI_NS + PHI_PAGES * PAGE_READ_NS,
    .inverse_gap = INVERSE_GAP,
};

static struct packed write_toeholds(const struct index_source *source, const uint64_t *images,
                                    struct page_writer *out)
{
    uint32_t rows = source->length + 1;
    struct packed_writer writer = packed_begin(out, bit_width(source->length));
    for (uint32_t end = 0; end < rows;) {
        end = next_one(images, end + 1, rows);
        packed_push(&writer, suffix_in_row(source, end - 1));
    }
    return packed_end(&writer);
}

/* The breaks come in the order of their rows. Each pass puts those in one window of the text in
 * order, because sorting them all at once could take four bytes for each byte of text. */
static enum status write_phi(const struct index_source *source, const uint64_t *starts,
                             struct page_writer *out, struct r_index *r)
{
    uint32_t length = source->length;
    uint32_t width = (uint32_t)divide_up(length, PHI_WINDOWS);
    uint32_t *window = large_alloc(width, sizeof *window);
    uint64_t *breaks = bits_alloc(length);
    struct packed_writer writer = packed_begin(out, bit_width(length));
    for (uint32_t first = 0; window && breaks && first < length; first += width) {
        for (uint32_t row = 0; (row = next_one(starts, row + 1, length + 1)) <= length;) {
            uint32_t position = suffix_in_row(source, row);
            if (position - first < width) {
                set_bit(breaks, position);
                window[position - first] = suffix_in_row(source, row - 1);
            }
        }
        uint32_t end = MIN(first + width, length);
        for (uint32_t at = first; (at = next_one(breaks, at, end)) < end; at++)
            packed_push(&writer, window[at - first]);
    }
    r->phi = packed_end(&writer);
    enum status status = window && breaks ? STATUS_OK : STATUS_NO_MEMORY;
    large_free(window);
    if (status == STATUS_OK)
        r->breaks = write_ones(out, breaks, length, r->phi.count);
    large_free(breaks);
    return status;
}

static enum status r_build(struct index_source *source, struct page_writer *out,
                           struct index_summary *summary)
{
    struct r_index r = {.runs.sampled.ops = &r_ops};
    struct run_bits bits = {0};
    enum status status = run_length_write(source, out, &r.runs.bwt, &bits);
    if (status == STATUS_OK) {
        r.toeholds = write_toeholds(source, bits.images, out);
        status = write_phi(source, bits.starts, out, &r);
    }
    large_free(bits.starts);
    large_free(bits.images);
    TRY(status);
    TRY(samples_write(source, out, &r.runs.sampled));
    *summary = (struct index_summary){out->offset, r.runs.bwt.heads.length};
    run_length_save(out, &r.runs.bwt);
    packed_save(out, &r.toeholds);
    packed_save(out, &r.phi);
    elias_fano_save(out, &r.breaks);
    samples_save(out, &r.runs.sampled);
    return out->status;
}

static enum status r_open(const struct index *base, uint64_t root, struct index **index)
{
    struct r_index *r = malloc(sizeof *r);
    if (!r)
        return STATUS_NO_MEMORY;
    struct record_reader record = {base->in, root};
    r->runs.sampled = (struct sampled_index){.base = *base, .ops = &r_ops};
    run_length_load(&record, base->length, &r->runs.bwt);
    r->toeholds = packed_load(&record);
    r->phi = packed_load(&record);
    r->breaks = elias_fano_load(&record);
    samples_load(&record, &r->runs.sampled);
    return index_accept(&r->runs.sampled.base, index);
}

static uint64_t r_mark_cost(const struct index *index, uint64_t count)
{
    const struct r_index *r = r_of(index);
    uint64_t bits =
        (uint64_t)r->phi.count * (r->phi.width + r->breaks.low.width) + r->breaks.high.length;
    uint64_t all_pages = divide_up(bits / 8, PAGE_PAYLOAD);
    uint64_t pages = count * PHI_PAGES;
    if (all_pages <= index->in->capacity)
        pages = MIN(pages, all_pages * READS_TO_CACHE);
    return count * R_PHI_NS + pages * PAGE_READ_NS + chunk_marker_cost(index, count);
}

static enum status r_find(struct index *index, const struct needle *needle, uint64_t budget,
                          struct finding *finding)
{
    TRY(backward_find(&r_ops, index, needle, budget, finding, NULL));
    finding->cost = r_mark_cost(index, finding->count);
    return STATUS_OK;
}

static uint32_t phi(const struct r_index *r, uint32_t position)
{
    uint32_t latest = elias_fano_rank(&r->breaks, position + 1) - 1;
    uint32_t beyond = position - elias_fano_get(&r->breaks, latest);
    return packed_get(&r->phi, latest) + beyond;
}

static enum status mark_range(struct chunk_marker *marker, uint32_t count, uint32_t position)
{
    TRY(chunk_marker_add(marker, position));
    for (uint32_t i = 1; i < count; i++) {
        position = phi(r_of(marker->index), position);
        marker->meter.spent += R_PHI_NS;
        TRY(chunk_marker_add(marker, position));
    }
    return STATUS_OK;
}

static enum status r_mark(struct index *index, const struct finding *finding, uint64_t budget,
                          struct chunk_set *set)
{
    struct chunk_marker marker = chunk_marker_begin(index, budget, set);
    const uint32_t *places = finding->places.items;
    enum status status = STATUS_OK;
    for (size_t i = 0; i + 3 <= finding->places.count && status == STATUS_OK; i += 3)
        status = mark_range(&marker, places[i + 1] - places[i], places[i + 2]);
    return chunk_marker_end(&marker, status);
}

const struct index_type r_type = {
    .name = "r",
    .id = 4,
    .measure_name = "r",
    .counts_by_search = true,
    .build_memory = RUN_BUILD_MEMORY, /* phi's window and breaks fit in the same room */
    .build = r_build,
    .open = r_open,
    .find = r_find,
    .mark = r_mark,
    .count = sampled_count,
    .extract = sampled_extract,
};
