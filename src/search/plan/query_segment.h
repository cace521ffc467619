/* Asking one segment's index which chunks can satisfy a query, if that beats scanning. */
#ifndef IDXGREP_SEARCH_PLAN_QUERY_SEGMENT_H
#define IDXGREP_SEARCH_PLAN_QUERY_SEGMENT_H

#include "index/index.h"
#include "pattern/pattern.h"
#include "search/stats.h"

/* Costs are nanoseconds, as in base/costs.h. */
struct question {
    const struct query *query; /* not QUERY_ANY */
    uint64_t scan_cost;        /* of doing without the index */
    bool insist;               /* use the index whatever it costs */
    /* A record may span chunks and segments, as with -z, so that the parts of an AND need not be
     * found together. Only its first part is then asked for, everywhere. */
    bool records_span;
};

/* Add the candidate chunks to *set, which starts empty; or give STATUS_TOO_COSTLY.
 * Adds what it learns of them to those of the query's literals that `literals` lists. */
enum status query_segment(struct index *index, const struct question *question,
                          struct chunk_set *set,
                          struct literal_stats literals[static LITERALS_LISTED]);

/* Whether the query has so many literals that looking them up would cost more than a scan. */
bool is_hopeless(const struct question *question);

#endif
