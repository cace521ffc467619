#include "base/array.h"

#include "base/bytes.h"
#include "base/memory.h"

enum {
    MOST_INSERTED = 16,
    LARGEST_INSERTED = 128,
};

void *resize_items(void *items, size_t count, size_t size)
{
    size_t length;
    return __builtin_mul_overflow(count, size, &length) ? NULL : realloc(items, MAX(length, 1));
}

enum status array_grow(void *items, size_t *capacity, size_t count, size_t extra, size_t size)
{
    size_t needed;
    if (__builtin_add_overflow(count, extra, &needed))
        return STATUS_NO_MEMORY;
    size_t wanted = MAX(needed, *capacity + *capacity / 2 + 8);
    void *block;
    memcpy(&block, items, sizeof block);
    block = resize_items(block, wanted, size);
    if (!block)
        return STATUS_NO_MEMORY;
    prefer_huge_pages(block, wanted * size);
    memcpy(items, &block, sizeof block);
    *capacity = wanted;
    return STATUS_OK;
}

/* Move the item after `sorted` items that are in order to its place among them. */
static void insert_next(char *items, size_t sorted, size_t size, array_order *compare)
{
    char item[LARGEST_INSERTED];
    memcpy(item, items + sorted * size, size);
    size_t low = 0;
    for (size_t high = sorted; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare(items + middle * size, items + sorted * size) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    memmove(items + (low + 1) * size, items + low * size, (sorted - low) * size);
    memcpy(items + low * size, item, size);
}

void array_sort(void *items, size_t count, size_t size, array_order *compare)
{
    char *bytes = items;
    size_t sorted = 1;
    while (sorted < count && compare(bytes + (sorted - 1) * size, bytes + sorted * size) <= 0)
        sorted++;
    if (sorted >= count)
        return;
    if (count - sorted > MOST_INSERTED || size > LARGEST_INSERTED) {
        qsort(items, count, size, compare);
        return;
    }
    for (; sorted < count; sorted++)
        insert_next(bytes, sorted, size, compare);
}

size_t lower_bound_u32(const void *items, size_t count, size_t size, size_t offset, uint64_t key)
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        uint32_t found;
        memcpy(&found, (const char *)items + middle * size + offset, sizeof found);
        if (found < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int compare_u32_items(const void *left, const void *right)
{
    return compare_u64(*(const uint32_t *)left, *(const uint32_t *)right);
}

enum status bytes_append(struct byte_array *array, const void *bytes, size_t length)
{
    if (length == 0)
        return STATUS_OK;
    TRY(ARRAY_RESERVE(array, length));
    memcpy(array->items + array->count, bytes, length);
    array->count += length;
    return STATUS_OK;
}
