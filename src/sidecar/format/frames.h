/* A segment's own copy of its text: zstd frames, each of which is inflated alone. It serves files
 * that have to be decoded, and index types that hold no text. See docs/format.md. */
#ifndef IDXGREP_SIDECAR_FORMAT_FRAMES_H
#define IDXGREP_SIDECAR_FORMAT_FRAMES_H

#include "base/pages.h"

/* The text in a frame. Searches read the copy of a decoded file, a little at a time. Any other is
 * only ever printed, and larger frames are smaller and quicker to make. */
enum {
    SEARCHED_FRAME = 16384,
    PRINTED_FRAME = 131072,
};

/* Fails if the library that frames need cannot be loaded. */
enum status frames_available(void);

/* Compresses text as it becomes ready. Nothing else may be written to `out` until it is done. */
struct frame_writer;

/* The text stays the caller's. */
enum status frame_writer_new(struct page_writer *out, const uint8_t *text, uint32_t length,
                             uint32_t frame_text, struct frame_writer **writer);

/* Write the frames that lie within the first `ready` bytes. If those are all, their table follows,
 * and *table is where. Bytes more than a frame before `ready` are not read again. */
enum status frame_writer_advance(struct frame_writer *writer, uint32_t ready, uint64_t *table);

/* Takes NULL too. */
void frame_writer_free(struct frame_writer *writer);

struct frames {
    struct page_reader *in;
    uint64_t salt; /* of the segment */
    uint64_t table;
    uint32_t length;     /* of the text */
    uint32_t frame_text; /* 1 to PRINTED_FRAME */
};

/* One thread's buffers, which remember the last frame. They are made on first use. */
struct inflater;
void inflater_free(struct inflater *inflater);

/* Bytes [begin, end) of the text. */
enum status frames_read(const struct frames *frames, struct inflater **inflater, uint32_t begin,
                        uint32_t end, uint8_t *into);

#endif
