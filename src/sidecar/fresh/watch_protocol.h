/* What a search and a watcher say to each other: one question and one reply on each connection.
 * Both run on one machine, so the messages are these structs as they lie in memory.
 *
 * No name is ever sent. A reply has only the numbers of entries, and only whoever can read the
 * catalog knows the salt that a question must quote. */
#ifndef IDXGREP_SIDECAR_FRESH_WATCH_PROTOCOL_H
#define IDXGREP_SIDECAR_FRESH_WATCH_PROTOCOL_H

#include "sidecar/fresh/freshness.h"

enum {
    /* Raise it whenever the form or the meaning of a message changes. */
    WATCH_PROTOCOL = 1,
    MAX_SUSPECT_RANGES = 8192,
};

struct watch_question {
    uint64_t protocol;
    uint64_t salt; /* of the catalog that the search has open */

    /* The tree as the search sees it. */
    uint64_t root_device;
    uint64_t root_inode;
    uint64_t mount_namespace;

    uint64_t output_inode; /* of a file that is to be suspect in any case, or 0 */
};

/* A watcher that cannot vouch for the catalog hangs up instead. Only the ranges in use are sent. */
struct watch_reply {
    uint64_t protocol;
    struct entry_range suspects[MAX_SUSPECT_RANGES];
};

struct watch_address {
    char text[64];
};

/* Where that user's watcher of the file or tree with this real path listens. */
struct watch_address watch_address(uid_t user, const char *path);

#endif
