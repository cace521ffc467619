/* Going through the operands, and the folders below them, in the order of the output. */
#ifndef IDXGREP_SEARCH_LIST_FILES_H
#define IDXGREP_SEARCH_LIST_FILES_H

#include "search/batch.h"
#include "search/plan/planner.h"
#include "sidecar/lookup.h"
#include "sidecar/read/stored_listing.h"
#include "walk/path_anchors.h"

enum {
    LEVEL_BUCKETS = 509
};

/* For one thread at a time. */
struct walker {
    const struct search_options *options;
    const struct pattern *pattern;
    char *const *operands; /* those still to come */
    size_t operand_count;
    bool implicit; /* no operand was given, and what stands in for one is still to come */

    struct byte_array path;
    struct ARRAY_OF(struct walk_level) levels; /* beyond `count`, only buffers */
    size_t levels_made;
    uint32_t deepest_in_bucket[LEVEL_BUCKETS]; /* by inode: 1 + a level, or 0 */
    struct path_anchors anchors;
    struct children stored;
    struct lookup lookup;
    struct planner *planner; /* made when the first indexed tree is met */
    uint64_t index_bytes;
    struct batch *batch; /* the one being filled */
};

void walker_init(struct walker *walker, char *const *operands, size_t count,
                 const struct search_options *options, const struct pattern *pattern);

/* Fill an empty batch with the next few items. STATUS_END if there are none. */
enum status walker_next(struct walker *walker, struct batch *batch);

/* Frees all that the walker holds, and adds its figures to *stats. */
void walker_finish(struct walker *walker, struct search_stats *stats);

#endif
