/* A segment of zeros stands for all the holes of sparse files. It has one member, and an extent
 * may be any stretch that ends where that does. */
#ifndef IDXGREP_SIDECAR_FORMAT_ZEROS_H
#define IDXGREP_SIDECAR_FORMAT_ZEROS_H

#include "base/bytes.h"
#include "sidecar/format/piece.h"

/* A shorter hole is indexed like any text. */
#define SHORTEST_HOLE (32 * KIB)

/* The last `length` bytes of a segment of zeros. */
static inline struct piece zeros_piece(uint32_t segment_length, uint32_t length)
{
    return (struct piece){
        .offset = segment_length - length, .length = length, .head = length, .tail = length};
}

/* The digest that was last worked out. A zeroed memo has none. */
struct zeros_memo {
    uint32_t length;
    struct digest digest;
};

/* Whether the member is the whole of a segment of zeros. */
enum status member_is_zeros(const struct member *member, uint32_t segment_length,
                            struct zeros_memo *memo, bool *is_zeros);

/* Bytes [begin, end) of a file. */
struct hole {
    uint64_t begin;
    uint64_t end;
};

/* The first hole within bytes [begin, end); if there is none, an empty one at `end`. A filesystem
 * that cannot tell has none. Moves the file's offset. */
struct hole next_hole(int fd, uint64_t begin, uint64_t end);

/* STATUS_CHANGED unless bytes [begin, end) of the file are zeros. Holes are not read. */
enum status check_zeros(int fd, uint64_t begin, uint64_t end);

#endif
