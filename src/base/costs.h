/* What the steps of a search take, in nanoseconds, with a warm cache. Only the ratios matter. */
#ifndef IDXGREP_BASE_COSTS_H
#define IDXGREP_BASE_COSTS_H

#include "base/bytes.h"

enum {
    READ_NS = 3000, /* to go to some place in a file */
    READ_NS_PER_KIB = 80,
    INFLATE_NS = 20000, /* likewise in a sidecar's copy of the text */
    INFLATE_NS_PER_KIB = 1000,
    OPEN_FILE_NS = 5000,
    QUERY_SEGMENT_NS = 100000, /* to open a segment and look one literal up */
    THREAD_NS = 2000000,       /* work that pays for starting a thread and warming its buffers */
};

static inline unsigned threads_worth(uint64_t cost, unsigned available)
{
    return (unsigned)MIN(1 + cost / THREAD_NS, available);
}

#endif
