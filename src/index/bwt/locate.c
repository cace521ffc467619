/* Rows step back together for as long as they share their symbols. In a repetitive text, all the
 * copies of a passage are thus located for the price of one. */
#include "index/bwt/samples.h"

#include "index/chunk_marker.h"

enum {
    SLICE_ROWS = 4096,
};

uint64_t sampled_mark_cost(const struct bwt_ops *ops, const struct index *index,
                           const struct finding *finding, uint64_t pieces)
{
    /* One row meets a sample after half a gap on average; many walk the whole gap together. */
    uint64_t steps = MIN(finding->count / 2 + 1, pieces) * ops->suffix_gap;
    uint64_t pages = steps + MIN(finding->count, steps);
    return finding->count == 0 ? 0
                               : steps * ops->step_cost + pages * PAGE_READ_NS +
                                     chunk_marker_cost(index, finding->count);
}

/* The walk of one slice of a range. */
struct walk {
    const struct sampled_index *samples;
    struct chunk_marker marker;
    bool located[SLICE_ROWS];
};

/* Locate the sampled ones among some rows, which are `steps` back from where they began. */
static enum status take_samples(struct walk *walk, struct row_range rows, bool *located,
                                uint32_t steps)
{
    const struct sampled_index *samples = walk->samples;
    uint32_t number = UINT32_MAX;
    for (uint32_t row = rows.begin; row < rows.end; row = (row | 63) + 1) {
        uint64_t ones = bit_vector_word(&samples->rows, row / 64) >> row % 64;
        if (rows.end - row < 64)
            ones &= ((uint64_t)1 << (rows.end - row)) - 1;
        if (ones && number == UINT32_MAX)
            number = bit_vector_rank(&samples->rows, row);
        for (; ones; ones &= ones - 1) {
            uint64_t sample = packed_get(&samples->positions, number++);
            located[row - rows.begin + (uint32_t)__builtin_ctzll(ones)] = true;
            walk->marker.meter.spent += BWT_SAMPLE_NS;
            TRY(chunk_marker_add(&walk->marker, sample * samples->ops->suffix_gap + steps));
        }
    }
    return STATUS_OK;
}

/* `located` has an element for each of the rows. */
static enum status walk_back(struct walk *walk, struct row_range rows, bool *located,
                             uint32_t steps)
{
    struct index *index = walk->marker.index;
    TRY(take_samples(walk, rows, located, steps));
    while (rows.begin < rows.end && located[rows.end - 1 - rows.begin])
        rows.end--;
    for (uint32_t row = rows.begin; row < rows.end;) {
        if (located[row - rows.begin]) {
            row++;
            continue;
        }
        if (steps + 1 == walk->samples->ops->suffix_gap)
            return page_damaged(index->in);
        struct bwt_piece piece;
        TRY(meter_charge(&walk->marker.meter, BWT_CACHED_STEP_NS));
        TRY(walk->samples->ops->step_back(index, (struct row_range){row, rows.end}, &piece));
        struct row_range previous = {piece.previous, piece.previous + piece.length};
        TRY(walk_back(walk, previous, located + (row - rows.begin), steps + 1));
        row += piece.length;
    }
    return STATUS_OK;
}

static enum status walk_range(struct walk *walk, struct row_range rows)
{
    for (uint32_t row = rows.begin; row < rows.end; row += SLICE_ROWS) {
        uint32_t count = MIN(rows.end - row, SLICE_ROWS);
        memset(walk->located, 0, count * sizeof *walk->located);
        TRY(walk_back(walk, (struct row_range){row, row + count}, walk->located, 0));
    }
    return STATUS_OK;
}

enum status sampled_mark(struct index *index, const struct finding *finding, uint64_t budget,
                         struct chunk_set *set)
{
    struct walk walk = {.samples = (const struct sampled_index *)index,
                        .marker = chunk_marker_begin(index, budget, set)};
    const uint32_t *places = finding->places.items;
    enum status status = STATUS_OK;
    for (size_t i = 0; i + 2 <= finding->places.count && status == STATUS_OK; i += 2)
        status = walk_range(&walk, (struct row_range){places[i], places[i + 1]});
    return chunk_marker_end(&walk.marker, status);
}
