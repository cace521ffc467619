/* Going through the operands, and the folders below them, by grep's or ripgrep's rules. */
#ifndef IDXGREP_SEARCH_LIST_FILES_H
#define IDXGREP_SEARCH_LIST_FILES_H

#include "search/indexed_tree.h"
#include "search/list/sorted_items.h"
#include "walk/walker.h"

/* For one thread at a time. */
struct lister {
    const struct search_request *request;
    size_t next_operand;
    struct walker walker;
    struct indexed_tree *tree; /* the innermost that the walk is in, or NULL */
    struct listing stored;
    struct lookup lookup;
    struct tree_context trees;
    struct batch *batch; /* the one being filled */
    struct sorted_items sorted;
    bool wants_any_file; /* even one that an index rules out: ripgrep fails if it finds none */
};

/* Without a pattern, the items are only names. */
void lister_init(struct lister *lister, const struct search_shared *shared);

/* Fill an empty batch with the next few items. STATUS_END if there are none. */
enum status lister_next(struct lister *lister, struct batch *batch);

/* Frees all that the lister holds, and adds its figures to *stats. */
void lister_finish(struct lister *lister, struct search_stats *stats);

#endif
