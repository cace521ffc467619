/* A file's text, from its sidecar alone. */
#ifndef IDXGREP_SIDECAR_READ_TEXT_READER_H
#define IDXGREP_SIDECAR_READ_TEXT_READER_H

#include "sidecar/read/catalog.h"

struct mapped_extent {
    uint64_t begin; /* in the file's text */
    struct extent extent;
};

/* Where each part of a file's text lies. Threads may share it, while the catalog stays open. */
struct text_map {
    const struct catalog *catalog;
    struct ARRAY_OF(struct mapped_extent) extents;
    uint64_t length;
};

/* The caller frees map->extents, whatever the result. */
enum status text_map_load(struct text_map *map, struct catalog *catalog, const struct entry *entry);

/* One thread's means of reading through a map. It keeps one segment open. */
struct text_reader {
    const struct text_map *map;
    struct page_reader in;
    struct segment segment;
    struct inflater *inflater;
    uint32_t open_segment; /* UINT32_MAX for none */
};

void text_reader_init(struct text_reader *reader, const struct text_map *map);

/* Gives the number of index bytes that it read. */
uint64_t text_reader_finish(struct text_reader *reader);

/* Make reader->segment the one that holds the map's extent `number`, with its index open. */
enum status text_reader_turn_to(struct text_reader *reader, size_t number);

/* Bytes [offset, offset + length), which lie within the text. With some index types, one long read
 * is much quicker than many short ones. */
enum status text_reader_read(struct text_reader *reader, uint64_t offset, uint8_t *into,
                             size_t length);

#endif
