/* Comparing a tree's suspects with their files. This clears those that are unchanged and can be
 * watched, and measures the rest. It goes in short steps, so that questions get answers meanwhile.
 */
#ifndef IDXGREP_WATCH_RECHECK_H
#define IDXGREP_WATCH_RECHECK_H

#include "watch/tracker.h"
#include "watch/watch.h"

/* Changes that cost each search about as much as the rest of it. */
#define COSTLY_BYTES (8 * MIB)
#define COSTLY_NODES 500

struct findings {
    uint32_t changed;       /* nodes that an update would mend */
    uint64_t changed_bytes; /* that a search has to scan because of them */
    uint64_t signature;     /* of their present stamps: it differs if they have changed again */
    uint32_t unwatched;     /* nodes that are unchanged, and have to stay suspect */
    unsigned blind_spots;   /* a bit for each enum blind_spot that was met */
    uint32_t mount;         /* a node that is BLIND_MOUNT */
    double seconds;         /* that the steps took */
};

struct recheck {
    bool is_thorough; /* it takes in the nodes that are not suspect, too */
    /* A file that was left out of the index is worth another try if it has changed since this
     * moment, in the units of a stamp. */
    uint64_t last_update;

    /* The rest starts at zero. */
    bool does_files; /* folders come first, in case the watches run out */
    uint32_t next;
    struct findings findings;
};

/* Gives whether there is more to do. The tracker must not adopt a catalog between two steps. */
bool recheck_step(struct recheck *recheck, struct tracker *tracker);

#endif
