/* A rising list of chunks, as exponential Golomb codes of its gaps. Words come in bursts, which
 * such codes follow and Elias-Fano does not. docs/format-words.md gives the bits. */
#ifndef IDXGREP_INDEX_WORDS_CHUNK_LIST_H
#define IDXGREP_INDEX_WORDS_CHUNK_LIST_H

#include "index/chunks.h"

enum {
    CHUNK_LIST_MAX_CHUNKS = 1 << 26, /* in a segment, so that one load holds any code */
    CHUNK_LIST_SLACK = 8,
};

/* The room that encoding so many chunks may take, with its slack. */
static inline size_t chunk_list_room(size_t count)
{
    return 8 * count + CHUNK_LIST_SLACK;
}

/* Encode `count` >= 1 of a segment's `chunk_count` chunks. Gives the size. */
size_t chunk_list_encode(const uint32_t *chunks, size_t count, uint32_t chunk_count, uint8_t *to);

/* The union of some lists, as far as it lies within a given set. */
struct chunk_union {
    struct chunk_set allowed;
    struct chunk_set found;
    uint32_t count; /* in `found` */
    uint32_t chunk_count;
};

/* Add a list, which CHUNK_LIST_SLACK zeros must follow. False if it is damaged. */
bool chunk_list_unite(const uint8_t *bytes, size_t size, struct chunk_union *sum);

#endif
