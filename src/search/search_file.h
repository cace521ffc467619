/* Searching one file, whatever it takes. This runs in turn, so it may print as it goes. */
#ifndef IDXGREP_SEARCH_SEARCH_FILE_H
#define IDXGREP_SEARCH_SEARCH_FILE_H

#include "search/batch.h"
#include "search/plan/planner.h"
#include "search/scan/scanner.h"
#include "sidecar/lookup.h"
#include "walk/path_anchors.h"

struct searcher {
    struct search_shared *shared;
    const struct scan_options *options;
    enum index_mode index_mode;
    struct search_stats *stats;
    struct report report;
    struct scanner scanner;
    struct planner planner;
    struct lookup lookup;
    struct ranges ranges;
    struct path_anchors anchors;
};

/* Whatever the result, searcher_finish must follow. */
enum status searcher_init(struct searcher *searcher, struct search_shared *shared,
                          struct search_stats *stats);

/* Flushes the output, and gives the first failure to write. */
enum status searcher_finish(struct searcher *searcher);

/* Report on an item. STATUS_ENOUGH if the whole search is over. */
enum status search_item(struct searcher *searcher, const struct batch *batch,
                        const struct item *item);

#endif
