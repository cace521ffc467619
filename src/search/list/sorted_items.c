#include "search/list/sorted_items.h"

#include "base/file.h"
#include "os/file.h"
#include "os/string.h"
#include "search/search_batch.h"

struct sort_record {
    const struct item *item;
    bool has_time;
    struct timespec time;
};

struct ordering {
    const struct file_options *options;
    const struct batch *all;
};

static bool find_time(const char *path, enum sort_key key, struct timespec *time)
{
    if (key == SORT_CREATED)
        return os_birth_time(path, time);
    struct stat info;
    if (file_stat(path, true, &info) != STATUS_OK)
        return false;
    *time = key == SORT_MODIFIED ? info.st_mtim : info.st_atim;
    return true;
}

static int compare_times(const struct sort_record *left, const struct sort_record *right)
{
    if (!left->has_time || !right->has_time)
        return right->has_time - left->has_time;
    if (left->time.tv_sec != right->time.tv_sec)
        return left->time.tv_sec < right->time.tv_sec ? -1 : 1;
    return compare_u64((uint64_t)left->time.tv_nsec, (uint64_t)right->time.tv_nsec);
}

/* The root comes first, then ".", then "..", then all names. */
static size_t rank_of(const char *component, size_t length)
{
    return length <= 2 && strspn(component, ".") == length ? length : 3;
}

/* Past any slashes, and any "." among them. */
static const char *next_component(const char *at)
{
    while (at[0] == '/')
        at += at[1] == '.' && at[2] == '/' ? 2 : 1;
    return at;
}

static int compare_paths(const char *left, const char *right)
{
    while (*left && *right) {
        size_t left_length = strcspn(left, "/");
        size_t right_length = strcspn(right, "/");
        int order = compare_u64(rank_of(left, left_length), rank_of(right, right_length));
        order = order ? order : memcmp(left, right, MIN(left_length, right_length));
        order = order ? order : compare_u64(left_length, right_length);
        if (order != 0)
            return order;
        left = next_component(left + left_length);
        right = next_component(right + right_length);
    }
    return (*left != '\0') - (*right != '\0');
}

static const char *path_shown(const struct ordering *ordering, const struct item *item)
{
    return item->kind == ITEM_STDIN ? ordering->options->label : item_path(ordering->all, item);
}

static int compare_records(const void *left_record, const void *right_record, void *context)
{
    const struct ordering *ordering = context;
    const struct sort_record *left = left_record;
    const struct sort_record *right = right_record;
    int order = (right->item->kind == ITEM_EVENT) - (left->item->kind == ITEM_EVENT);
    if (order == 0 && left->item->kind != ITEM_EVENT) {
        order =
            ordering->options->sort == SORT_PATH
                ? compare_paths(path_shown(ordering, left->item), path_shown(ordering, right->item))
                : compare_times(left, right);
        order = ordering->options->sorts_in_reverse ? -order : order;
    }
    return order ? order : (left->item > right->item) - (left->item < right->item);
}

enum status sorted_items_sort(struct sorted_items *sorted, const struct file_options *options)
{
    const struct batch *all = &sorted->all;
    for (size_t i = 0; i < all->items.count; i++) {
        struct sort_record record = {.item = &all->items.items[i]};
        if (options->sort != SORT_PATH && record.item->kind != ITEM_STDIN)
            record.has_time = find_time(item_path(all, record.item), options->sort, &record.time);
        TRY(ARRAY_PUSH(&sorted->order, record));
    }
    if (sorted->order.count > 1)
        os_qsort_r(sorted->order.items, sorted->order.count, sizeof *sorted->order.items,
                   compare_records, &(struct ordering){options, all});
    return STATUS_OK;
}

enum status sorted_items_next(struct sorted_items *sorted, struct batch *batch)
{
    if (sorted->next == sorted->order.count)
        return STATUS_END;
    const struct item *item = sorted->order.items[sorted->next++].item;
    struct item copy = *item;
    TRY(batch_add_string(batch, item_path(&sorted->all, item), &copy.path));
    TRY(batch_add_string(batch, item_tree(&sorted->all, item), &copy.tree));
    copy.first_range = batch->ranges.count;
    for (size_t i = 0; i < item->range_count; i++)
        TRY(ARRAY_PUSH(&batch->ranges, item_ranges(&sorted->all, item)[i]));
    return ARRAY_PUSH(&batch->items, copy);
}

void sorted_items_free(struct sorted_items *sorted)
{
    batch_free(&sorted->all);
    ARRAY_FREE(&sorted->order);
}
