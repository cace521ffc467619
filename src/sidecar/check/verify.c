/* Checking a sidecar against itself. */
#include "sidecar/check/verify.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text/bytescan.h"
#include "base/threads.h"
#include "sidecar/read/notable.h"

#define CACHE_BYTES (32 * MIB)

enum {
    PROBES = 64,
    PROBE_LENGTH = 24,
    MEMORY_PER_BYTE = 8, /* of a segment's text, while it is being recovered */
};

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

static enum status recover_text(struct segment *segment, uint8_t *text)
{
    struct index *index = segment->index;
    if (is_self_index(index->type))
        return index->type->extract(index, 0, index->length, text);
    struct inflater *inflater = NULL;
    enum status status = segment_read(segment, &inflater, 0, index->length, text);
    inflater_free(inflater);
    return status;
}

static enum status check_text(struct segment *segment, uint8_t *text, struct chunk_set *set)
{
    struct index *index = segment->index;
    TRY(recover_text(segment, text));
    TRY(check_members(segment, text));
    TRY(check_chunks(index, text));
    if (is_self_index(index->type) && segment->header.frame_text > 0)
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
    if (!segment_holds_text(&segment->header))
        return STATUS_OK;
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
    TRY(verify_notable(catalog));
    uint64_t longest = 1;
    uint32_t count = catalog_count(catalog, TABLE_SEGMENTS);
    for (uint32_t i = 0; i < count; i++)
        longest = MAX(longest, catalog->segments[i].length);
    uint64_t fit = memory_allowed() / 4 / (longest * MEMORY_PER_BYTE);
    return parallel_for(count, (unsigned)MIN(threads, MAX(fit, 1)), verify_segment, catalog);
}
