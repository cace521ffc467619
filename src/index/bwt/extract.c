/* Recovering text by stepping back from inverse samples. A stretch is the text between two. */
#include "index/bwt/samples.h"

#include "base/memory.h"

enum {
    FEW_STEPS = 1024, /* are never worth a table of every row */
    LANES = 32,       /* stretches that are walked at once, to overlap their cache misses */
    DIRECTORY_SIZE = 4096,
};

struct extraction {
    const struct bwt_ops *ops;
    const struct packed *inverse;
    struct index *index;
    uint32_t begin;
    uint32_t end;
    uint8_t *into;
};

static uint32_t stretch_end(const struct extraction *job, uint32_t stretch)
{
    return MIN((stretch + 1) * job->ops->inverse_gap, job->index->length);
}

static enum status row_after_stretch(const struct extraction *job, uint32_t stretch, uint32_t *row)
{
    *row = stretch + 1 < job->inverse->count ? packed_get(job->inverse, stretch + 1) : 0;
    if (*row > job->index->length)
        page_damaged(job->index->in);
    return job->index->in->status;
}

static enum status extract_by_steps(const struct extraction *job, uint32_t last_stretch)
{
    uint32_t row;
    TRY(row_after_stretch(job, last_stretch, &row));
    for (uint32_t position = stretch_end(job, last_stretch); position-- > job->begin;) {
        struct bwt_piece piece;
        TRY(job->ops->step_back(job->index, (struct row_range){row, row + 1}, &piece));
        if (piece.symbol == BWT_END)
            return page_damaged(job->index->in);
        if (position < job->end)
            job->into[position - job->begin] = (uint8_t)piece.symbol;
        row = piece.previous;
    }
    return STATUS_OK;
}

/* The whole LF mapping, and the first column. */
struct mapping {
    uint32_t *previous;
    uint32_t firsts[257];
    unsigned shift;
    uint8_t directory[DIRECTORY_SIZE]; /* the byte that row i << shift starts with */
};

static uint8_t first_byte(const struct mapping *mapping, uint8_t at_least, uint32_t row)
{
    while (at_least < UINT8_MAX && mapping->firsts[at_least + 1] <= row)
        at_least++;
    return at_least;
}

static void make_directory(struct mapping *mapping, uint32_t rows)
{
    mapping->shift = bit_width(rows / DIRECTORY_SIZE);
    uint8_t byte = 0;
    for (uint32_t i = 0; i < DIRECTORY_SIZE; i++)
        mapping->directory[i] = byte = first_byte(mapping, byte, i << mapping->shift);
}

static enum status walk_stretches(const struct extraction *job, const struct mapping *mapping,
                                  uint32_t first, uint32_t lanes)
{
    uint32_t rows[LANES];
    for (uint32_t lane = 0; lane < lanes; lane++)
        TRY(row_after_stretch(job, first + lane, &rows[lane]));
    const struct extraction local = *job; /* which the stores of bytes cannot alias */
    uint32_t gap = job->ops->inverse_gap;
    uint32_t length = job->index->length;
    for (uint32_t offset = gap; offset-- > 0;) {
        uint32_t position = first * gap + offset;
        for (uint32_t lane = 0; lane < lanes && position < length; lane++, position += gap) {
            uint32_t row = rows[lane] = mapping->previous[rows[lane]];
            __builtin_prefetch(&mapping->previous[row]);
            if (position >= local.begin && position < local.end)
                local.into[position - local.begin] =
                    first_byte(mapping, mapping->directory[row >> mapping->shift], row);
        }
    }
    return STATUS_OK;
}

static enum status extract_in_bulk(const struct extraction *job, uint32_t last_stretch,
                                   uint32_t *room)
{
    struct mapping mapping = {.previous = room};
    TRY(job->ops->map_rows(job->index, room, mapping.firsts));
    make_directory(&mapping, job->index->length + 1);
    for (uint32_t first = job->begin / job->ops->inverse_gap; first <= last_stretch; first += LANES)
        TRY(walk_stretches(job, &mapping, first, MIN(last_stretch + 1 - first, LANES)));
    return STATUS_OK;
}

enum status bwt_extract(const struct bwt_ops *ops, const struct packed *inverse,
                        struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    assert(begin < end && end <= index->length);
    struct extraction job = {ops, inverse, index, begin, end, into};
    uint32_t last_stretch = (end - 1) / ops->inverse_gap;
    uint32_t steps = stretch_end(&job, last_stretch) - begin;
    uint32_t *room = NULL;
    if (steps > FEW_STEPS && steps * ops->step_cost > (uint64_t)index->length * ops->row_cost)
        room = large_alloc((size_t)index->length + 1, sizeof *room);
    enum status status =
        room ? extract_in_bulk(&job, last_stretch, room) : extract_by_steps(&job, last_stretch);
    large_free(room);
    return status;
}
