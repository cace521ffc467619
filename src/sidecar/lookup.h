/* Finding the sidecar that covers a path: the file's own, or that of a tree above it. */
#ifndef IDXGREP_SIDECAR_LOOKUP_H
#define IDXGREP_SIDECAR_LOOKUP_H

#include "sidecar/read/catalog.h"

/* What a path's sidecar says of it. */
struct coverage {
    /* NULL if there is none, fresh or stale. It belongs to the lookup until the next call. */
    struct catalog *catalog;
    uint32_t number;
    struct entry entry;
    enum freshness freshness;
    /* The root of the tree concerned; NULL for a file's own sidecar, or none at all. */
    const char *tree;
};

/* Set `freshness` from the file that is open as `fd`. Fails unless the entry can serve for it,
 * under `decode` if that is not NULL. */
enum status coverage_check(struct coverage *coverage, const struct decode_options *decode, int fd,
                           const struct stat *info);

/* One thread's state. It remembers the stores above the last folder that it was asked about. */
struct lookup {
    const char *index_dir;                      /* or NULL */
    const struct decode_options *decode;        /* or NULL for whichever the index has */
    struct byte_array asked;                    /* the last folder, as it was spelled */
    char *folder;                               /* its real path; NULL if it has none */
    struct ARRAY_OF(struct found_store) stores; /* nearest first */
    struct catalog *own;
    uint64_t bytes_read; /* from catalogs that are closed */
};

/* Whether any store lies above the file at `path`, whose last component is not a link. */
bool lookup_may_find(struct lookup *lookup, const char *path);

/* Whether a folder has a store of its own. */
bool lookup_has_store(struct lookup *lookup, const char *path);

/* Find the best sidecar for the regular file that is open as `fd`. On success the entry is FRESH
 * or GROWN. Otherwise the status says why the file has to be scanned. */
enum status lookup_file(struct lookup *lookup, const char *path, int fd, const struct stat *info,
                        struct coverage *coverage);

/* Find the nearest tree that has an entry for the folder; the entry may be stale. On success the
 * caller owns coverage->catalog. */
enum status lookup_folder(struct lookup *lookup, const char *path, const struct stat *info,
                          struct coverage *coverage);

/* Close all that the lookup has open. It can still be used. */
void lookup_release(struct lookup *lookup);

/* Frees all that the lookup holds, and gives the number of index bytes that it read. */
uint64_t lookup_finish(struct lookup *lookup);

#endif
