#include "sidecar/build/text_plan.h"

int compare_gap_starts(const void *left, const void *right)
{
    const struct gap *a = left;
    const struct gap *b = right;
    int order = compare_u64(a->entry, b->entry);
    return order ? order : compare_u64(a->begin, b->begin);
}

struct gap join_gaps(const struct gaps *gaps, size_t *next)
{
    struct gap gap = gaps->items[(*next)++];
    while (*next < gaps->count && gaps->items[*next].entry == gap.entry &&
           gaps->items[*next].begin == gap.end)
        gap.end = gaps->items[(*next)++].end;
    return gap;
}

static int compare_placements(const void *left, const void *right)
{
    const struct placement *a = left;
    const struct placement *b = right;
    int order = compare_u64(a->extent.entry, b->extent.entry);
    return order ? order : compare_u64(a->begin, b->begin);
}

void sort_placements(struct text_plan *plan)
{
    ARRAY_SORT(&plan->placements, compare_placements);
}

void text_plan_free(struct text_plan *plan)
{
    ARRAY_FREE(&plan->segments);
    ARRAY_FREE(&plan->placements);
    ARRAY_FREE(&plan->gaps);
    ARRAY_FREE(&plan->holes);
}
