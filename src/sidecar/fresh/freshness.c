#include "sidecar/fresh/freshness.h"

enum freshness entry_freshness(const struct entry *entry, const struct stat *info, bool append_only)
{
    struct stamp now = stamp_of(info);
    if (stamp_equal(entry->stamp, now))
        return FRESH;
    /* A file too short to show its form may have grown into one that has to be decoded. */
    return append_only && !is_decoded(entry) && entry->stamp.size >= LONGEST_SIGNATURE &&
                   now.inode == entry->stamp.inode && now.size > entry->stamp.size
               ? MAYBE_GROWN
               : STALE;
}

bool entry_confirm_grown(const struct entry *entry, int fd)
{
    uint64_t edges = 0;
    return hash_edges(fd, entry->stamp.size, &edges) == STATUS_OK && edges == entry->edges;
}
