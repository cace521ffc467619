/* From places to positions in the text. Each map is a permutation, so a lone occurrence reads a
 * page of each. A batch is sorted before each map, and reads no page twice. */
#include "index/lz78/lz78.h"

enum {
    HIT_STEPS = 3, /* two sorts and two maps */
    HIT_PAGES = 4,
    LEVELS_PER_STEP = 4, /* of the grid */
};

/* An occurrence that starts `shift` bytes after a phrase does, modulo 2^32. */
struct hit {
    uint32_t key; /* the phrase's node, and later its number */
    uint32_t shift;
};

struct locator {
    const struct lz78_index *lz;
    struct meter *meter;
    lz78_visitor *visit;
    void *context;
    struct ARRAY_OF(struct hit) batch;
    uint32_t split; /* of the rectangle that is being reported */
};

static int compare_hits(const void *left, const void *right)
{
    return compare_u64(((const struct hit *)left)->key, ((const struct hit *)right)->key);
}

static enum status visit_position(struct locator *locator, uint32_t position)
{
    if (position >= locator->lz->base.length)
        page_damaged(locator->lz->base.in);
    TRY(lz78_charge(locator->meter, 0));
    return locator->visit(locator->context, position);
}

static enum status flush(struct locator *locator)
{
    const struct lz78_index *lz = locator->lz;
    struct hit *hits = locator->batch.items;
    ARRAY_SORT(&locator->batch, compare_hits);
    for (size_t i = 0; i < locator->batch.count; i++) {
        hits[i].key = packed_get(&lz->phrase_of_node, hits[i].key);
        TRY(lz78_charge(locator->meter, 0));
    }
    ARRAY_SORT(&locator->batch, compare_hits);
    for (size_t i = 0; i < locator->batch.count; i++)
        TRY(visit_position(locator, elias_fano_get(&lz->ends, hits[i].key - 1) + hits[i].shift));
    locator->batch.count = 0;
    return STATUS_OK;
}

static enum status add_hit(struct locator *locator, uint32_t node, uint32_t shift)
{
    TRY(lz78_charge(locator->meter, HIT_STEPS));
    TRY(ARRAY_PUSH(&locator->batch, (struct hit){node, shift}));
    return locator->batch.count < LZ78_BATCH ? STATUS_OK : flush(locator);
}

static enum status locate_inside(struct locator *locator, const struct lz78_place *place)
{
    const struct lz78_index *lz = locator->lz;
    for (uint32_t row = place->rows.begin; row < place->rows.end; row++) {
        struct subtree subtree = parentheses_subtree(&lz->shape, packed_get(&lz->node_of_row, row));
        for (uint32_t node = subtree.begin; node < subtree.end; node++)
            TRY(add_hit(locator, node, subtree.depth - place->amount));
    }
    return lz->base.in->status;
}

static enum status add_point(void *context, uint32_t node, uint32_t count)
{
    struct locator *locator = context;
    if (count != 1)
        return page_damaged(locator->lz->base.in);
    locator->meter->spent += (uint64_t)(locator->lz->grid.width / LEVELS_PER_STEP) * LZ78_STEP_NS;
    return add_hit(locator, node, 0 - locator->split);
}

static enum status locate_place(struct locator *locator, const struct lz78_place *place)
{
    if (place->kind == LZ78_SINGLE)
        return visit_position(locator, place->amount);
    if (place->kind == LZ78_INSIDE)
        return locate_inside(locator, place);
    locator->split = place->amount;
    return wavelet_matrix_report(&locator->lz->grid, place->rows, place->nodes, add_point, locator);
}

enum status lz78_locate(const struct lz78_index *lz, const struct u32_array *places,
                        struct meter *meter, lz78_visitor *visit, void *context)
{
    struct locator locator = {.lz = lz, .meter = meter, .visit = visit, .context = context};
    enum status status = STATUS_OK;
    for (size_t at = 0; at < places->count && status == STATUS_OK; at += LZ78_PLACE_WORDS) {
        struct lz78_place place;
        memcpy(&place, places->items + at, sizeof place);
        status = locate_place(&locator, &place);
    }
    if (status == STATUS_OK)
        status = flush(&locator);
    ARRAY_FREE(&locator.batch);
    return status;
}

uint64_t lz78_locate_cost(const struct lz78_index *lz, const struct lz78_hits *hits)
{
    uint64_t count = lz78_hit_count(hits);
    uint64_t levels = hits->counts[LZ78_ACROSS] * lz->grid.width;
    uint64_t map_pages = (uint64_t)lz->phrase_count * lz->grid.width / 8 / PAGE_PAYLOAD + 1;
    /* The points of a rectangle share the upper levels, and its pages lie close together. */
    uint64_t pages = MIN(count * HIT_PAGES + levels / 4, 3 * map_pages * (count / LZ78_BATCH + 1));
    return (count * HIT_STEPS + levels / LEVELS_PER_STEP) * LZ78_STEP_NS + pages * PAGE_READ_NS;
}
