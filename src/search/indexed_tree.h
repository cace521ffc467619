/* The part of an indexed tree that is being searched: its candidates, and what may have changed. */
#ifndef IDXGREP_SEARCH_INDEXED_TREE_H
#define IDXGREP_SEARCH_INDEXED_TREE_H

#include "search/batch.h"
#include "search/plan/planner.h"
#include "sidecar/lookup.h"

struct indexed_tree {
    struct catalog *catalog;
    char *root;
    struct ranges ranges; /* the candidates of all its files */
    struct suspects suspects;
    struct u32_array notable; /* as list_notable gives them, unless all entries are suspect */
    const struct search_request *request;

    /* For the lister. */
    size_t depth;               /* of the walk, at the folder that it was opened for */
    struct indexed_tree *outer; /* that the walk was in before, or NULL */
};

/* What the trees of one search share. All but the first two fields start at zero. */
struct tree_context {
    const struct search_request *request;
    const struct stat *output; /* as in search_shared */
    struct planner *planner;   /* made when the first tree is opened */
    bool watcher_is_slow;      /* none is waited for twice */
    unsigned sources;          /* a bit for each freshness_source of the trees that are closed */
    uint64_t bytes_read;       /* of their catalogs */
};

/* Frees what it holds, and adds its figures to *stats. */
void tree_context_finish(struct tree_context *context, struct search_stats *stats);

/* Find the candidates and the suspects below a folder that `owner` owns, and take over
 * coverage->catalog. Gives what left *tree NULL, or any lesser trouble. */
enum status tree_open(struct indexed_tree **tree, const struct coverage *coverage, uid_t owner,
                      struct tree_context *context);
void tree_close(struct indexed_tree *tree, struct tree_context *context);

/* Replace *listing with a fresh folder's stored names, less any that cannot show in the output. */
enum status tree_list(const struct indexed_tree *tree, uint32_t number, const struct entry *folder,
                      struct listing *listing);

/* Take the same files out of names that were read from a stale folder, and paired with its entries.
 * Those that start with a dot stay, for the sake of ignore files. */
void tree_prune(const struct indexed_tree *tree, const struct entry *folder,
                struct listing *listing);

/* Put what the index knows of a file into its item, and its candidates into the batch. */
enum status tree_plan_item(const struct indexed_tree *tree, uint32_t number, struct item *item,
                           struct batch *batch);

#endif
