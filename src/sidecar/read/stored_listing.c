#include "sidecar/read/stored_listing.h"

/* Up to the first name that starts with a byte above `last_initial`. */
static enum status list_children(struct listing *listing, struct catalog *catalog, uint32_t number,
                                 const struct entry *folder, entry_finder *next_wanted,
                                 const void *context, uint8_t last_initial)
{
    listing_clear(listing);
    listing->has_store = folder->flags & ENTRY_HAS_STORE;
    struct entry entry;
    for (uint32_t low = number + 1; low < folder->end; low = entry.end) {
        uint32_t wanted = next_wanted ? next_wanted(context, low) : low;
        if (wanted >= folder->end)
            break;
        uint32_t child = wanted;
        TRY(catalog_child_above(catalog, number, low, &child, &entry));
        if (entry.end <= wanted)
            continue;
        struct store_name name;
        TRY(catalog_entry_name(catalog, &entry, &name));
        if ((uint8_t)name.text[0] > last_initial)
            break;
        TRY(listing_add(listing, name.text, entry.kind, child));
    }
    return STATUS_OK;
}

enum status listing_from_catalog(struct listing *listing, struct catalog *catalog, uint32_t number,
                                 const struct entry *folder, entry_finder *next_wanted,
                                 const void *context)
{
    return list_children(listing, catalog, number, folder, next_wanted, context, UINT8_MAX);
}

enum status listing_of_dot_names(struct listing *listing, struct catalog *catalog, uint32_t number,
                                 const struct entry *folder)
{
    return list_children(listing, catalog, number, folder, NULL, NULL, '.');
}

enum status listing_add_spares(struct listing *listing, struct listing *scratch,
                               struct catalog *catalog, uint32_t number, const struct entry *folder)
{
    struct listing kept = *listing;
    *listing = *scratch;
    *scratch = kept;
    TRY(listing_from_catalog(listing, catalog, number, folder, NULL, NULL));
    for (size_t i = 0, next = 0; i < listing->children.count; i++) {
        struct child *child = &listing->children.items[i];
        child->is_spare =
            next == kept.children.count || kept.children.items[next].number != child->number;
        next += !child->is_spare;
    }
    return STATUS_OK;
}

/* Both are in byte order, so one pass over each pairs them. */
void listing_pair(struct listing *listing, const struct listing *stored)
{
    size_t kept = 0;
    for (size_t i = 0, next = 0; i < listing->children.count; i++) {
        const char *name = listing_name(listing, i);
        struct child child = listing->children.items[i];
        if (child.kind == KIND_FOLDER && strcmp(name, STORE_NAME) == 0) {
            listing->has_store = true;
            continue;
        }
        int order = 1;
        while (next < stored->children.count &&
               (order = strcmp(listing_name(stored, next), name)) < 0)
            next++;
        if (order == 0 && stored->children.items[next].kind == child.kind)
            child.number = stored->children.items[next].number;
        listing->children.items[kept++] = child;
    }
    listing->children.count = kept;
}
