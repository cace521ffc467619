/* How well a file, or each file of a tree, is served by its index. */
#ifndef IDXGREP_SIDECAR_CHECK_INSPECT_H
#define IDXGREP_SIDECAR_CHECK_INSPECT_H

#include "sidecar/read/catalog.h"
#include "walk/filter/filter_options.h"
#include "walk/globs.h"

enum file_state {
    STATE_FRESH,
    STATE_GROWN,
    STATE_STALE, /* it has an index that is of no use */
    STATE_UNINDEXED,
    STATE_DELETED, /* a tree's index lists it, and it is gone */
    STATE_UNREADABLE,
    STATE_COUNT,
};

struct file_standing {
    const char *path;
    enum file_state state;
    enum status why;      /* unless it is fresh, grown or deleted */
    bool excluded;        /* the build's globs or ignore rules left it out */
    struct stamp indexed; /* if it is grown, or STATUS_STALE */
    struct stamp now;
};

struct type_tally {
    uint64_t segments;
    uint64_t text_bytes; /* n, dead text included */
    uint64_t measure;    /* r or z */
    uint64_t index_bytes;
};

struct inspection {
    const char *index_dir;
    const struct globs *globs;                 /* which files to look at */
    const struct filter_options *ignore_rules; /* likewise, if the tree was indexed with them */
    bool gitignore;                            /* heed them even if it was not */
    unsigned threads;
    bool verify; /* read all of the index and the text, and do not go by stamps alone */
    void (*notify)(void *context, const struct file_standing *standing);
    void *context;
};

enum {
    MAX_INDEX_TYPES = 16
};

struct inspection_result {
    bool is_tree;
    enum status tree_status; /* of the index of the tree itself */
    uint64_t files[STATE_COUNT];
    uint64_t catalog_bytes;
    struct type_tally types[MAX_INDEX_TYPES]; /* as in index_types: the segments in use */
};

/* Notifies of each file, in the order of a walk. Fails only if `path` cannot be looked at. */
enum status inspect(const char *path, const struct inspection *inspection,
                    struct inspection_result *result);

#endif
