#include "sidecar/fresh/freshness.h"

#include "sidecar/format/audience.h"

enum freshness freshness_by_stamp(const struct entry *entry, struct provenance from,
                                  struct stamp now, uid_t owner, int fd)
{
    if (!is_trusted(from.owner, owner))
        return UNTRUSTED;
    if (stamp_equal(entry->stamp, now))
        return FRESH;
    /* A file too short for a signature may have grown into one that has to be decoded. */
    if (!from.append_only || entry->kind != KIND_FILE || is_decoded(entry) ||
        entry->stamp.size < LONGEST_SIGNATURE || now.inode != entry->stamp.inode ||
        now.size <= entry->stamp.size)
        return STALE;
    if (fd < 0)
        return MAYBE_GROWN;
    uint64_t edges = 0;
    return hash_edges(fd, entry->stamp.size, &edges) == STATUS_OK && edges == entry->edges ? GROWN
                                                                                           : STALE;
}

uint32_t next_suspect(const struct suspects *suspects, uint32_t from)
{
    if (suspects->source == FRESHNESS_SWEEP)
        return from;
    size_t low = ARRAY_LOWER_BOUND(&suspects->ranges, struct entry_range, end, (uint64_t)from + 1);
    return low < suspects->ranges.count ? MAX(from, suspects->ranges.items[low].begin) : NO_ENTRY;
}

void suspects_check_access(struct suspects *suspects, int fd)
{
    struct stat info;
    if (suspects->source == FRESHNESS_WATCHER && fstatat(fd, ".", &info, 0) != 0)
        suspects->source = FRESHNESS_SWEEP;
}
