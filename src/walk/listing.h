/* Folder listings and path names. */
#ifndef IDXGREP_WALK_LISTING_H
#define IDXGREP_WALK_LISTING_H

#include "base/array.h"

#include <sys/types.h>

/* These values are in the catalog's format. */
enum file_kind {
    KIND_FILE = 1,
    KIND_FOLDER = 2,
    KIND_LINK = 3,
    KIND_SPECIAL = 4, /* a device, FIFO or socket */
};

enum file_kind kind_of_mode(mode_t mode);

#define NO_ENTRY UINT32_MAX

struct child {
    uint32_t name; /* where it starts in `names` */
    enum file_kind kind;
    uint32_t number; /* of its entry in an index, or NO_ENTRY */
    bool is_spare;   /* the index rules out all that it holds */
};

/* A zeroed listing is empty and valid. */
struct listing {
    struct ARRAY_OF(struct child) children; /* in byte order of name */
    struct byte_array names;
    int folder;        /* while it is being read */
    bool was_removed;  /* the folder went while it was read, and some names may be missing */
    bool has_store;    /* the folder has indexes of its own, whose folder is not listed */
    bool is_unchecked; /* the names are an index's, and the folder was not looked at */
};

/* Replace *listing with the names in the open folder, less "." and "..". */
enum status listing_read(int folder, struct listing *listing);

enum status listing_add(struct listing *listing, const char *name, enum file_kind kind,
                        uint32_t number);

/* Empty it, and keep its buffers. */
void listing_clear(struct listing *listing);
void listing_free(struct listing *listing);

static inline const char *listing_name(const struct listing *listing, size_t i)
{
    return (const char *)listing->names.items + listing->children.items[i].name;
}

/* A path is a byte_array whose `count` bytes are followed by a NUL. */

/* Cut the path to `keep` bytes and add `name`, with a slash between unless there is one already
 * or nothing is kept. */
enum status path_extend(struct byte_array *path, size_t keep, const char *name);

static inline const char *path_text(const struct byte_array *path)
{
    return (const char *)path->items;
}

/* What follows the last slash. */
const char *path_base(const char *path);

/* The length of the parent of the first `length` bytes of an absolute path; 0 for the root. */
size_t path_parent_length(const char *path, size_t length);

#endif
