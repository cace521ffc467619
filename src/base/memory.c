#include "base/memory.h"

#include "base/bytes.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* Every block starts with its own length. This size keeps the caller's part cache-aligned. */
enum {
    PREFIX = 64
};

/* Smaller blocks come from malloc, which is quicker and which sanitizers watch. */
#define MAP_FROM (256 * KIB)
#define SMALL_PAGE (4 * KIB)
#define HUGE_PAGE (2 * MIB)

static uint8_t *map(size_t length, bool dense)
{
    void *block = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
        return NULL;
    if (length >= (dense ? 4 * HUGE_PAGE : HUGE_PAGE))
        madvise(block, length, dense ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
    return block;
}

static void *allocate(size_t count, size_t size, bool dense)
{
    size_t length;
    if (__builtin_mul_overflow(count, size, &length) ||
        __builtin_add_overflow(length, PREFIX, &length))
        return NULL;
    uint8_t *block = length < MAP_FROM ? calloc(1, length) : map(length, dense);
    if (!block)
        return NULL;
    memcpy(block, &length, sizeof length);
    return block + PREFIX;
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
    size_t length;
    memcpy(&length, start, sizeof length);
    if (length < MAP_FROM)
        free(start);
    else
        munmap(start, length);
}

static uint64_t read_limit(const char *mount, const char *group, const char *name)
{
    char text[PATH_MAX + 64];
    snprintf(text, sizeof text, "%s%s/%s", mount, group, name);
    FILE *file = fopen(text, "re");
    if (!file)
        return UINT64_MAX;
    uint64_t limit = fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
    fclose(file);
    return limit ? limit : UINT64_MAX; /* "max" reads as 0 */
}

/* The lowest limit of `group` and its ancestors. Cuts `group` down as it climbs. */
static uint64_t lowest_limit(const char *mount, char *group, const char *name)
{
    uint64_t lowest = UINT64_MAX;
    for (;;) {
        uint64_t limit = read_limit(mount, group, name);
        lowest = MIN(lowest, limit);
        char *slash = strrchr(group, '/');
        if (!slash)
            return lowest;
        *slash = '\0';
    }
}

static uint64_t cgroup_limit(void)
{
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return UINT64_MAX;
    uint64_t lowest = UINT64_MAX;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        uint64_t limit = UINT64_MAX;
        if (strncmp(line, "0::", 3) == 0)
            limit = lowest_limit("/sys/fs/cgroup", line + 3, "memory.max");
        else if (version_1)
            limit = lowest_limit("/sys/fs/cgroup/memory", version_1 + strlen(":memory:"),
                                 "memory.limit_in_bytes");
        lowest = MIN(lowest, limit);
    }
    fclose(groups);
    return lowest;
}

uint64_t memory_allowed(void)
{
    uint64_t allowed = cgroup_limit();
    long pages = sysconf(_SC_PHYS_PAGES);
    if (pages > 0)
        allowed = MIN(allowed, (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE));
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0)
        allowed = MIN(allowed, address_space.rlim_cur);
    return allowed;
}
