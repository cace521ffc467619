/* Searching one file with the help of its index. Both give STATUS_ENOUGH if the report wanted no
 * more. */
#ifndef IDXGREP_SEARCH_SEARCH_INDEXED_H
#define IDXGREP_SEARCH_SEARCH_INDEXED_H

#include "search/search_unindexed.h"

/* By the sidecar that a lookup found. */
enum status search_covered(struct searcher *searcher, struct input *input,
                           const struct coverage *coverage);

/* By the candidates that the lister brought along. */
enum status search_planned(struct searcher *searcher, struct input *input,
                           const struct batch *batch, const struct item *item, bool grown);

#endif
