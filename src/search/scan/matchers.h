/* Matchers for a crew of workers, each made when it is first needed. */
#ifndef IDXGREP_SEARCH_SCAN_MATCHERS_H
#define IDXGREP_SEARCH_SCAN_MATCHERS_H

#include "search/scan/block.h"

/* More threads than this only fight over memory, and each has its buffers. */
enum {
    SEARCH_MAX_THREADS = 16
};

struct matchers {
    const struct pattern *pattern;
    struct hidden_state *hidden;
    struct matcher *each[SEARCH_MAX_THREADS];
};

/* The worker's own; NULL without memory. */
struct matcher *matcher_of(struct matchers *matchers, unsigned worker);

/* block_select with the worker's own matcher. */
void select_as(struct matchers *matchers, unsigned worker, struct block *block,
               const struct scan_options *options, struct runs *runs);
void matchers_free(struct matchers *matchers);

#endif
