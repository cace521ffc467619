#include "os/cgroup.h"

#include "config.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOUNT "/sys/fs/cgroup"
#define NO_LIMIT UINT64_MAX

#if HAVE_PROC

/* The limit that a group's folder sets. */
typedef uint64_t limit_reader(const char *folder);

struct controller {
    const char *name;
    limit_reader *version_1;
    limit_reader *version_2;
};

/* The file's first number, and in *second any that follows. "max" and "-1" are NO_LIMIT. */
static uint64_t read_setting(const char *folder, const char *name, uint64_t *second)
{
    char text[PATH_MAX + 128];
    snprintf(text, sizeof text, "%s/%s", folder, name);
    FILE *file = fopen(text, "re");
    if (!file)
        return NO_LIMIT;
    char *rest = text;
    long long first = fgets(text, sizeof text, file) ? strtoll(text, &rest, 10) : 0;
    fclose(file);
    if (first <= 0)
        return NO_LIMIT;
    if (second)
        *second = strtoull(rest, NULL, 10);
    return (uint64_t)first;
}

static uint64_t memory_1(const char *folder)
{
    return read_setting(folder, "memory.limit_in_bytes", NULL);
}

static uint64_t memory_2(const char *folder)
{
    uint64_t most = read_setting(folder, "memory.max", NULL);
    uint64_t high = read_setting(folder, "memory.high", NULL);
    return most < high ? most : high;
}

static uint64_t cpus_for(uint64_t quota, uint64_t period)
{
    return quota == NO_LIMIT || period == NO_LIMIT || period == 0 ? NO_LIMIT
                                                                  : (quota - 1) / period + 1;
}

static uint64_t cpus_1(const char *folder)
{
    uint64_t quota = read_setting(folder, "cpu.cfs_quota_us", NULL);
    return quota == NO_LIMIT ? NO_LIMIT
                             : cpus_for(quota, read_setting(folder, "cpu.cfs_period_us", NULL));
}

static uint64_t cpus_2(const char *folder)
{
    uint64_t period = 0;
    uint64_t quota = read_setting(folder, "cpu.max", &period);
    return cpus_for(quota, period);
}

/* A container may see its group's whole name, and yet have that group at the top of the mount. The
 * climb ends there too. */
static uint64_t lowest_limit(const char *hierarchy, const char *group, limit_reader *read_limit)
{
    char folder[PATH_MAX + 64];
    size_t top =
        (size_t)snprintf(folder, sizeof folder, MOUNT "%s%s", *hierarchy ? "/" : "", hierarchy);
    snprintf(folder + top, sizeof folder - top, "%s", strcmp(group, "/") == 0 ? "" : group);
    uint64_t lowest = NO_LIMIT;
    for (char *end = folder + strlen(folder); end; end = strrchr(folder + top, '/')) {
        *end = '\0';
        uint64_t limit = read_limit(folder);
        lowest = limit < lowest ? limit : lowest;
    }
    return lowest;
}

static bool is_listed(const char *name, char *list)
{
    for (const char *item; (item = strsep(&list, ","));)
        if (strcmp(item, name) == 0)
            return true;
    return false;
}

/* A line of /proc/self/cgroup is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
static uint64_t limit_of_line(const struct controller *controller, char *line)
{
    line[strcspn(line, "\n")] = '\0';
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    if (!line)
        return NO_LIMIT;
    if (!*controllers)
        return lowest_limit("", line, controller->version_2);
    return is_listed(controller->name, controllers)
               ? lowest_limit(controller->name, line, controller->version_1)
               : NO_LIMIT;
}

/* *known is 0 until the limit has been read. */
static uint64_t limit_of(const struct controller *controller, _Atomic uint64_t *known)
{
    if (*known > 0)
        return *known;
    uint64_t lowest = NO_LIMIT;
    FILE *groups = fopen("/proc/self/cgroup", "re");
    for (char line[PATH_MAX]; groups && fgets(line, sizeof line, groups);) {
        uint64_t limit = limit_of_line(controller, line);
        lowest = limit < lowest ? limit : lowest;
    }
    if (groups)
        fclose(groups);
    *known = lowest;
    return lowest;
}

uint64_t cgroup_memory(void)
{
    static _Atomic uint64_t known;
    return limit_of(&(struct controller){"memory", memory_1, memory_2}, &known);
}

uint64_t cgroup_cpus(void)
{
    static _Atomic uint64_t known;
    return limit_of(&(struct controller){"cpu", cpus_1, cpus_2}, &known);
}
#else
uint64_t cgroup_memory(void)
{
    return NO_LIMIT;
}

uint64_t cgroup_cpus(void)
{
    return NO_LIMIT;
}
#endif
