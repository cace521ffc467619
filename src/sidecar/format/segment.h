/* A segment file: the index of some text, its chunk table, and the list of pieces that make it
 * up. Once published it never changes. See docs/format.md. */
#ifndef IDXGREP_SIDECAR_FORMAT_SEGMENT_H
#define IDXGREP_SIDECAR_FORMAT_SEGMENT_H

#include "index/words/words.h"
#include "sidecar/format/frames.h"
#include "sidecar/format/piece.h"

#include <sys/stat.h>

enum {
    TYPE_AUTO = 0
};

static inline bool may_be_words(uint32_t type_id)
{
    return type_id == TYPE_AUTO || type_id == words_type.id;
}

/* How a segment was asked for. One made to another recipe is not reused. */
struct recipe {
    uint32_t type_id;      /* or TYPE_AUTO */
    uint32_t segment_size; /* as the user set it; 0 for the default */
    bool packed;           /* it is shared by small files */
    bool decoded;          /* searches read its text from the segment's frames */
    bool lean;             /* it has no frames, even if its type holds no text */
};

static inline bool recipe_equal(struct recipe left, struct recipe right)
{
    return left.type_id == right.type_id && left.segment_size == right.segment_size &&
           left.packed == right.packed && left.decoded == right.decoded && left.lean == right.lean;
}

struct segment_header {
    uint64_t salt; /* a hash of the text and the recipe: the segment's identity */
    struct recipe recipe;
    const struct index_type *type;
    uint32_t length; /* of the text */
    uint32_t chunk_count;
    uint32_t member_count;
    uint64_t chunks_offset;
    uint64_t members_offset;
    uint64_t frames_offset; /* of their table, if it has frames */
    uint32_t frame_text;    /* 0 if it has none */
    struct index_summary summary;
};

/* The bytes that a segment starts with, and those of a member. */
enum {
    SEGMENT_HEADER_SIZE = 128,
    MEMBER_SIZE = PIECE_SIZE + 24,
};

uint32_t recipe_flags(struct recipe recipe);
void segment_header_encode(const struct segment_header *header,
                           uint8_t to[static SEGMENT_HEADER_SIZE]);
void member_encode(const struct member *member, uint8_t to[static MEMBER_SIZE]);

struct segment {
    struct page_reader *in;
    struct segment_header header;
    struct stat info;
    struct index *index; /* NULL until segment_open_index */
};

/* Open a segment on the caller's reader, which it occupies until segment_close. */
enum status segment_open(int store, const char *name, struct page_reader *in,
                         struct segment *segment);
/* Does nothing if it is open. */
enum status segment_open_index(struct segment *segment);

/* A segment that proved damaged is touched, if the user may do that: an update reads only those
 * segments that have changed since their catalog was written. */
void segment_close(struct segment *segment);

static inline bool segment_holds_text(const struct segment_header *header)
{
    return header->frame_text > 0 || is_self_index(header->type);
}

/* Bytes [begin, end) of the text: from the frames if there are any, and otherwise from the index.
 * *inflater is as for frames_read. STATUS_NO_COPY unless segment_holds_text. */
enum status segment_read(struct segment *segment, struct inflater **inflater, uint32_t begin,
                         uint32_t end, uint8_t *into);

/* `number` is less than the header's member_count. */
enum status segment_member(struct segment *segment, uint32_t number, struct member *member);

#endif
