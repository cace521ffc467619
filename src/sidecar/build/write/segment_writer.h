/* Turning text into a segment file. */
#ifndef IDXGREP_SIDECAR_BUILD_WRITE_SEGMENT_WRITER_H
#define IDXGREP_SIDECAR_BUILD_WRITE_SEGMENT_WRITER_H

#include "sidecar/format/segment.h"

/* How a segment is attempted. An attempt that gives up is followed by one with the next of these,
 * and the segment is the same whichever succeeds. */
enum attempt {
    ATTEMPT_LIGHT,      /* only `words`, in what ordinary text needs: more of these fit at once */
    ATTEMPT_FULL,       /* any type, though `words` may find that it has too little memory */
    ATTEMPT_SELF_INDEX, /* in its place, a type that never gives up */
    ATTEMPT_ZEROS,      /* for holes, in place of the first two: `words`, whatever was asked */
};

struct segment_text {
    uint8_t *bytes;               /* from large_alloc, and followed by PAGE_SLACK readable bytes */
    uint32_t length;              /* 1 to INDEX_MAX_TEXT */
    const struct member *members; /* in order; each starts a line */
    uint32_t member_count;
    bool expendable;      /* its memory may be given back as soon as it has been read */
    enum attempt attempt; /* ATTEMPT_LIGHT only if it is expendable */
};

/* The most that building holds at once for a byte of a full segment's text, itself included, in
 * sixteenths. */
unsigned segment_build_memory(uint32_t type_id);

/* The most that it holds for `length` bytes, where a full segment has `limit`. */
uint64_t segment_memory(uint32_t type_id, uint32_t limit, uint64_t length, enum attempt attempt);

/* Index the text into the empty file `fd`. STATUS_GAVE_UP if the attempt gives up. */
enum status segment_write(int fd, const struct segment_text *text, struct recipe recipe,
                          uint32_t limit, struct segment_header *header);

#endif
