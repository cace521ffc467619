/* Checking a file against what its sidecar says of it. */
#include "sidecar/verify.h"

#include "decode/source.h"

/* The digest that the segment has for the extent's text. */
static enum status find_digest(struct segment *segment, const struct piece *piece,
                               struct digest *digest)
{
    for (uint32_t low = 0, high = segment->header.member_count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        struct member member;
        TRY(segment_member(segment, middle, &member));
        *digest = member.digest;
        if (member.piece.offset == piece->offset)
            return sound_if(pieces_equal(&member.piece, piece));
        if (member.piece.offset < piece->offset)
            low = middle + 1;
        else
            high = middle;
    }
    return STATUS_DAMAGED;
}

/* The text of a file, a stretch at a time. */
struct text_cursor {
    struct source source;
    size_t begin;
    size_t end;
    uint8_t bytes[64 * KIB];
};

/* STATUS_STALE if there are not so many bytes. */
static enum status digest_next(struct text_cursor *text, uint32_t length, struct digest *digest)
{
    struct hasher *hasher = hasher_new();
    enum status status = hasher ? STATUS_OK : STATUS_NO_MEMORY;
    while (length > 0 && status == STATUS_OK) {
        size_t count = MIN(length, text->end - text->begin);
        hasher_add(hasher, text->bytes + text->begin, count);
        text->begin += count;
        length -= (uint32_t)count;
        if (length == 0)
            break;
        text->begin = 0;
        status = source_read(&text->source, text->bytes, sizeof text->bytes, &text->end);
        if (status == STATUS_OK && text->end == 0)
            status = STATUS_STALE;
    }
    if (hasher)
        *digest = hasher_finish(hasher);
    return status;
}

/* The way back from a hit in the extent must lead to its file. */
static enum status verify_tenant(struct catalog *catalog, const struct extent *extent,
                                 bool cuts_line)
{
    struct u32_array files = {0};
    const struct piece *piece = &extent->piece;
    enum status status = catalog_files_in(
        catalog, extent->segment, piece->offset + piece->length - 1, piece->offset + 1, &files);
    bool listed = false;
    for (size_t i = 0; i < files.count; i++)
        listed |= files.items[i] == extent->entry;
    ARRAY_FREE(&files);
    TRY(status);
    return sound_if(listed && (!cuts_line || catalog->segments[extent->segment].cuts_line));
}

static enum status verify_extents(struct catalog *catalog, const struct entry *entry,
                                  struct text_cursor *text, struct page_reader *in)
{
    struct entry sum = {.first_nul = NO_OFFSET};
    for (uint32_t i = 0; i < entry->extent_count; i++) {
        struct extent extent;
        struct segment segment;
        struct digest stored;
        struct digest actual;
        TRY(catalog_extent(catalog, entry->first_extent + i, &extent));
        TRY(catalog_open_segment(catalog, extent.segment, in, &segment));
        enum status status = find_digest(&segment, &extent.piece, &stored);
        segment_close(&segment);
        TRY(status);
        TRY(digest_next(text, extent.piece.length, &actual));
        if (!digest_equal(stored, actual))
            return STATUS_STALE;
        TRY(verify_tenant(catalog, &extent, i + 1 < entry->extent_count && extent.piece.tail > 0));
        entry_add_piece(&sum, &extent.piece);
    }
    return sound_if(sum.length == entry->length && sum.lines == entry->lines &&
                    sum.tail == entry->tail && sum.first_nul == entry->first_nul);
}

enum status verify_file(struct catalog *catalog, const struct entry *entry, int fd,
                        const char *name)
{
    struct page_reader in;
    struct text_cursor text;
    text.begin = text.end = 0;
    page_reader_init(&in, 0);
    enum status status =
        source_open(&text.source, fd, name, &catalog->header.settings.reading, ARCHIVE_MEMORY);
    if (status == STATUS_OK)
        status = verify_extents(catalog, entry, &text, &in);
    source_close(&text.source);
    page_reader_free(&in);
    return status;
}
