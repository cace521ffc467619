#include "sidecar/format/segment.h"

#include "base/file.h"
#include "sidecar/format/envelope.h"

enum {
    AT_ASKED_TYPE = ENVELOPE_SIZE,
    AT_SEGMENT_SIZE = 36,
    AT_FLAGS = 40,
    AT_TYPE = 44,
    AT_LENGTH = 48,
    AT_CHUNK_COUNT = 52,
    AT_MEMBER_COUNT = 56,
    AT_FRAME_TEXT = 60,
    AT_CHUNKS = 64,
    AT_MEMBERS = 72,
    AT_ROOT = 80,
    AT_MEASURE = 88,
    AT_FRAMES = 96,

    FLAG_PACKED = 1,
    FLAG_DECODED = 2,
    FLAG_LEAN = 4,
};

void member_encode(const struct member *member, uint8_t to[static MEMBER_SIZE])
{
    piece_encode(&member->piece, to);
    store_u64(to + PIECE_SIZE, member->digest.low);
    store_u64(to + PIECE_SIZE + 8, member->digest.high);
    store_u64(to + PIECE_SIZE + 16, member->opening);
}

uint32_t recipe_flags(struct recipe recipe)
{
    return (recipe.packed ? FLAG_PACKED : 0U) | (recipe.decoded ? FLAG_DECODED : 0U) |
           (recipe.lean ? FLAG_LEAN : 0U);
}

void segment_header_encode(const struct segment_header *header,
                           uint8_t to[static SEGMENT_HEADER_SIZE])
{
    store_u32(to + AT_ASKED_TYPE, header->recipe.type_id);
    store_u32(to + AT_SEGMENT_SIZE, header->recipe.segment_size);
    store_u32(to + AT_FLAGS, recipe_flags(header->recipe));
    store_u32(to + AT_TYPE, header->type->id);
    store_u32(to + AT_LENGTH, header->length);
    store_u32(to + AT_CHUNK_COUNT, header->chunk_count);
    store_u32(to + AT_MEMBER_COUNT, header->member_count);
    store_u32(to + AT_FRAME_TEXT, header->recipe.decoded ? 0 : header->frame_text);
    store_u64(to + AT_CHUNKS, header->chunks_offset);
    store_u64(to + AT_MEMBERS, header->members_offset);
    store_u64(to + AT_FRAMES, header->frames_offset);
    store_u64(to + AT_ROOT, header->summary.root);
    store_u64(to + AT_MEASURE, header->summary.measure);
}

static enum status decode_header(const uint8_t from[static SEGMENT_HEADER_SIZE],
                                 struct page_reader *in, struct segment_header *header)
{
    uint32_t flags = load_u32(from + AT_FLAGS);
    *header = (struct segment_header){
        .salt = in->salt,
        .recipe = {load_u32(from + AT_ASKED_TYPE), load_u32(from + AT_SEGMENT_SIZE),
                   flags & FLAG_PACKED, flags & FLAG_DECODED, flags & FLAG_LEAN},
        .frame_text = flags & FLAG_DECODED ? SEARCHED_FRAME : load_u32(from + AT_FRAME_TEXT),
        .frames_offset = load_u64(from + AT_FRAMES),
        .type = index_type_with_id(load_u32(from + AT_TYPE)),
        .length = load_u32(from + AT_LENGTH),
        .chunk_count = load_u32(from + AT_CHUNK_COUNT),
        .member_count = load_u32(from + AT_MEMBER_COUNT),
        .chunks_offset = load_u64(from + AT_CHUNKS),
        .members_offset = load_u64(from + AT_MEMBERS),
        .summary = {load_u64(from + AT_ROOT), load_u64(from + AT_MEASURE)},
    };
    if (!header->type || flags != recipe_flags(header->recipe))
        return STATUS_NEWER;
    if (header->length > INDEX_MAX_TEXT || header->chunk_count == 0 ||
        header->chunk_count > header->length || header->frame_text > PRINTED_FRAME)
        return STATUS_DAMAGED;
    page_holds(in, header->chunks_offset, (uint64_t)header->chunk_count + 1, 8);
    page_holds(in, header->members_offset, header->member_count, MEMBER_SIZE);
    return in->status;
}

enum status segment_open(int store, const char *name, struct page_reader *in,
                         struct segment *segment)
{
    uint8_t encoded[SEGMENT_HEADER_SIZE];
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
    if (!segment_holds_text(header))
        return STATUS_NO_COPY;
    if (header->frame_text > 0)
        return frames_read(&(struct frames){segment->in, header->salt, header->frames_offset,
                                            header->length, header->frame_text},
                           inflater, begin, end, into);
    TRY(segment_open_index(segment));
    TRY(header->type->extract(segment->index, begin, end, into));
    return segment->in->status;
}

void segment_close(struct segment *segment)
{
    index_close(segment->index);
    segment->index = NULL;
    if (segment->in->status == STATUS_DAMAGED && segment->in->fd >= 0)
        futimens(segment->in->fd, NULL);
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
