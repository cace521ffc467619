#include "base/memory.h"

#include "base/bytes.h"
#include "os/cgroup.h"
#include "os/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* Every block starts with its own length. This size keeps the caller's part cache-aligned. */
enum {
    PREFIX = 64
};

/* Smaller blocks come from malloc, which is quicker and which sanitizers watch. */
#define MAP_FROM (256 * KIB)
#define SMALL_PAGE (4 * KIB)
#define HUGE_PAGE (2 * MIB)
#define HUGE_FROM (2 * HUGE_PAGE)

static uint8_t *map(size_t length, bool dense)
{
    void *block = os_map(length);
    if (block && length >= (dense ? HUGE_FROM : HUGE_PAGE))
        os_advise(block, length, dense ? PAGES_HUGE : PAGES_SMALL);
    return block;
}

/* With the prefix. Linux aligns a mapping for huge pages only if it is a whole number of them. */
static bool block_length(size_t count, size_t size, size_t *length)
{
    if (__builtin_mul_overflow(count, size, length) || *length > SIZE_MAX / 2)
        return false;
    *length += PREFIX;
    if (*length >= HUGE_FROM)
        *length = (size_t)divide_up(*length, HUGE_PAGE) * HUGE_PAGE;
    return true;
}

static size_t length_of(const void *block)
{
    size_t length;
    memcpy(&length, (const uint8_t *)block - PREFIX, sizeof length);
    return length;
}

static void *after_prefix(uint8_t *start, size_t length)
{
    if (!start)
        return NULL;
    memcpy(start, &length, sizeof length);
    return start + PREFIX;
}

static void *allocate(size_t count, size_t size, bool dense)
{
    size_t length;
    if (!block_length(count, size, &length))
        return NULL;
    return after_prefix(length < MAP_FROM ? calloc(1, length) : map(length, dense), length);
}

void *large_alloc(size_t count, size_t size)
{
    return allocate(count, size, true);
}

void *sparse_alloc(size_t count, size_t size)
{
    return allocate(count, size, false);
}

void *resident_alloc(size_t count, size_t size)
{
    volatile uint8_t *block = large_alloc(count, size);
    for (size_t at = 0; block && at < count * size; at += SMALL_PAGE)
        block[at] = 0;
    return (void *)block;
}

void large_free(void *block)
{
    if (!block)
        return;
    uint8_t *start = (uint8_t *)block - PREFIX;
    if (length_of(block) < MAP_FROM)
        free(start);
    else
        munmap(start, length_of(block));
}

/* Round out to whole pages, or madvise would split the mapping of a block that has its own. */
void prefer_huge_pages(void *block, size_t length)
{
    size_t skew = (uintptr_t)block % SMALL_PAGE;
    if (length >= HUGE_PAGE)
        os_advise((uint8_t *)block - skew, skew + length, PAGES_HUGE);
}

/* In whole huge pages, which need no splitting, and never the one with the prefix. */
void large_discard(void *block, size_t begin, size_t end)
{
    size_t skew = (uintptr_t)block % HUGE_PAGE;
    size_t first = MAX((skew + begin) / HUGE_PAGE, 1) * HUGE_PAGE;
    size_t last = (skew + end) / HUGE_PAGE * HUGE_PAGE;
    if (first < last)
        os_advise((uint8_t *)block + (first - skew), last - first, PAGES_UNNEEDED);
}

static void *resize(void *block, size_t count, size_t size)
{
    size_t old = block ? length_of(block) : 0;
    size_t length;
    if (old < HUGE_FROM) {
        void *copy = large_alloc(count, size);
        if (copy && block) {
            memcpy(copy, block, old - PREFIX);
            large_free(block);
        }
        return copy;
    }
    if (!block_length(count, size, &length))
        return NULL;
    return after_prefix(os_remap((uint8_t *)block - PREFIX, old, length), length);
}

enum status large_grow(void *items, size_t *capacity, size_t needed, size_t size)
{
    size_t wanted = MAX(needed, *capacity + *capacity / 2);
    void *block;
    memcpy(&block, items, sizeof block);
    block = resize(block, wanted, size);
    if (!block)
        return STATUS_NO_MEMORY;
    memcpy(items, &block, sizeof block);
    *capacity = wanted;
    return STATUS_OK;
}

uint64_t memory_allowed(void)
{
    uint64_t allowed = cgroup_memory();
    uint64_t physical = os_physical_memory();
    allowed = MIN(allowed, physical);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0)
        allowed = MIN(allowed, limit.rlim_cur);
    /* Linux takes a soft limit of 0 to mean the hard one. */
    if (getrlimit(RLIMIT_DATA, &limit) == 0)
        allowed = MIN(allowed, limit.rlim_cur ? limit.rlim_cur : limit.rlim_max);
    return allowed;
}
