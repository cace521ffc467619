#include "sidecar/remove.h"

#include "sidecar/build/spec.h"

#include <unistd.h>

/* Like target_locate, for a file that no longer exists. */
static enum status locate_deleted(struct target *target, const char *path)
{
    const char *name = path_base(path);
    char *spelled = name == path ? strdup(".") : strndup(path, (size_t)(name - path));
    target->folder = spelled ? realpath(spelled, NULL) : NULL;
    enum status status = target->folder ? STATUS_OK : status_from_errno();
    free(spelled);
    target->key = key_of_file(name);
    return status;
}

static bool is_catalog_of(const struct target *target, const char *name)
{
    const char *suffix = strrchr(name, '.');
    return target->is_tree ? suffix && strcmp(suffix, ".idx") == 0
                           : strcmp(name, catalog_name(target->key.text, VIEW_FULL).text) == 0;
}

static bool is_segment_of(const struct target *target, const char *name)
{
    struct store_name key;
    uint32_t serial;
    return parse_segment_name(name, &key, &serial) &&
           (target->is_tree || strcmp(key.text, target->key.text) == 0);
}

static enum status remove_files(int store, const struct target *target,
                                const struct listing *listing)
{
    /* Catalogs go first, so that no search finds one without its segments. */
    static bool (*const kinds[])(const struct target *, const char *) = {is_catalog_of,
                                                                         is_segment_of};
    enum status status = STATUS_UNINDEXED;
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        for (size_t i = 0; i < listing->children.count; i++) {
            const char *name = listing_name(listing, i);
            if (listing->children.items[i].kind == KIND_FOLDER || !kinds[kind](target, name))
                continue;
            if (unlinkat(store, name, 0) != 0)
                return status_from_errno();
            status = STATUS_OK;
        }
    }
    return status;
}

static enum status remove_located(const struct target *target, const char *index_dir)
{
    int store;
    enum status status = store_acquire(index_dir, target->folder, false, NULL, NULL, &store);
    if (status != STATUS_OK)
        return status == STATUS_NOT_FOUND ? STATUS_UNINDEXED : status;
    struct listing listing = {0};
    status = store_list(store, &listing);
    if (status == STATUS_OK)
        status = remove_files(store, target, &listing);
    listing_free(&listing);
    store_release(index_dir, target->folder, &store);
    return status;
}

enum status remove_index(const char *path, const char *index_dir)
{
    struct target target = {0};
    enum status status = target_locate(&target, path);
    bool deleted = status == STATUS_NOT_FOUND;
    if (deleted)
        status = locate_deleted(&target, path);
    if (status == STATUS_OK)
        status = remove_located(&target, index_dir);
    /* What is gone may have been a tree, whose store lives on under --index-dir. */
    struct byte_array root = {0};
    if (deleted && status == STATUS_UNINDEXED &&
        path_extend(&root, 0, target.folder) == STATUS_OK &&
        path_extend(&root, root.count, path_base(path)) == STATUS_OK)
        status = remove_located(&(struct target){.folder = (char *)root.items, .is_tree = true},
                                index_dir);
    ARRAY_FREE(&root);
    target_free(&target);
    return deleted && status == STATUS_UNINDEXED ? STATUS_NOT_FOUND : status;
}
