/* A piece: consecutive bytes of one file, as they lie in a segment. */
#ifndef IDXGREP_SIDECAR_FORMAT_PIECE_H
#define IDXGREP_SIDECAR_FORMAT_PIECE_H

#include "base/hash.h"
#include "base/status.h"

#define PIECE_NO_NUL UINT32_MAX

enum {
    PIECE_SIZE = 32,
    OPENING_LENGTH = 1024
};

struct piece {
    uint32_t offset;     /* in the segment's text */
    uint32_t length;     /* at least 1 */
    uint32_t first_line; /* newlines in the segment before it */
    uint32_t lines;      /* newlines in it */
    uint32_t head;       /* bytes up to and including the first newline; all, if there is none */
    uint32_t tail;       /* bytes after the last newline; all, if there is none */
    uint32_t first_nul;  /* from the start of the piece, or PIECE_NO_NUL */
    uint32_t content;    /* of its text, and of its start as if it were the file's */
};

/* A piece as its segment lists it, with what it takes to know the same text again. */
struct member {
    struct piece piece;
    struct digest digest;
    uint64_t opening; /* the hash of the first OPENING_LENGTH bytes, or of all if fewer */
};

/* Describe `length` >= 1 bytes. Leaves `offset` and `first_line` zero. */
struct member member_describe(const uint8_t *text, uint32_t length);

/* Read them from a file too, in the same pass. STATUS_CHANGED if they are not all there. */
enum status member_read(int fd, uint64_t offset, uint8_t *into, uint32_t length,
                        struct member *member);

/* Leaves the content flags aside, since a later release may know better. */
bool pieces_equal(const struct piece *left, const struct piece *right);

void piece_encode(const struct piece *piece, uint8_t to[static PIECE_SIZE]);

/* False if the fields contradict each other or overrun a segment of `segment_length` bytes. */
bool piece_decode(const uint8_t from[static PIECE_SIZE], uint32_t segment_length,
                  struct piece *piece);

#endif
