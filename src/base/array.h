/* Growable arrays of any element type. A zeroed array is empty and valid. */
#ifndef IDXGREP_BASE_ARRAY_H
#define IDXGREP_BASE_ARRAY_H

#include "base/status.h"

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* The fields of an array: `struct rows ARRAY_OF(struct row);` or `struct ARRAY_OF(int) local`. */
#define ARRAY_OF(type)                                                                             \
    {                                                                                              \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

struct byte_array ARRAY_OF(uint8_t);
struct u32_array ARRAY_OF(uint32_t);

/* The macros below evaluate `array` more than once. On failure the array is unchanged. */

/* Make room for `extra` more elements. Gives an enum status. */
#define ARRAY_RESERVE(array, extra)                                                                \
    ((array)->capacity - (array)->count >= (extra)                                                 \
         ? STATUS_OK                                                                               \
         : array_grow(&(array)->items, &(array)->capacity, (array)->count, (extra),                \
                      sizeof *(array)->items))

/* Append one element. Gives an enum status. */
#define ARRAY_PUSH(array, ...)                                                                     \
    ((enum status)(                                                                                \
        ARRAY_RESERVE(array, 1) != STATUS_OK                                                       \
            ? STATUS_NO_MEMORY                                                                     \
            : ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, STATUS_OK)))

/* An array that is in order but for its last few items costs about one pass. */
#define ARRAY_SORT(array, compare)                                                                 \
    array_sort((array)->items, (array)->count, sizeof *(array)->items, compare)

/* In an array of `type` that is sorted by the uint32_t `field`, the place of the first item in
 * which that is at least `key`; or else the count. */
#define ARRAY_LOWER_BOUND(array, type, field, key)                                                 \
    lower_bound_u32((array)->items, (array)->count, sizeof(type), offsetof(type, field), key)

#define ARRAY_FREE(array)                                                                          \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

/* Like realloc, for `count` items; NULL if their size overflows. */
void *resize_items(void *items, size_t count, size_t size);

/* For ARRAY_RESERVE. `items` is the address of the array's pointer. */
enum status array_grow(void *items, size_t *capacity, size_t count, size_t extra, size_t size);

/* For ARRAY_SORT. */
typedef int array_order(const void *left, const void *right);
void array_sort(void *items, size_t count, size_t size, array_order *compare);

/* Like ARRAY_LOWER_BOUND, for `count` items of `size` bytes, whose keys are at `offset`. */
size_t lower_bound_u32(const void *items, size_t count, size_t size, size_t offset, uint64_t key);

/* For sorting and searching a u32_array. */
int compare_u32_items(const void *left, const void *right);

enum status bytes_append(struct byte_array *array, const void *bytes, size_t length);

#endif
