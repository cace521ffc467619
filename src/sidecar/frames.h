/* A segment's own copy of its text, for files that have to be decoded: small zstd frames, each of
 * which is inflated alone. See docs/format.md. */
#ifndef IDXGREP_SIDECAR_FRAMES_H
#define IDXGREP_SIDECAR_FRAMES_H

#include "base/pages.h"

/* *table is where the table of frames is. */
enum status frames_write(struct page_writer *out, const uint8_t *text, uint32_t length,
                         uint64_t *table);

struct frames {
    struct page_reader *in;
    uint64_t salt; /* of the segment */
    uint64_t table;
    uint32_t length; /* of the text */
};

/* One thread's buffers, which remember the last frame. They are made on first use. */
struct inflater;
void inflater_free(struct inflater *inflater);

/* Bytes [begin, end) of the text. */
enum status frames_read(const struct frames *frames, struct inflater **inflater, uint32_t begin,
                        uint32_t end, uint8_t *into);

#endif
