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

void text_reader_init(struct text_reader *reader, const struct text_map *map)
{
    *reader = (struct text_reader){.map = map, .open_segment = UINT32_MAX};
    page_reader_init(&reader->in, CACHE_BYTES);
}

static void close_segment(struct text_reader *reader)
{
    if (reader->open_segment != UINT32_MAX)
        segment_close(&reader->segment);
    reader->open_segment = UINT32_MAX;
}

uint64_t text_reader_finish(struct text_reader *reader)
{
    close_segment(reader);
    inflater_free(reader->inflater);
    page_reader_free(&reader->in);
    return reader->in.bytes_read;
}

static enum status open_segment(struct text_reader *reader, size_t number)
{
    uint32_t segment = reader->map->extents.items[number].extent.segment;
    if (segment != reader->open_segment) {
        close_segment(reader);
        TRY(catalog_open_segment(reader->map->catalog, segment, &reader->in, &reader->segment));
        reader->open_segment = segment;
    }
    return STATUS_OK;
}

enum status text_reader_turn_to(struct text_reader *reader, size_t number)
{
    TRY(open_segment(reader, number));
    return segment_open_index(&reader->segment);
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

enum status text_reader_read(struct text_reader *reader, uint64_t offset, uint8_t *into,
                             size_t length)
{
    for (size_t number = extent_at(reader->map, offset); length > 0; number++) {
        const struct mapped_extent *mapped = &reader->map->extents.items[number];
        const struct piece *piece = &mapped->extent.piece;
        uint32_t within = (uint32_t)(offset - mapped->begin);
        uint32_t count = (uint32_t)MIN(length, piece->length - within);
        TRY(open_segment(reader, number));
        TRY(segment_read(&reader->segment, &reader->inflater, piece->offset + within,
                         piece->offset + within + count, into));
        offset += count;
        into += count;
        length -= count;
    }
    return STATUS_OK;
}
