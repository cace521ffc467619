/* Exact counts. The paper's search takes time and space quadratic in the pattern, so a long one is
 * found by a window, and confirmed from the phrases around each occurrence of that. The confirming
 * is by Knuth, Morris and Pratt, so that overlapping candidates spell no byte twice. */
#include "index/lz78/lz78.h"

#include "base/text/kmp.h"

enum {
    MOST_CELLS = 1 << 18,
    BYTES_PER_HIT = 16, /* that can be spelled in the time that locating one takes */
    LEAST_PIECE = 64,
    MOST_PIECE = 1 << 16, /* which also bounds the memory of lz78_extract */
};

/* Where the pattern may start: a bit for each cell of the text, however many hits there are. */
struct candidates {
    uint64_t *cells;
    uint32_t cell_size;
    uint32_t window_start; /* in the pattern */
};

struct matcher {
    struct kmp kmp;
    uint8_t *piece;
    uint32_t start; /* of the stretch of text that has been fed without a gap */
    uint32_t at;    /* its end */
    uint64_t count;
};

static enum status add_candidate(void *context, uint32_t position)
{
    struct candidates *candidates = context;
    if (position >= candidates->window_start)
        set_bit(candidates->cells, (position - candidates->window_start) / candidates->cell_size);
    return STATUS_OK;
}

/* Feed the matcher until every occurrence that starts in `cell` has been counted. */
static enum status confirm_cell(struct index *index, struct matcher *matcher, struct interval cell)
{
    if (matcher->at < cell.begin) {
        matcher->start = matcher->at = cell.begin;
        matcher->kmp.matched = 0;
    }
    while (matcher->at - matcher->kmp.matched < cell.end && matcher->at < index->length) {
        /* Pieces grow, so that a false candidate costs little and long phrases are seldom cut. */
        uint32_t size = MIN(MAX((matcher->at - matcher->start) / 4, LEAST_PIECE), MOST_PIECE);
        size = MIN(size, index->length - matcher->at);
        TRY(lz78_extract(index, matcher->at, matcher->at + size, matcher->piece));
        matcher->count += kmp_feed(&matcher->kmp, matcher->piece, size);
        matcher->at += size;
    }
    return STATUS_OK;
}

static enum status confirm(struct index *index, const struct candidates *candidates,
                           struct matcher *matcher)
{
    for (uint32_t first = 0; first < MOST_CELLS; first += 64) {
        for (uint64_t word = candidates->cells[first / 64]; word; word &= word - 1) {
            uint32_t begin = (first + (uint32_t)__builtin_ctzll(word)) * candidates->cell_size;
            TRY(confirm_cell(index, matcher,
                             (struct interval){begin, begin + candidates->cell_size}));
        }
    }
    return STATUS_OK;
}

static enum status find_candidates(const struct lz78_index *lz, const struct lz78_hits *hits,
                                   struct meter *meter, struct candidates *candidates)
{
    if (lz78_hit_count(hits) < lz->base.length / BYTES_PER_HIT)
        return lz78_locate(lz, &hits->places, meter, add_candidate, candidates);
    memset(candidates->cells, 0xff, MOST_CELLS / 8);
    return STATUS_OK;
}

static enum status count_long(struct index *index, const uint8_t *bytes, uint32_t length,
                              struct lz78_hits *hits, uint64_t *count)
{
    const struct lz78_index *lz = (const struct lz78_index *)index;
    struct meter meter = meter_start(index->in, INDEX_NO_BUDGET);
    struct candidates candidates = {
        .cell_size = index->length / MOST_CELLS + 1,
        .window_start = choose_window(lz78_find_plainly, index, bytes, length, LZ78_WINDOW)};
    TRY(lz78_search(lz, bytes + candidates.window_start, LZ78_WINDOW, &meter, hits));
    if (lz78_hit_count(hits) == 0)
        return STATUS_OK;
    candidates.cells = calloc(MOST_CELLS / 64, sizeof *candidates.cells);
    struct matcher matcher = {.piece = malloc(MOST_PIECE)};
    enum status status = candidates.cells && matcher.piece ? kmp_init(&matcher.kmp, bytes, length)
                                                           : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        status = find_candidates(lz, hits, &meter, &candidates);
    if (status == STATUS_OK)
        status = confirm(index, &candidates, &matcher);
    *count = matcher.count;
    free(candidates.cells);
    kmp_free(&matcher.kmp);
    free(matcher.piece);
    return status;
}

enum status lz78_count(struct index *index, const uint8_t *bytes, size_t length, uint64_t *count)
{
    const struct lz78_index *lz = (const struct lz78_index *)index;
    struct lz78_hits hits = {0};
    enum status status = index->in->status;
    *count = 0;
    if (length <= LZ78_WINDOW) {
        struct meter meter = meter_start(index->in, INDEX_NO_BUDGET);
        status = lz78_search(lz, bytes, (uint32_t)length, &meter, &hits);
        *count = lz78_hit_count(&hits);
    } else if (length <= index->length) {
        status = count_long(index, bytes, (uint32_t)length, &hits, count);
    }
    ARRAY_FREE(&hits.places);
    return status;
}
