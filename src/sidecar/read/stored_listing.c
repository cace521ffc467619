#include "sidecar/read/stored_listing.h"

size_t tree_first_range(const struct tree *tree, uint32_t number)
{
    size_t low = 0;
    for (size_t high = tree->ranges.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (tree->ranges.items[middle].entry < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_suspect(const struct tree *tree, const struct child *child)
{
    if (!(child->entry.flags & ENTRY_INDEXED) || (child->entry.flags & ENTRY_HAS_LOOSE) ||
        (child->entry.content & tree->noted_content))
        return true;
    size_t first = tree_first_range(tree, child->number);
    return first < tree->ranges.count && tree->ranges.items[first].entry < child->entry.end;
}

static enum status add_child(struct children *children, struct child *child, const char *name)
{
    child->name = (uint32_t)children->names.count;
    TRY(bytes_append(&children->names, name, strlen(name) + 1));
    return ARRAY_PUSH(&children->list, *child);
}

enum status children_from_catalog(struct children *children, const struct tree *tree,
                                  uint32_t number, const struct entry *folder, bool only_suspects)
{
    children->list.count = children->names.count = 0;
    children->has_store = folder->flags & ENTRY_HAS_STORE;
    for (struct child child = {.number = number + 1}; child.number < folder->end;
         child.number = child.entry.end) {
        TRY(catalog_entry(tree->catalog, child.number, &child.entry));
        if (child.entry.parent != number)
            return page_damaged(&tree->catalog->in);
        if (only_suspects && !is_suspect(tree, &child))
            continue;
        struct store_name name;
        TRY(catalog_entry_name(tree->catalog, &child.entry, &name));
        child.kind = child.entry.kind;
        TRY(add_child(children, &child, name.text));
    }
    return STATUS_OK;
}

static enum status pair_up(struct children *children, const struct listing *listing,
                           const struct children *stored)
{
    size_t next = 0;
    for (size_t i = 0; i < listing->names.count; i++) {
        const char *name = listing_name(listing, i);
        struct child child = {.kind = listing_kind(listing, i), .number = NO_ENTRY};
        if (child.kind == KIND_FOLDER && strcmp(name, STORE_NAME) == 0) {
            children->has_store = true;
            continue;
        }
        int order = 1;
        while (next < stored->list.count &&
               (order = strcmp(child_name(stored, &stored->list.items[next]), name)) < 0)
            next++;
        if (order == 0 && stored->list.items[next].kind == child.kind)
            child = stored->list.items[next];
        TRY(add_child(children, &child, name));
    }
    return STATUS_OK;
}

enum status children_read(struct children *children, int folder, const struct children *stored)
{
    children->list.count = children->names.count = 0;
    children->has_store = false;
    struct listing listing = {0};
    enum status status = listing_read(folder, &listing);
    if (status == STATUS_OK)
        status = pair_up(children, &listing, stored);
    listing_free(&listing);
    return status;
}

void children_free(struct children *children)
{
    ARRAY_FREE(&children->list);
    ARRAY_FREE(&children->names);
}
