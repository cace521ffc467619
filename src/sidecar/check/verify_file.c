/* Checking a file against what its sidecar says of it. */
#include "sidecar/check/verify.h"

#include "decode/source.h"
#include "sidecar/format/zeros.h"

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

struct verification {
    struct catalog *catalog;
    int fd;
    struct text_cursor *text; /* NULL unless the file is decoded */
    struct page_reader in;
    struct segment segment;
    uint32_t open_segment;  /* or UINT32_MAX */
    uint32_t zeros_segment; /* the last that proved to be one, or UINT32_MAX */
    struct zeros_memo zeros;
};

static void close_segment(struct verification *work)
{
    if (work->open_segment != UINT32_MAX)
        segment_close(&work->segment);
    work->open_segment = UINT32_MAX;
}

/* Open the segment, unless it is open or is known to be zeros. */
static enum status turn_to(struct verification *work, uint32_t number)
{
    if (number == work->open_segment || number == work->zeros_segment)
        return STATUS_OK;
    close_segment(work);
    TRY(catalog_open_segment(work->catalog, number, &work->in, &work->segment));
    work->open_segment = number;
    if (work->text || work->segment.header.member_count != 1)
        return STATUS_OK;
    struct member member;
    bool is_zeros;
    TRY(segment_member(&work->segment, 0, &member));
    TRY(member_is_zeros(&member, work->segment.header.length, &work->zeros, &is_zeros));
    if (is_zeros) {
        work->zeros_segment = number;
        close_segment(work);
    }
    return STATUS_OK;
}

/* The extent starts at `begin` in the file's text. */
static enum status verify_text(struct verification *work, const struct extent *extent,
                               uint64_t begin)
{
    const struct piece *piece = &extent->piece;
    TRY(turn_to(work, extent->segment));
    if (extent->segment == work->zeros_segment) {
        struct piece zeros =
            zeros_piece(work->catalog->segments[extent->segment].length, piece->length);
        TRY(sound_if(pieces_equal(piece, &zeros)));
        return check_zeros(work->fd, begin, begin + piece->length);
    }
    struct digest stored = {0};
    struct digest actual;
    TRY(find_digest(&work->segment, piece, &stored));
    TRY(work->text ? digest_next(work->text, piece->length, &actual)
                   : digest_range(work->fd, begin, begin + piece->length, &actual));
    return digest_equal(stored, actual) ? STATUS_OK : STATUS_STALE;
}

static enum status verify_extents(struct verification *work, const struct entry *entry)
{
    struct catalog *catalog = work->catalog;
    struct entry sum = {.first_nul = NO_OFFSET};
    for (uint32_t i = 0; i < entry->extent_count; i++) {
        struct extent extent;
        TRY(catalog_extent(catalog, entry->first_extent + i, &extent));
        TRY(verify_text(work, &extent, sum.length));
        TRY(catalog_check_ref(catalog, &extent));
        bool cuts_line = i + 1 < entry->extent_count && extent.piece.tail > 0;
        TRY(sound_if(!cuts_line || catalog->segments[extent.segment].cuts_line));
        entry_add_piece(&sum, &extent.piece);
    }
    return sound_if(sum.length == entry->length && sum.lines == entry->lines &&
                    sum.tail == entry->tail && sum.first_nul == entry->first_nul);
}

static enum status verify_decoded(struct verification *work, const struct entry *entry,
                                  const char *name)
{
    struct text_cursor text;
    text.begin = text.end = 0;
    work->text = &text;
    enum status status = source_open(&text.source, work->fd, name,
                                     &work->catalog->header.settings.decode, ARCHIVE_MEMORY);
    if (status == STATUS_OK)
        status = verify_extents(work, entry);
    source_close(&text.source);
    work->text = NULL;
    return status;
}

enum status verify_file(struct catalog *catalog, const struct entry *entry, int fd,
                        const char *name)
{
    struct verification work = {catalog, fd, .open_segment = UINT32_MAX,
                                .zeros_segment = UINT32_MAX};
    page_reader_init(&work.in, 0);
    enum status status =
        is_decoded(entry) ? verify_decoded(&work, entry, name) : verify_extents(&work, entry);
    close_segment(&work);
    page_reader_free(&work.in);
    return status == STATUS_CHANGED ? STATUS_STALE : status;
}
