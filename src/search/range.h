/* The parts of files that an index leaves to be scanned. */
#ifndef IDXGREP_SEARCH_RANGE_H
#define IDXGREP_SEARCH_RANGE_H

#include "base/array.h"

#include <assert.h>

/* Whole lines of a file that may hold a match: bytes [begin, end). */
struct range {
    uint64_t begin;
    uint64_t end;
    uint64_t lines_before;
    uint32_t entry; /* the file, in its catalog */
};

struct ranges ARRAY_OF(struct range);

/* Add a range, joining it with the last if they touch. */
static inline enum status ranges_add(struct ranges *ranges, struct range range)
{
    struct range *last = ranges->count ? &ranges->items[ranges->count - 1] : NULL;
    assert(!last || last->entry <= range.entry);
    if (!last || last->entry != range.entry || last->end < range.begin)
        return range.begin < range.end ? ARRAY_PUSH(ranges, range) : STATUS_OK;
    if (last->end < range.end)
        last->end = range.end;
    return STATUS_OK;
}

static inline uint64_t ranges_length(const struct range *ranges, size_t count)
{
    uint64_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += ranges[i].end - ranges[i].begin;
    return length;
}

#endif
