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
    const struct scan_options *options;

    /* For the lister. */
    size_t depth;               /* of the walk, at the folder that it was opened for */
    struct indexed_tree *outer; /* that the walk was in before, or NULL */
};

/* Find the candidates of all files below a folder, and take over coverage->catalog. Gives what
 * left *tree NULL, or any lesser trouble. */
enum status tree_open(struct indexed_tree **tree, const struct coverage *coverage,
                      struct planner *planner, bool trust);

/* Gives the number of bytes that were read of its catalog. */
uint64_t tree_close(struct indexed_tree *tree);

/* Replace *listing with a fresh folder's stored names, less any that cannot show in the output. */
enum status tree_list(const struct indexed_tree *tree, uint32_t number, const struct entry *folder,
                      struct listing *listing);

/* Put what the index knows of a file into its item, and its candidates into the batch. */
enum status tree_plan_item(const struct indexed_tree *tree, uint32_t number, struct item *item,
                           struct batch *batch);

#endif
