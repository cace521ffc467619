/* Orders that a walk cannot give as it goes: all items are gathered first, then handed out. */
#ifndef IDXGREP_SEARCH_LIST_SORTED_ITEMS_H
#define IDXGREP_SEARCH_LIST_SORTED_ITEMS_H

#include "search/batch.h"

/* Valid when zeroed. */
struct sorted_items {
    struct batch all; /* in the order of the walk */
    struct ARRAY_OF(struct sort_record) order;
    size_t next;
};

static inline bool needs_sorting(const struct file_options *options)
{
    return options->sort != SORT_NONE && (options->sort != SORT_PATH || options->sorts_in_reverse);
}

/* Once `all` is full. Events come first. Files of equal times keep the order of the walk, and
 * those whose time cannot be had count as the latest. */
enum status sorted_items_sort(struct sorted_items *sorted, const struct file_options *options);

/* Add the next item to the batch. STATUS_END if there is none. */
enum status sorted_items_next(struct sorted_items *sorted, struct batch *batch);

void sorted_items_free(struct sorted_items *sorted);

#endif
