/* A segment file: the index of some text, its chunk table, and the list of pieces that make it
 * up. Once published it never changes. See docs/format.md. */
#ifndef IDXGREP_SIDECAR_SEGMENT_H
#define IDXGREP_SIDECAR_SEGMENT_H

#include "index/index.h"
#include "sidecar/frames.h"
#include "sidecar/piece.h"

#include <sys/stat.h>

enum {
    TYPE_AUTO = 0
};

/* How a segment was asked for. One made to another recipe is not reused. */
struct recipe {
    uint32_t type_id;      /* or TYPE_AUTO */
    uint32_t segment_size; /* as the user set it; 0 for the default */
    bool packed;           /* it is shared by small files */
    bool keeps_text;       /* as frames */
};

static inline bool recipe_equal(struct recipe left, struct recipe right)
{
    return left.type_id == right.type_id && left.segment_size == right.segment_size &&
           left.packed == right.packed && left.keeps_text == right.keeps_text;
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
    uint64_t frames_offset; /* of their table, if the recipe keeps the text */
    struct index_summary summary;
};

struct segment_text {
    const uint8_t *bytes;         /* followed by PAGE_SLACK readable bytes */
    uint32_t length;              /* 1 to INDEX_MAX_TEXT */
    const struct member *members; /* in order; each starts a line */
    uint32_t member_count;
};

/* The most that building holds at once for a byte of text, itself included, in sixteenths. */
unsigned segment_build_memory(struct recipe recipe);

/* Index the text into the empty file `fd`. */
enum status segment_write(int fd, const struct segment_text *text, struct recipe recipe,
                          struct segment_header *header);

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
void segment_close(struct segment *segment);

/* Bytes [begin, end) of the text: from the frames if there are any, and otherwise from the index.
 * *inflater is as for frames_read. */
enum status segment_read(struct segment *segment, struct inflater **inflater, uint32_t begin,
                         uint32_t end, uint8_t *into);

/* `number` is less than the header's member_count. */
enum status segment_member(struct segment *segment, uint32_t number, struct member *member);

#endif
