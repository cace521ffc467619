#include "sidecar/format/records.h"

enum {
    AT_TABLES = 64,
    TABLE_SIZE = 16,
    AT_ENCODING = 192,
    FLAG_APPEND_ONLY = 1,
    FLAG_DECOMPRESS = 2,
    FLAG_LEAN = 4,
    KNOWN_FLAGS = FLAG_APPEND_ONLY | FLAG_DECOMPRESS | FLAG_LEAN,
    AT_HINTS = 60, /* flags that a reader can do without */
    HINT_GITIGNORE = 1,
};

void catalog_header_encode(const struct catalog_header *header, uint8_t *to)
{
    const struct settings *settings = &header->settings;
    store_u32(to + 32, settings->type_id);
    store_u32(to + 36, settings->segment_size);
    store_u64(to + 40, settings->pack_below);
    store_u64(to + 48, settings->memory);
    store_u32(to + 56, (settings->append_only ? FLAG_APPEND_ONLY : 0U) |
                           (settings->decode.decompress ? FLAG_DECOMPRESS : 0U) |
                           (settings->lean ? FLAG_LEAN : 0U));
    store_u32(to + AT_HINTS, settings->gitignore ? HINT_GITIGNORE : 0U);
    memcpy(to + AT_ENCODING, settings->decode.encoding, strlen(settings->decode.encoding));
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        store_u64(to + AT_TABLES + i * TABLE_SIZE, header->tables[i].offset);
        store_u32(to + AT_TABLES + i * TABLE_SIZE + 8, header->tables[i].count);
    }
}

struct catalog_header catalog_header_decode(const uint8_t *from)
{
    struct catalog_header header = {
        .settings = {.type_id = load_u32(from + 32),
                     .segment_size = load_u32(from + 36),
                     .pack_below = load_u64(from + 40),
                     .memory = load_u64(from + 48),
                     .append_only = load_u32(from + 56) & FLAG_APPEND_ONLY,
                     .lean = load_u32(from + 56) & FLAG_LEAN,
                     .gitignore = load_u32(from + AT_HINTS) & HINT_GITIGNORE,
                     .decode.decompress = load_u32(from + 56) & FLAG_DECOMPRESS},
        .has_unknown_flags = load_u32(from + 56) & ~(uint32_t)KNOWN_FLAGS,
    };
    memcpy(header.settings.decode.encoding, from + AT_ENCODING, ENCODING_NAME_SIZE - 1);
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        const uint8_t *table = from + AT_TABLES + i * TABLE_SIZE;
        header.tables[i] = (struct table){load_u64(table), load_u32(table + 8)};
    }
    return header;
}

void segment_record_encode(const struct segment_record *record, uint8_t *to)
{
    store_u32(to, record->serial);
    store_u32(to + 4, record->owner);
    store_u64(to + 8, record->salt);
    store_u32(to + 16, record->length);
    store_u32(to + 20, record->cuts_line);
    store_u64(to + 24, record->size);
    store_u32(to + 32, record->first_ref);
    store_u32(to + 36, record->ref_count);
}

struct segment_record segment_record_decode(const uint8_t *from)
{
    return (struct segment_record){.serial = load_u32(from),
                                   .owner = load_u32(from + 4),
                                   .salt = load_u64(from + 8),
                                   .length = load_u32(from + 16),
                                   .cuts_line = load_u32(from + 20) & 1,
                                   .size = load_u64(from + 24),
                                   .first_ref = load_u32(from + 32),
                                   .ref_count = load_u32(from + 36)};
}

void entry_encode(const struct entry *entry, uint8_t *to)
{
    store_u32(to, entry->name_offset);
    store_u16(to + 4, entry->name_length);
    to[6] = (uint8_t)entry->kind;
    to[7] = entry->flags;
    store_u32(to + 8, entry->parent);
    store_u32(to + 12, entry->end);
    store_u32(to + 16, entry->first_extent);
    store_u32(to + 20, entry->extent_count);
    store_u64(to + 24, entry->stamp.size);
    store_u64(to + 32, entry->stamp.mtime);
    store_u64(to + 40, entry->stamp.ctime);
    store_u64(to + 48, entry->stamp.inode);
    store_u64(to + 56, entry->length);
    store_u64(to + 64, entry->lines);
    store_u64(to + 72, entry->first_nul);
    store_u64(to + 80, entry->tail);
    store_u64(to + 88, entry->edges);
    store_u32(to + 96, entry->content);
}

struct entry entry_decode(const uint8_t *from)
{
    return (struct entry){
        .name_offset = load_u32(from),
        .name_length = load_u16(from + 4),
        .kind = (enum file_kind)from[6],
        .flags = from[7],
        .parent = load_u32(from + 8),
        .end = load_u32(from + 12),
        .first_extent = load_u32(from + 16),
        .extent_count = load_u32(from + 20),
        .stamp = {load_u64(from + 24), load_u64(from + 32), load_u64(from + 40),
                  load_u64(from + 48)},
        .length = load_u64(from + 56),
        .lines = load_u64(from + 64),
        .first_nul = load_u64(from + 72),
        .tail = load_u64(from + 80),
        .edges = load_u64(from + 88),
        .content = load_u32(from + 96),
    };
}

void extent_encode(const struct extent *extent, uint8_t *to)
{
    store_u32(to, extent->entry);
    store_u32(to + 4, extent->segment);
    piece_encode(&extent->piece, to + 8);
}

struct notable notable_of(const struct entry *entry, uint32_t number)
{
    bool is_indexed = entry->flags & ENTRY_INDEXED;
    uint16_t content =
        is_indexed && entry->kind == KIND_FILE ? entry->content & CONTENT_NOTABLE : 0;
    return (struct notable){number, content, entry->kind, is_indexed};
}

void notable_encode(struct notable notable, uint8_t *to)
{
    store_u32(to, notable.entry);
    store_u16(to + 4, notable.content);
    to[6] = (uint8_t)notable.kind;
    to[7] = notable.is_indexed;
}

struct notable notable_decode(const uint8_t *from)
{
    return (struct notable){load_u32(from), load_u16(from + 4), (enum file_kind)from[6], from[7]};
}

void entry_add_piece(struct entry *file, const struct piece *piece)
{
    if (file->first_nul == NO_OFFSET && piece->first_nul != PIECE_NO_NUL)
        file->first_nul = file->length + piece->first_nul;
    file->content |=
        piece->content & (file->length == 0 ? UINT32_MAX : ~(uint32_t)CONTENT_FROM_START);
    file->length += piece->length;
    file->lines += piece->lines;
    file->tail = piece->tail + (piece->lines ? 0 : file->tail);
    file->extent_count++;
}
