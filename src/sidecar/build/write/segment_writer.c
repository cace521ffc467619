#include "sidecar/build/write/segment_writer.h"

#include "base/memory.h"
#include "base/text/bytescan.h"
#include "index/auto_type.h"
#include "sidecar/format/envelope.h"

/* Nearly all of a short text's words are new, so `words` may take more for each of its bytes, up to
 * what it may take for a full segment. */
#define WORDS_LEAST_MEMORY (256 * KIB)
enum {
    WORDS_MOST_PER_BYTE = 32
};

static uint64_t words_memory(uint32_t limit, uint64_t length)
{
    return WORDS_LEAST_MEMORY +
           MIN(length * WORDS_MOST_PER_BYTE, (uint64_t)limit * words_type.build_memory / 16);
}

static uint64_t light_memory(uint32_t limit, uint64_t length)
{
    return MIN(words_memory(limit, length), MAX(length * 3 / 2, 16 * MIB));
}

unsigned segment_build_memory(uint32_t type_id)
{
    const struct index_type *type = index_type_with_id(type_id);
    return 16 + (type ? type->build_memory : choice_build_memory()) + 1;
}

uint64_t segment_memory(uint32_t type_id, uint32_t limit, uint64_t length, enum attempt attempt)
{
    if (attempt == ATTEMPT_LIGHT && may_be_words(type_id))
        return length + light_memory(limit, length);
    uint64_t sorting = length * segment_build_memory(type_id) / 16;
    return may_be_words(type_id) ? MAX(sorting, length + words_memory(limit, length)) : sorting;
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

static uint64_t salt_of(const struct segment_text *text, struct recipe recipe)
{
    uint64_t salt =
        (uint64_t)recipe.segment_size << 32 | recipe.type_id << 8 | recipe_flags(recipe);
    for (uint32_t i = 0; i < text->member_count; i++) {
        uint8_t chained[8 + MEMBER_SIZE];
        store_u64(chained, salt);
        member_encode(&text->members[i], chained + 8);
        salt = hash_bytes(chained, sizeof chained);
    }
    return salt;
}

/* All that a segment takes from its text besides the index, done in step with the index's own pass
 * where it makes only one. */
struct text_pass {
    const struct segment_text *text;
    struct index_source *source;
    struct segment_header *header;
    struct page_writer *out;
    struct frame_writer *frames; /* or NULL */
    struct u32_array lines;      /* before each chunk that has been passed, and the next */
    uint32_t discarded;
};

/* Free the text that has been passed, and let the index have that much more memory. */
static void discard_text(struct text_pass *pass, uint32_t passed)
{
    uint32_t end = passed - MIN(passed, PRINTED_FRAME);
    large_discard(pass->text->bytes, pass->discarded, end);
    pass->source->memory += MAX(end, DISCARD_LAG) - MAX(pass->discarded, DISCARD_LAG);
    pass->discarded = end;
}

static enum status pass_chunks(void *context, uint32_t chunks)
{
    struct text_pass *pass = context;
    const uint32_t *starts = pass->source->chunk_starts;
    for (size_t chunk = pass->lines.count - 1; chunk < chunks; chunk++) {
        size_t lines =
            count_byte(pass->text->bytes + starts[chunk], starts[chunk + 1] - starts[chunk], '\n');
        TRY(ARRAY_PUSH(&pass->lines, pass->lines.items[chunk] + (uint32_t)lines));
    }
    if (pass->frames)
        TRY(frame_writer_advance(pass->frames, starts[chunks], &pass->header->frames_offset));
    if (pass->text->expendable && !is_self_index(pass->header->type))
        discard_text(pass, starts[chunks]);
    if (chunks < pass->source->chunk_count)
        return STATUS_OK;
    pass->header->chunks_offset = pass->out->offset;
    for (size_t chunk = 0; chunk <= chunks; chunk++) {
        page_write_u32(pass->out, starts[chunk]);
        page_write_u32(pass->out, pass->lines.items[chunk]);
    }
    return pass->out->status;
}

static enum status write_body(struct text_pass *pass, struct index_source *source)
{
    struct segment_header *header = pass->header;
    header->members_offset = pass->out->offset;
    for (uint32_t i = 0; i < pass->text->member_count; i++) {
        uint8_t member[MEMBER_SIZE];
        member_encode(&pass->text->members[i], member);
        page_write(pass->out, member, sizeof member);
    }
    if (header->frame_text > 0)
        TRY(frame_writer_new(pass->out, source->text, source->length, header->frame_text,
                             &pass->frames));
    TRY(ARRAY_PUSH(&pass->lines, 0));
    if (is_self_index(header->type))
        TRY(pass_chunks(pass, source->chunk_count));
    source->pass = pass_chunks;
    source->context = pass;
    return header->type->build(source, pass->out, &header->summary);
}

static enum status choose_type(enum attempt attempt, struct recipe recipe,
                               struct index_source *source, const struct index_type **type)
{
    uint32_t asked = recipe.type_id;
    if (attempt == ATTEMPT_ZEROS || (attempt == ATTEMPT_SELF_INDEX && asked != TYPE_AUTO)) {
        *type = attempt == ATTEMPT_ZEROS ? &words_type : &fm_type;
        return STATUS_OK;
    }
    if (asked != TYPE_AUTO) {
        *type = index_type_with_id(asked);
        return attempt == ATTEMPT_LIGHT && is_self_index(*type) ? STATUS_GAVE_UP : STATUS_OK;
    }
    /* Without the library for its copy of the text, `auto` does without `words`. */
    if (attempt == ATTEMPT_SELF_INDEX || (!recipe.lean && frames_available() != STATUS_OK))
        return attempt == ATTEMPT_LIGHT ? STATUS_GAVE_UP : choose_self_index(source, type);
    return choose_index_type(source, attempt != ATTEMPT_LIGHT, type);
}

static uint32_t frame_text_for(struct recipe recipe, const struct index_type *type)
{
    if (recipe.decoded)
        return SEARCHED_FRAME;
    return recipe.lean || is_self_index(type) ? 0 : PRINTED_FRAME;
}

static enum status write_file(int fd, const struct segment_text *text, struct index_source *source,
                              struct segment_header *header)
{
    uint8_t encoded[SEGMENT_HEADER_SIZE] = {0};
    header->frame_text = frame_text_for(header->recipe, header->type);
    struct page_writer out;
    page_writer_open(&out, fd, header->salt);
    page_write(&out, encoded, sizeof encoded);
    struct text_pass pass = {.text = text, .source = source, .header = header, .out = &out};
    page_writer_fail(&out, write_body(&pass, source));
    source->context = NULL;
    frame_writer_free(pass.frames);
    ARRAY_FREE(&pass.lines);
    segment_header_encode(header, encoded);
    return envelope_seal(&out, ENVELOPE_SEGMENT, encoded, sizeof encoded);
}

enum status segment_write(int fd, const struct segment_text *text, struct recipe recipe,
                          uint32_t limit, struct segment_header *header)
{
    assert(text->length >= 1 && text->length <= INDEX_MAX_TEXT);
    assert(text->attempt != ATTEMPT_LIGHT || text->expendable);
    struct u32_array starts = {0};
    enum status status = cut_chunks(text, &starts);
    struct index_source source = {
        .text = text->bytes,
        .length = text->length,
        .chunk_starts = starts.items,
        .chunk_count = (uint32_t)starts.count - 1,
        .memory =
            (text->attempt == ATTEMPT_LIGHT ? light_memory : words_memory)(limit, text->length)};
    *header = (struct segment_header){.salt = salt_of(text, recipe),
                                      .recipe = recipe,
                                      .length = text->length,
                                      .chunk_count = source.chunk_count,
                                      .member_count = text->member_count};
    if (status == STATUS_OK)
        status = choose_type(text->attempt, recipe, &source, &header->type);
    if (status == STATUS_OK)
        status = write_file(fd, text, &source, header);
    large_free(source.suffixes);
    ARRAY_FREE(&starts);
    return status;
}
