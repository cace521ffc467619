#include "index/chunk_marker.h"

enum {
    BATCH_POSITIONS = 1 << 15,
};

uint64_t chunk_marker_cost(const struct index *index, uint64_t count)
{
    uint64_t table_pages = divide_up((uint64_t)index->chunks.count * 8, PAGE_PAYLOAD);
    uint64_t pages =
        MIN(count * bit_width(table_pages), divide_up(count, BATCH_POSITIONS) * table_pages);
    return count * POSITION_TO_CHUNK_NS + pages * PAGE_READ_NS;
}

struct chunk_marker chunk_marker_begin(struct index *index, uint64_t budget, struct chunk_set *set)
{
    uint32_t unset = index->chunks.count;
    for (size_t i = 0; i < chunk_set_words(index->chunks.count); i++)
        if (set->words[i])
            unset -= (uint32_t)__builtin_popcountll(set->words[i]);
    return (struct chunk_marker){
        .index = index, .set = set, .unset = unset, .meter = meter_start(index->in, budget)};
}

static enum status flush(struct chunk_marker *marker)
{
    ARRAY_SORT(&marker->batch, compare_u32_items);
    uint32_t chunk = 0;
    uint32_t chunk_end = 0;
    for (size_t i = 0; i < marker->batch.count; i++) {
        if (marker->batch.items[i] < chunk_end)
            continue;
        chunk =
            chunk_at(&marker->index->chunks, marker->index->length, chunk, marker->batch.items[i]);
        chunk_end = chunk_start(&marker->index->chunks, chunk + 1);
        marker->unset -= !chunk_set_has(marker->set, chunk);
        chunk_set_add(marker->set, chunk);
    }
    marker->batch.count = 0;
    TRY(marker->index->in->status);
    return marker->unset == 0 ? STATUS_ENOUGH : STATUS_OK;
}

enum status chunk_marker_add(struct chunk_marker *marker, uint64_t position)
{
    if (position >= marker->index->length)
        return page_damaged(marker->index->in);
    TRY(meter_charge(&marker->meter, POSITION_TO_CHUNK_NS));
    TRY(ARRAY_PUSH(&marker->batch, (uint32_t)position));
    /* A small batch: a few positions for each unset chunk may fill the set and end the work. */
    size_t wanted = MIN((size_t)marker->unset * 4 + 1024, BATCH_POSITIONS);
    return marker->batch.count < wanted ? STATUS_OK : flush(marker);
}

enum status chunk_marker_end(struct chunk_marker *marker, enum status status)
{
    if (status == STATUS_OK)
        status = flush(marker);
    ARRAY_FREE(&marker->batch);
    return status == STATUS_ENOUGH ? STATUS_OK : status;
}
