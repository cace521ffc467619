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

bool suspects_among(const struct suspects *suspects, uint32_t begin, uint32_t end)
{
    return begin < end && suspects->source == FRESHNESS_SWEEP;
}
