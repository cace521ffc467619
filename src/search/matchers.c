#include "search/matchers.h"

void select_as(struct matchers *matchers, unsigned worker, struct block *block,
               const struct search_options *options, struct runs *runs)
{
    struct matcher **matcher = &matchers->each[worker];
    if (*matcher || (block->status = matcher_new(matchers->pattern, matcher)) == STATUS_OK)
        block_select(block, options, *matcher, runs);
}

void matchers_free(struct matchers *matchers)
{
    for (size_t i = 0; i < COUNT_OF(matchers->each); i++)
        matcher_free(matchers->each[i]);
}
