/* A store: the folder that holds the sidecars for one folder of text.
 *
 * It is FOLDER/.idxgrep, or a subfolder of --index-dir. A sidecar is a catalog, KEY.idx, and the
 * segments that it lists, KEY.SERIAL.seg. No function here follows a link inside a store. */
#ifndef IDXGREP_SIDECAR_FORMAT_STORE_H
#define IDXGREP_SIDECAR_FORMAT_STORE_H

#include "sidecar/format/audience.h"
#include "walk/listing.h"

#include <limits.h>
#include <string.h>

#define STORE_NAME ".idxgrep"
#define TREE_KEY "@tree"

struct store_name {
    char text[NAME_MAX + 1];
};

/* The key of the sidecar of the file called `name`. No file's key is TREE_KEY. */
struct store_name key_of_file(const char *name);

/* A tree that not everyone may read in full has further catalogs, with less in them. */
enum catalog_view {
    VIEW_FULL,
    VIEW_GROUP,
    VIEW_PUBLIC,
    VIEW_COUNT
};

/* The views that a sidecar can have are those below this. */
static inline enum catalog_view views_of(const char *key)
{
    return strcmp(key, TREE_KEY) == 0 ? VIEW_COUNT : VIEW_FULL + 1;
}

struct store_name catalog_name(const char *key, enum catalog_view view);
struct store_name segment_name(const char *key, uint32_t serial);

/* The reverse of segment_name. False for any other name. */
bool parse_segment_name(const char *name, struct store_name *key, uint32_t *serial);

/* Whether a folder of this name is a store under some --index-dir. */
bool is_distant_store(const char *name);

/* In what follows, `folder` is absolute and free of links, and `index_dir` may be NULL. */

/* Open a store for looking things up. */
enum status store_open(const char *index_dir, const char *folder, int *store);

/* Open a store for changing, and lock it until it is closed. Makes it first if `create`.
 * If another process has the lock, calls on_wait, if given, and waits. */
enum status store_acquire(const char *index_dir, const char *folder, bool create,
                          void (*on_wait)(void *context), void *context, int *store);

/* Close an acquired store. Clears away what killed builds left, and the store if it is empty. */
void store_release(const char *index_dir, const char *folder, int *store);

enum status store_list(int store, struct listing *listing);

/* Open a regular file of a store for reading. */
enum status store_open_file(int store, const char *name, int *fd, struct stat *info);

#endif
