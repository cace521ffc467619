/* Matchers for a crew of workers, each made when it is first needed. */
#ifndef IDXGREP_SEARCH_MATCHERS_H
#define IDXGREP_SEARCH_MATCHERS_H

#include "search/block.h"

/* More threads than this only fight over memory, and each has its buffers. */
enum {
    SEARCH_MAX_THREADS = 16
};

struct matchers {
    const struct pattern *pattern;
    struct matcher *each[SEARCH_MAX_THREADS];
};

/* block_select with the worker's own matcher. */
void select_as(struct matchers *matchers, unsigned worker, struct block *block,
               const struct search_options *options, struct runs *runs);
void matchers_free(struct matchers *matchers);

#endif
