/* The names in one folder, each with what a tree's index recorded of it. */
#ifndef IDXGREP_SIDECAR_READ_STORED_LISTING_H
#define IDXGREP_SIDECAR_READ_STORED_LISTING_H

#include "search/range.h"
#include "sidecar/read/catalog.h"

/* The part of an indexed tree that is being searched. */
struct tree {
    struct catalog *catalog;
    char *root;
    unsigned noted_content; /* files with these are visited even if they have no candidates */
    struct ranges ranges;   /* the candidates of all its files */
};

/* The first of the tree's ranges that belongs to entry `number` or a later one. */
size_t tree_first_range(const struct tree *tree, uint32_t number);

struct child {
    uint32_t name; /* where it starts in `names` */
    enum file_kind kind;
    uint32_t number; /* in the tree's catalog, or NO_ENTRY */
    struct entry entry;
};

struct children {
    struct ARRAY_OF(struct child) list; /* in byte order of name */
    struct byte_array names;
    bool has_store;
};

static inline const char *child_name(const struct children *children, const struct child *child)
{
    return (const char *)children->names.items + child->name;
}

/* Take the names from the catalog's entry for the folder. With `only_suspects`, leave out those
 * where the index, if it is fresh, rules out any match. */
enum status children_from_catalog(struct children *children, const struct tree *tree,
                                  uint32_t number, const struct entry *folder, bool only_suspects);

/* Take the names from the open folder. Those that *recalled has too inherit their entries. */
enum status children_read(struct children *children, int folder, const struct children *stored);

void children_free(struct children *children);

#endif
