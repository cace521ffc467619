#include "search/scan/matchers.h"

#include <assert.h>

struct matcher *matcher_of(struct matchers *matchers, unsigned worker)
{
    assert(worker < SEARCH_MAX_THREADS);
    struct matcher **matcher = &matchers->each[worker];
    return *matcher || matcher_new(matchers->pattern, matcher) == STATUS_OK ? *matcher : NULL;
}

void select_as(struct matchers *matchers, unsigned worker, struct block *block,
               const struct scan_options *options, struct runs *runs)
{
    struct matcher *matcher = matcher_of(matchers, worker);
    if (matcher)
        block_select(block, options, matchers->hidden, matcher, runs);
    else
        block->status = STATUS_NO_MEMORY;
}

void matchers_free(struct matchers *matchers)
{
    for (size_t i = 0; i < COUNT_OF(matchers->each); i++)
        matcher_free(matchers->each[i]);
}
