/* A segment's chunks: runs of whole lines, which are the unit that an index points to. */
#ifndef IDXGREP_INDEX_CHUNKS_H
#define IDXGREP_INDEX_CHUNKS_H

#include "base/pages.h"

enum {
    CHUNK_TARGET = 4096
};

/* On disk: count + 1 records of two u32, the offset of a chunk and the newlines before it.
 * The last record stands for the end of the text. */
struct chunk_table {
    struct page_reader *in;
    uint64_t offset;
    uint32_t count; /* at least 1 */
};

/* Both take 0 <= chunk <= count. */
static inline uint32_t chunk_start(const struct chunk_table *table, uint32_t chunk)
{
    return page_u32(table->in, table->offset + (uint64_t)chunk * 8);
}

static inline uint32_t chunk_lines_before(const struct chunk_table *table, uint32_t chunk)
{
    return page_u32(table->in, table->offset + (uint64_t)chunk * 8 + 4);
}

/* The chunk, `low` or later, that holds the byte at `position` in a text of `length` bytes. */
uint32_t chunk_at(const struct chunk_table *table, uint32_t length, uint32_t low,
                  uint32_t position);

/* A bit for each chunk of a table. */
struct chunk_set {
    uint64_t *words;
};

static inline size_t chunk_set_words(uint32_t chunk_count)
{
    return ((size_t)chunk_count + 63) / 64;
}

/* `chunk` must be less than the table's count. */
static inline void chunk_set_add(struct chunk_set *set, uint32_t chunk)
{
    set->words[chunk / 64] |= (uint64_t)1 << (chunk % 64);
}

static inline bool chunk_set_has(const struct chunk_set *set, uint32_t chunk)
{
    return set->words[chunk / 64] >> (chunk % 64) & 1;
}

#endif
