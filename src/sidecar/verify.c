#include "sidecar/verify.h"

#include "base/bytescan.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/threads.h"
#include "decode/source.h"

#define CACHE_BYTES (32 * MIB)

enum {
    PROBES = 64,
    PROBE_LENGTH = 24,
    MEMORY_PER_BYTE = 8, /* of a segment's text, while it is being recovered */
};

static enum status sound_if(bool condition)
{
    return condition ? STATUS_OK : STATUS_DAMAGED;
}

static bool pieces_equal(const struct piece *left, const struct piece *right)
{
    /* The facts are only advice, and a later release may know better. */
    return memcmp(left, right, offsetof(struct piece, facts)) == 0;
}

static enum status check_members(struct segment *segment, const uint8_t *text)
{
    for (uint32_t i = 0, passed = 0, lines = 0; i < segment->header.member_count; i++) {
        struct member stored;
        TRY(segment_member(segment, i, &stored));
        TRY(sound_if(stored.piece.offset >= passed));
        lines += (uint32_t)count_byte(text + passed, stored.piece.offset - passed, '\n');
        passed = stored.piece.offset;
        struct member actual = member_describe(text + passed, stored.piece.length);
        actual.piece.offset = passed;
        actual.piece.first_line = lines;

        TRY(sound_if(pieces_equal(&stored.piece, &actual.piece) &&
                     digest_equal(stored.digest, actual.digest)));
    }
    return STATUS_OK;
}

static enum status check_chunks(const struct index *index, const uint8_t *text)
{
    const struct chunk_table *chunks = &index->chunks;
    uint32_t passed = 0;
    for (uint32_t chunk = 0, lines = 0; chunk <= chunks->count; chunk++) {
        uint32_t start = chunk_start(chunks, chunk);
        TRY(sound_if(chunk == 0 ? start == 0 : start > passed && start <= index->length));
        TRY(sound_if(chunk == 0 || chunk == chunks->count || text[start - 1] == '\n'));
        lines += (uint32_t)count_byte(text + passed, start - passed, '\n');
        TRY(sound_if(lines == chunk_lines_before(chunks, chunk)));
        passed = start;
    }
    return sound_if(passed == index->length);
}

/* The text at `position` must be found in its own chunk. Text that is everywhere is let off. */
static enum status probe(struct index *index, const uint8_t *text, uint32_t position,
                         struct chunk_set *set)
{
    const uint64_t budget = 20000000;
    uint16_t units[PROBE_LENGTH];
    struct needle needle = {.units = units};
    for (; needle.length < MIN(PROBE_LENGTH, index->length - position) &&
           text[position + needle.length] != '\n';
         needle.length++)
        units[needle.length] = text[position + needle.length];
    if (needle.length == 0)
        return STATUS_OK;
    struct finding finding = {0};
    memset(set->words, 0, chunk_set_words(index->chunks.count) * sizeof *set->words);
    enum status status = index->type->find(index, &needle, budget, &finding);
    if (status == STATUS_OK && finding.count > 0)
        status = index->type->mark(index, &finding, budget, set);
    ARRAY_FREE(&finding.places);
    if (status == STATUS_OK)
        return sound_if(chunk_set_has(set, chunk_at(&index->chunks, index->length, 0, position)));
    return status == STATUS_TOO_COSTLY ? STATUS_OK : status;
}

static enum status check_frames(struct segment *segment, const uint8_t *text)
{
    struct inflater *inflater = NULL;
    enum status status = STATUS_OK;
    uint8_t kept[64 * KIB];
    for (uint32_t at = 0, length = segment->header.length; at < length && status == STATUS_OK;
         at += (uint32_t)sizeof kept) {
        uint32_t count = (uint32_t)MIN(length - at, sizeof kept);
        if ((status = segment_read(segment, &inflater, at, at + count, kept)) == STATUS_OK)
            status = sound_if(memcmp(kept, text + at, count) == 0);
    }
    inflater_free(inflater);
    return status;
}

static enum status check_text(struct segment *segment, uint8_t *text, struct chunk_set *set)
{
    struct index *index = segment->index;
    TRY(index->type->extract(index, 0, index->length, text));
    TRY(check_members(segment, text));
    TRY(check_chunks(index, text));
    if (segment->header.recipe.keeps_text)
        TRY(check_frames(segment, text));
    for (uint32_t position = 0; position < index->length;
         position += MAX(index->length / PROBES, 1000))
        TRY(probe(index, text, position, set));
    return segment->in->status;
}

static enum status check_segment(struct segment *segment)
{
    TRY(page_verify_all(segment->in));
    TRY(segment_open_index(segment));
    uint8_t *text = large_alloc((size_t)segment->header.length + PAGE_SLACK, 1);
    struct chunk_set set = {calloc(chunk_set_words(segment->header.chunk_count), sizeof(uint64_t))};
    enum status status = text && set.words ? check_text(segment, text, &set) : STATUS_NO_MEMORY;
    large_free(text);
    free(set.words);
    return status;
}

static enum status verify_segment(void *catalog, size_t number, unsigned worker)
{
    (void)worker;
    struct page_reader in;
    struct segment segment;
    page_reader_init(&in, CACHE_BYTES);
    enum status status = catalog_open_segment(catalog, (uint32_t)number, &in, &segment);
    if (status == STATUS_OK) {
        status = check_segment(&segment);
        segment_close(&segment);
    }
    page_reader_free(&in);
    return status;
}

static enum status verify_view(const struct catalog *catalog, enum catalog_view view)
{
    struct page_reader in;
    struct stat info;
    uint8_t header[CATALOG_HEADER_SIZE];
    page_reader_init(&in, 0);
    enum status status = envelope_open(catalog->store, catalog_name(catalog->key.text, view).text,
                                       ENVELOPE_CATALOG, &in, header, sizeof header, &info);
    if (status == STATUS_OK)
        status = page_verify_all(&in);
    file_close(&in.fd);
    page_reader_free(&in);
    return status == STATUS_NOT_FOUND || status == (enum status)EACCES ? STATUS_OK : status;
}

enum status verify_sidecar(struct catalog *catalog, unsigned threads)
{
    for (enum catalog_view view = VIEW_FULL; view < views_of(catalog->key.text); view++)
        TRY(verify_view(catalog, view));
    uint64_t longest = 1;
    uint32_t count = catalog_count(catalog, TABLE_SEGMENTS);
    for (uint32_t i = 0; i < count; i++)
        longest = MAX(longest, catalog->segments[i].length);
    uint64_t fit = memory_allowed() / 4 / (longest * MEMORY_PER_BYTE);
    return parallel_for(count, (unsigned)MIN(threads, MAX(fit, 1)), verify_segment, catalog);
}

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

enum status verify_file(struct catalog *catalog, const struct entry *entry, int fd)
{
    struct page_reader in;
    struct text_cursor text;
    text.begin = text.end = 0;
    page_reader_init(&in, 0);
    enum status status =
        source_open(&text.source, fd, &catalog->header.settings.reading, ARCHIVE_MEMORY);
    if (status == STATUS_OK)
        status = verify_extents(catalog, entry, &text, &in);
    source_close(&text.source);
    page_reader_free(&in);
    return status;
}
