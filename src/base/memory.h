/* Large working arrays for builds, and how much memory there is for them. */
#ifndef IDXGREP_BASE_MEMORY_H
#define IDXGREP_BASE_MEMORY_H

#include "base/status.h"

#include <stddef.h>
#include <stdint.h>

/* `count` zeroed elements of `size` bytes, on huge pages where the system has them; or NULL.
 * Untouched pages cost nothing, and large_free hands the memory straight back to the system. */
void *large_alloc(size_t count, size_t size);

/* Likewise, but never on huge pages: for buffers of which little may be touched. */
void *sparse_alloc(size_t count, size_t size);

/* Like large_alloc, but with every page claimed at once, for an array that fills slowly. Pages
 * just freed are cheap to reuse only until a virtual machine returns them to its host. */
void *resident_alloc(size_t count, size_t size);

/* For all three. Takes NULL too. */
void large_free(void *block);

/* Have a block of malloc's on huge pages, if it is large enough to gain by that. */
void prefer_huge_pages(void *block, size_t length);

/* Give back early the memory of such a block's first `end` bytes, which must not be used again.
 * `begin` is the `end` of the last call, or 0. Up to DISCARD_LAG of them stay. */
#define DISCARD_LAG ((size_t)4 << 20)
void large_discard(void *block, size_t begin, size_t end);

/* ARRAY_RESERVE, for an array whose items large_free is to free. Once large, it grows without
 * being copied. */
#define LARGE_RESERVE(array, extra)                                                                \
    ((array)->capacity - (array)->count >= (extra)                                                 \
         ? STATUS_OK                                                                               \
         : large_grow(&(array)->items, &(array)->capacity, (array)->count + (extra),               \
                      sizeof *(array)->items))

/* For LARGE_RESERVE. `items` is the address of the array's pointer. */
enum status large_grow(void *items, size_t *capacity, size_t needed, size_t size);

/* Bytes of memory that the machine, the cgroup and the limits on address space and data allow. */
uint64_t memory_allowed(void);

#endif
