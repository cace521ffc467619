/* What a search did, for --stats. */
#ifndef IDXGREP_SEARCH_STATS_H
#define IDXGREP_SEARCH_STATS_H

#include "pattern/query.h"
#include "sidecar/fresh/freshness.h"

/* Why a file, or a segment's share of one, was read in full. */
enum scan_reason {
    SCAN_UNINDEXED,
    SCAN_INDEX_UNUSABLE,
    SCAN_INDEX_DECLINED, /* --index=never */
    SCAN_NO_LITERAL,
    SCAN_INVERTED,
    SCAN_CHEAPER,
    SCAN_REASON_COUNT,
};

enum {
    LITERALS_LISTED = 16
};

struct literal_stats {
    const struct query *leaf; /* a needle or a shape */
    uint64_t places;          /* that the index found; a few may be near misses */
    bool counted;             /* in any segment */
    bool located;
};

struct search_stats {
    enum freshness_source freshness; /* the least sure that any tree had */
    uint64_t files;
    uint64_t text_bytes;
    uint64_t index_bytes;
    uint64_t segments_answered; /* by their index */
    uint64_t candidate_chunks;
    uint64_t scans[SCAN_REASON_COUNT];
    size_t literal_count; /* with the shapes */
    size_t shape_count;
    struct literal_stats literals[LITERALS_LISTED]; /* the first few */
};

#endif
