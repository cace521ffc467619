#include "sidecar/segment.h"

#include "base/bytescan.h"
#include "base/file.h"
#include "base/memory.h"
#include "index/choice.h"
#include "sidecar/envelope.h"

enum {
    AT_ASKED_TYPE = ENVELOPE_SIZE,
    AT_SEGMENT_SIZE = 36,
    AT_FLAGS = 40,
    AT_TYPE = 44,
    AT_LENGTH = 48,
    AT_CHUNK_COUNT = 52,
    AT_MEMBER_COUNT = 56,
    AT_CHUNKS = 64,
    AT_MEMBERS = 72,
    AT_ROOT = 80,
    AT_MEASURE = 88,
    AT_FRAMES = 96,
    HEADER_SIZE = 128,

    FLAG_PACKED = 1,
    FLAG_KEEPS_TEXT = 2,

    MEMBER_SIZE = PIECE_SIZE + 24,
};

unsigned segment_build_memory(struct recipe recipe)
{
    const struct index_type *type = index_type_with_id(recipe.type_id);
    return 16 + (type ? type->build_memory : choice_build_memory()) + 1;
}

/* Chunks end at line ends, and by choice at the ends of files: a candidate chunk that spans two
 * files has both of them opened. */
static enum status cut_chunks(const struct segment_text *text, struct u32_array *starts)
{
    const struct member *member = text->members;
    const struct member *members_end = member + text->member_count;
    for (uint32_t at = 0; at < text->length;) {
        TRY(ARRAY_PUSH(starts, at));
        while (member < members_end && member->piece.offset < at + CHUNK_TARGET / 2)
            member++;
        if (member < members_end && member->piece.offset <= at + CHUNK_TARGET * 3 / 2) {
            at = member->piece.offset;
            continue;
        }
        uint32_t from = MIN(at + CHUNK_TARGET - 1, text->length);
        const uint8_t *newline = memchr(text->bytes + from, '\n', text->length - from);
        at = newline ? (uint32_t)(newline - text->bytes) + 1 : text->length;
    }
    return ARRAY_PUSH(starts, text->length);
}

static void write_chunks(struct page_writer *out, const struct index_source *source)
{
    uint32_t lines = 0;
    for (uint32_t chunk = 0; chunk <= source->chunk_count; chunk++) {
        const uint32_t *start = &source->chunk_starts[chunk];
        if (chunk > 0)
            lines += (uint32_t)count_byte(source->text + start[-1], start[0] - start[-1], '\n');
        page_write_u32(out, *start);
        page_write_u32(out, lines);
    }
}

static void encode_member(const struct member *member, uint8_t to[static MEMBER_SIZE])
{
    piece_encode(&member->piece, to);
    store_u64(to + PIECE_SIZE, member->digest.low);
    store_u64(to + PIECE_SIZE + 8, member->digest.high);
    store_u64(to + PIECE_SIZE + 16, member->opening);
}

static uint32_t flags_of(struct recipe recipe)
{
    return (recipe.packed ? FLAG_PACKED : 0U) | (recipe.keeps_text ? FLAG_KEEPS_TEXT : 0U);
}

static uint64_t salt_of(const struct segment_text *text, struct recipe recipe)
{
    uint64_t salt = (uint64_t)recipe.segment_size << 32 | recipe.type_id << 8 | flags_of(recipe);
    for (uint32_t i = 0; i < text->member_count; i++) {
        uint8_t chained[8 + MEMBER_SIZE];
        store_u64(chained, salt);
        encode_member(&text->members[i], chained + 8);
        salt = hash_bytes(chained, sizeof chained);
    }
    return salt;
}

static void encode_header(const struct segment_header *header, uint8_t to[static HEADER_SIZE])
{
    store_u32(to + AT_ASKED_TYPE, header->recipe.type_id);
    store_u32(to + AT_SEGMENT_SIZE, header->recipe.segment_size);
    store_u32(to + AT_FLAGS, flags_of(header->recipe));
    store_u32(to + AT_TYPE, header->type->id);
    store_u32(to + AT_LENGTH, header->length);
    store_u32(to + AT_CHUNK_COUNT, header->chunk_count);
    store_u32(to + AT_MEMBER_COUNT, header->member_count);
    store_u64(to + AT_CHUNKS, header->chunks_offset);
    store_u64(to + AT_MEMBERS, header->members_offset);
    store_u64(to + AT_FRAMES, header->frames_offset);
    store_u64(to + AT_ROOT, header->summary.root);
    store_u64(to + AT_MEASURE, header->summary.measure);
}

static enum status write_sections(int fd, const struct segment_text *text,
                                  struct index_source *source, struct segment_header *header)
{
    uint8_t encoded[HEADER_SIZE] = {0};
    struct page_writer out;
    page_writer_open(&out, fd, header->salt);
    page_write(&out, encoded, sizeof encoded);

    header->chunks_offset = out.offset;
    write_chunks(&out, source);
    header->members_offset = out.offset;
    for (uint32_t i = 0; i < text->member_count; i++) {
        uint8_t member[MEMBER_SIZE];
        encode_member(&text->members[i], member);
        page_write(&out, member, sizeof member);
    }
    enum status built = STATUS_OK;
    if (header->recipe.keeps_text)
        built = frames_write(&out, text->bytes, text->length, &header->frames_offset);
    if (built == STATUS_OK)
        built = header->type->build(source, &out, &header->summary);
    encode_header(header, encoded);
    enum status written = envelope_seal(&out, ENVELOPE_SEGMENT, encoded, sizeof encoded);
    return built != STATUS_OK ? built : written;
}

enum status segment_write(int fd, const struct segment_text *text, struct recipe recipe,
                          struct segment_header *header)
{
    struct u32_array starts = {0};
    enum status status = cut_chunks(text, &starts);
    if (status == STATUS_OK) {
        struct index_source source = {.text = text->bytes,
                                      .length = text->length,
                                      .chunk_starts = starts.items,
                                      .chunk_count = (uint32_t)starts.count - 1};
        *header = (struct segment_header){.salt = salt_of(text, recipe),
                                          .recipe = recipe,
                                          .type = index_type_with_id(recipe.type_id),
                                          .length = text->length,
                                          .chunk_count = source.chunk_count,
                                          .member_count = text->member_count};
        if (recipe.type_id == TYPE_AUTO)
            status = choose_index_type(&source, &header->type);
        if (status == STATUS_OK)
            status = write_sections(fd, text, &source, header);
        large_free(source.suffixes);
    }
    ARRAY_FREE(&starts);
    return status;
}

static enum status decode_header(const uint8_t from[static HEADER_SIZE], struct page_reader *in,
                                 struct segment_header *header)
{
    *header = (struct segment_header){
        .salt = in->salt,
        .recipe = {load_u32(from + AT_ASKED_TYPE), load_u32(from + AT_SEGMENT_SIZE),
                   load_u32(from + AT_FLAGS) & FLAG_PACKED,
                   load_u32(from + AT_FLAGS) & FLAG_KEEPS_TEXT},
        .frames_offset = load_u64(from + AT_FRAMES),
        .type = index_type_with_id(load_u32(from + AT_TYPE)),
        .length = load_u32(from + AT_LENGTH),
        .chunk_count = load_u32(from + AT_CHUNK_COUNT),
        .member_count = load_u32(from + AT_MEMBER_COUNT),
        .chunks_offset = load_u64(from + AT_CHUNKS),
        .members_offset = load_u64(from + AT_MEMBERS),
        .summary = {load_u64(from + AT_ROOT), load_u64(from + AT_MEASURE)},
    };
    if (!header->type || load_u32(from + AT_FLAGS) != flags_of(header->recipe))
        return STATUS_NEWER;
    if (header->length > INDEX_MAX_TEXT || header->chunk_count == 0 ||
        header->chunk_count > header->length)
        return STATUS_DAMAGED;
    page_holds(in, header->chunks_offset, (uint64_t)header->chunk_count + 1, 8);
    page_holds(in, header->members_offset, header->member_count, MEMBER_SIZE);
    return in->status;
}

enum status segment_open(int store, const char *name, struct page_reader *in,
                         struct segment *segment)
{
    uint8_t encoded[HEADER_SIZE];
    *segment = (struct segment){.in = in};
    TRY(envelope_open(store, name, ENVELOPE_SEGMENT, in, encoded, sizeof encoded, &segment->info));
    enum status status = decode_header(encoded, in, &segment->header);
    if (status != STATUS_OK)
        segment_close(segment);
    return status;
}

enum status segment_open_index(struct segment *segment)
{
    const struct segment_header *header = &segment->header;
    struct index base = {.type = header->type,
                         .in = segment->in,
                         .length = header->length,
                         .chunks = {segment->in, header->chunks_offset, header->chunk_count}};
    return segment->index ? STATUS_OK
                          : header->type->open(&base, header->summary.root, &segment->index);
}

enum status segment_read(struct segment *segment, struct inflater **inflater, uint32_t begin,
                         uint32_t end, uint8_t *into)
{
    const struct segment_header *header = &segment->header;
    if (header->recipe.keeps_text)
        return frames_read(
            &(struct frames){segment->in, header->salt, header->frames_offset, header->length},
            inflater, begin, end, into);
    TRY(segment_open_index(segment));
    TRY(header->type->extract(segment->index, begin, end, into));
    return segment->in->status;
}

void segment_close(struct segment *segment)
{
    free(segment->index);
    segment->index = NULL;
    file_close(&segment->in->fd);
}

enum status segment_member(struct segment *segment, uint32_t number, struct member *member)
{
    uint64_t offset = segment->header.members_offset + (uint64_t)number * MEMBER_SIZE;
    const uint8_t *from = page_view(segment->in, offset, MEMBER_SIZE);
    member->digest = (struct digest){load_u64(from + PIECE_SIZE), load_u64(from + PIECE_SIZE + 8)};
    member->opening = load_u64(from + PIECE_SIZE + 16);
    if (!piece_decode(from, segment->header.length, &member->piece))
        page_damaged(segment->in);
    return segment->in->status;
}
