/* One catalog's entries in memory, and which of them are suspect. A node has its entry's number.
 *
 * An indexed node is cleared of suspicion only if, in this order, its folder was guarded, it got a
 * watch of its own, and its stamp was found to be the catalog's. Any later change to it, to its
 * name or to the name of a folder above it then raises an event. */
#ifndef IDXGREP_WATCH_SNAPSHOT_H
#define IDXGREP_WATCH_SNAPSHOT_H

#include "sidecar/read/catalog.h"
#include "watch/chains.h"

struct node {
    struct stamp stamp;
    uint32_t parent;
    uint32_t end;
    uint32_t name; /* where it starts in `names` */
    int watch;     /* or 0 */
    enum file_kind kind;
    bool is_indexed;
    bool is_unwanted; /* no build would index it, so searches always look for themselves */
    bool is_mount;
    /* Its watch is on the folder that has its path now, and the same goes for all above it. */
    bool is_guarded;
    bool is_lost; /* when last looked for, the folder was gone or out of reach */
};

/* A zeroed snapshot has no nodes. */
struct snapshot {
    uint64_t salt;
    struct provenance provenance;
    uint32_t count;
    struct node *nodes;
    uint8_t *is_suspect; /* by node, 0 or 1 */
    struct byte_array names;
    struct chains by_name, by_inode, by_watch;
};

/* All nodes start suspect. *snapshot must be freed even on failure. */
enum status snapshot_load(struct snapshot *snapshot, struct catalog *catalog);
void snapshot_free(struct snapshot *snapshot);

static inline const char *node_name(const struct snapshot *snapshot, uint32_t number)
{
    return (const char *)snapshot->names.items + snapshot->nodes[number].name;
}

/* The node with this name in the folder, or NO_ENTRY. */
uint32_t snapshot_child(const struct snapshot *snapshot, uint32_t folder, const char *name,
                        size_t length);

/* Make the node and all below it suspect and unguarded: its path may lead elsewhere now. */
void snapshot_doubt_path(struct snapshot *snapshot, uint32_t number);

/* The first suspect at or after `from`; `count` if there is none. */
uint32_t snapshot_next_suspect(const struct snapshot *snapshot, uint32_t from);

/* Put the suspects into at most `room` ranges, and give their number. Ranges that lie close are
 * joined as far as it takes. */
size_t snapshot_list_suspects(const struct snapshot *snapshot, struct entry_range *ranges,
                              size_t room);

#endif
