#include "sidecar/read/text_reader.h"

/* Only pages that are read again make it grow, and reading frames in order reads none again. */
#define CACHE_BYTES (16 * MIB)

enum status text_map_load(struct text_map *map, struct catalog *catalog, const struct entry *entry)
{
    *map = (struct text_map){.catalog = catalog};
    for (uint32_t i = 0; i < entry->extent_count; i++) {
        struct mapped_extent mapped = {.begin = map->length};
        TRY(catalog_extent(catalog, entry->first_extent + i, &mapped.extent));
        TRY(ARRAY_PUSH(&map->extents, mapped));
        map->length += mapped.extent.piece.length;
    }
    return map->length == entry->length ? STATUS_OK : STATUS_DAMAGED;
}

void recall_init(struct recall *recall, const struct text_map *map)
{
    *recall = (struct recall){.map = map, .open_segment = UINT32_MAX};
    page_reader_init(&recall->in, CACHE_BYTES);
}

static void close_segment(struct recall *recall)
{
    if (recall->open_segment != UINT32_MAX)
        segment_close(&recall->segment);
    recall->open_segment = UINT32_MAX;
}

uint64_t recall_finish(struct recall *recall)
{
    close_segment(recall);
    inflater_free(recall->inflater);
    page_reader_free(&recall->in);
    return recall->in.bytes_read;
}

static enum status open_segment(struct recall *recall, size_t number)
{
    uint32_t segment = recall->map->extents.items[number].extent.segment;
    if (segment != recall->open_segment) {
        close_segment(recall);
        TRY(catalog_open_segment(recall->map->catalog, segment, &recall->in, &recall->segment));
        recall->open_segment = segment;
    }
    return STATUS_OK;
}

enum status recall_turn_to(struct recall *recall, size_t number)
{
    TRY(open_segment(recall, number));
    return segment_open_index(&recall->segment);
}

static size_t extent_at(const struct text_map *map, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = map->extents.count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        if (map->extents.items[middle].begin <= offset)
            low = middle;
        else
            high = middle;
    }
    return low;
}

enum status recall_read(struct recall *recall, uint64_t offset, uint8_t *into, size_t length)
{
    for (size_t number = extent_at(recall->map, offset); length > 0; number++) {
        const struct mapped_extent *mapped = &recall->map->extents.items[number];
        const struct piece *piece = &mapped->extent.piece;
        uint32_t within = (uint32_t)(offset - mapped->begin);
        uint32_t count = (uint32_t)MIN(length, piece->length - within);
        TRY(open_segment(recall, number));
        TRY(segment_read(&recall->segment, &recall->inflater, piece->offset + within,
                         piece->offset + within + count, into));
        offset += count;
        into += count;
        length -= count;
    }
    return STATUS_OK;
}
