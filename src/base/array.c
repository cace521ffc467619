#include "base/array.h"

#include "base/bytes.h"
#include "base/memory.h"

enum status array_grow(void *items, size_t *capacity, size_t count, size_t extra, size_t size)
{
    size_t needed;
    if (__builtin_add_overflow(count, extra, &needed))
        return STATUS_NO_MEMORY;
    size_t wanted = MAX(needed, *capacity + *capacity / 2 + 8);
    void *block;
    memcpy(&block, items, sizeof block);
    block = reallocarray(block, wanted, size);
    if (!block)
        return STATUS_NO_MEMORY;
    prefer_huge_pages(block, wanted * size);
    memcpy(items, &block, sizeof block);
    *capacity = wanted;
    return STATUS_OK;
}

void array_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    for (const char *item = items; count > 1 && item < (char *)items + (count - 1) * size;
         item += size) {
        if (compare(item, item + size) > 0) {
            qsort(items, count, size, compare);
            return;
        }
    }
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
