/* From a catalog's extents to the ranges of its files that have to be scanned. */
#ifndef IDXGREP_SEARCH_PLAN_PLANNER_H
#define IDXGREP_SEARCH_PLAN_PLANNER_H

#include "search/range.h"
#include "search/scan/scan_options.h"
#include "search/stats.h"
#include "sidecar/read/catalog.h"

enum {
    PLANNER_MAX_THREADS = 8
};

/* For one thread at a time; it starts more of its own. */
struct planner {
    const struct scan_options *options;
    const struct pattern *pattern;
    bool insists; /* on the index, whatever it costs */
    unsigned threads;
    struct plan_worker {
        struct page_reader in;
        struct search_stats stats;
    } workers[PLANNER_MAX_THREADS];
};

void planner_init(struct planner *planner, const struct scan_options *options,
                  const struct pattern *pattern, bool insists);

/* Frees the planner's buffers, and adds its figures to *stats. */
void planner_finish(struct planner *planner, struct search_stats *stats);

/* How far the planning of a file or folder has come. */
struct plan {
    struct catalog *catalog;
    uint32_t next_extent;
    uint32_t end_extent;
    struct range cursor; /* `begin` and `lines_before` of the next extent, if it is in `entry` */
    uint32_t open_line;  /* bytes before the cursor of a line that has not ended */
    bool miscounts;      /* `lines_before` is not what the scanner will have counted */
    enum status trouble; /* why some segment's index could not be used; its text is in the ranges */
};

struct plan plan_begin(struct catalog *catalog, const struct entry *entry);

static inline bool plan_is_done(const struct plan *plan)
{
    return plan->next_extent == plan->end_extent;
}

/* Replace *ranges with those of about `extents` more extents. Every line that may match is in some
 * range. On failure there are none, and the plan is unchanged. */
enum status plan_more(struct planner *planner, struct plan *plan, uint32_t extents,
                      struct ranges *ranges);

#endif
