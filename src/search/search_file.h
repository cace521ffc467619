/* Searching one file, whatever it takes. This runs in turn, so it may print as it goes. */
#ifndef IDXGREP_SEARCH_SEARCH_FILE_H
#define IDXGREP_SEARCH_SEARCH_FILE_H

#include "search/batch.h"
#include "search/plan/planner.h"
#include "search/scan/scanner.h"
#include "sidecar/lookup.h"
#include "walk/path_anchors.h"

struct searcher {
    const struct search_options *options;
    struct stat output; /* st_mode is 0 unless a search of the output could feed on itself */
    struct tally tally;
    struct hidden_watch watch;
    atomic_size_t batches_reported; /* SIZE_MAX once the search is over */
    atomic_uint open_ahead;         /* files that are being read ahead */
    struct search_stats *stats;
    struct report report;
    struct scanner scanner;
    struct planner planner;
    struct lookup lookup;
    struct ranges ranges;
    struct path_anchors anchors;
};

/* Whatever the result, searcher_finish must follow. */
enum status searcher_init(struct searcher *searcher, const struct search_options *options,
                          const struct pattern *pattern, const struct search_observer *observer,
                          struct search_stats *stats);

/* Flushes the output, and gives the first failure to write. */
enum status searcher_finish(struct searcher *searcher);

static inline bool is_the_output(const struct searcher *searcher, const struct stat *info)
{
    return searcher->output.st_mode && info->st_ino == searcher->output.st_ino &&
           info->st_dev == searcher->output.st_dev;
}

/* Whether what a tree's index recorded of a planned item may be believed. */
static inline bool item_is_trusted(const struct item *item, const struct stat *info)
{
    return is_trusted(&(struct stat){.st_uid = item->index_owner}, info->st_uid);
}

/* Report on an item. STATUS_ENOUGH if the whole search is over. */
enum status search_item(struct searcher *searcher, const struct batch *batch,
                        const struct item *item);

#endif
