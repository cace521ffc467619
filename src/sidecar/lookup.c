#include "sidecar/lookup.h"

#include "base/file.h"
#include "sidecar/fresh/older_entries.h"

#include <limits.h>

struct found_store {
    int fd;
    char *root;           /* the folder that it serves */
    struct catalog *tree; /* once it has been opened */
};

static void drop_catalog(struct lookup *lookup, struct catalog **catalog)
{
    if (*catalog)
        lookup->bytes_read += (*catalog)->in.bytes_read;
    catalog_close(*catalog);
    *catalog = NULL;
}

static void forget_folder(struct lookup *lookup)
{
    while (lookup->stores.count > 0) {
        struct found_store *store = &lookup->stores.items[--lookup->stores.count];
        drop_catalog(lookup, &store->tree);
        file_close(&store->fd);
        free(store->root);
    }
    free(lookup->folder);
    lookup->folder = NULL;
    lookup->asked.count = 0;
}

static enum status probe(struct lookup *lookup, size_t length)
{
    TRY(ARRAY_RESERVE(&lookup->stores, 1));
    char *root = strndup(lookup->folder, length);
    int fd;
    if (!root)
        return STATUS_NO_MEMORY;
    if (store_open(lookup->index_dir, root, &fd) == STATUS_OK)
        lookup->stores.items[lookup->stores.count++] = (struct found_store){fd, root, NULL};
    else
        free(root);
    return STATUS_OK;
}

/* Find the stores at and above the folder that the first `length` bytes of `path` name. */
static enum status move_to(struct lookup *lookup, const char *path, size_t length)
{
    if (length == 0)
        length = strlen(path = ".");
    if (lookup->asked.count == length + 1 && memcmp(lookup->asked.items, path, length) == 0)
        return STATUS_OK;
    forget_folder(lookup);
    TRY(bytes_append(&lookup->asked, path, length));
    TRY(ARRAY_PUSH(&lookup->asked, 0));
    lookup->folder = length < PATH_MAX ? realpath(path_text(&lookup->asked), NULL) : NULL;
    for (length = lookup->folder ? strlen(lookup->folder) : 0; length > 0;
         length = path_parent_length(lookup->folder, length))
        TRY(probe(lookup, length));
    return STATUS_OK;
}

static enum status move_beside(struct lookup *lookup, const char *file)
{
    return move_to(lookup, file, (size_t)(path_base(file) - file));
}

bool lookup_may_find(struct lookup *lookup, const char *path)
{
    return move_beside(lookup, path) != STATUS_OK || lookup->stores.count > 0;
}

static bool is_store_here(const struct lookup *lookup)
{
    return lookup->stores.count > 0 && strcmp(lookup->stores.items[0].root, lookup->folder) == 0;
}

bool lookup_has_store(struct lookup *lookup, const char *path)
{
    return move_to(lookup, path, strlen(path)) == STATUS_OK && is_store_here(lookup);
}

/* Find `name`, in the lookup's folder, in the store's tree. An empty name is the folder itself. */
static enum status find_in_tree(struct lookup *lookup, struct found_store *store, const char *name,
                                const struct stat *info, struct coverage *coverage)
{
    *coverage = (struct coverage){.tree = store->root};
    if (!store->tree)
        TRY(catalog_open(store->fd, TREE_KEY, info->st_uid, &store->tree));
    if (!is_trusted(store->tree->info.st_uid, info->st_uid))
        return STATUS_UNTRUSTED;
    struct byte_array path = {0};
    enum status status = path_extend(&path, 0, lookup->folder + strlen(store->root));
    if (status == STATUS_OK)
        status = path_extend(&path, path.count, name);
    if (status == STATUS_OK)
        status = catalog_find(store->tree, path_text(&path), &coverage->number, &coverage->entry);
    ARRAY_FREE(&path);
    coverage->catalog = store->tree;
    return status;
}

static enum status find_own(struct lookup *lookup, const char *name, const struct stat *info,
                            struct coverage *coverage)
{
    *coverage = (struct coverage){0};
    if (!is_store_here(lookup))
        return STATUS_UNINDEXED;
    TRY(catalog_open(lookup->stores.items[0].fd, key_of_file(name).text, info->st_uid,
                     &lookup->own));
    coverage->catalog = lookup->own;
    return catalog_entry(lookup->own, 0, &coverage->entry);
}

enum status coverage_check(struct coverage *coverage, const struct decode_options *decode, int fd,
                           const struct stat *info)
{
    const struct entry *entry = &coverage->entry;
    if (entry->kind != KIND_FILE || !(entry->flags & ENTRY_INDEXED))
        return STATUS_UNINDEXED;
    if (decode && !same_text(&coverage->catalog->header.settings.decode, entry->content, decode))
        return decodes_nothing(decode) ? STATUS_UNINDEXED : STATUS_OTHER_DECODING;
    coverage->freshness = freshness_of(entry, catalog_provenance(coverage->catalog), info, fd);
    return status_of_freshness(coverage->freshness);
}

static enum status check_earlier_text(const struct coverage *coverage,
                                      const struct decode_options *decode, int fd, const char *name)
{
    const struct entry *entry = &coverage->entry;
    return decode && fd >= 0 && entry_needs_look(entry, decode) &&
                   !(packing_is_recorded(entry, decode, fd, name) &&
                     conversion_was_clean(coverage->catalog, entry))
               ? STATUS_OTHER_DECODING
               : STATUS_OK;
}

static enum status find_best(struct lookup *lookup, const char *path, int fd,
                             const struct stat *info, struct coverage *coverage)
{
    TRY(move_beside(lookup, path));
    const char *name = path_base(path);
    enum status why = STATUS_UNINDEXED;
    /* The file's own sidecar comes first, and then the tree of each store. */
    for (size_t i = 0; i <= lookup->stores.count && why != STATUS_OK; i++) {
        struct coverage found;
        enum status status =
            i == 0 ? find_own(lookup, name, info, &found)
                   : find_in_tree(lookup, &lookup->stores.items[i - 1], name, info, &found);
        if (status == STATUS_OK)
            status = coverage_check(&found, lookup->decode, fd, info);
        if (status == STATUS_OK)
            status = check_earlier_text(&found, lookup->decode, fd, name);
        if (status == STATUS_OK || (why == STATUS_UNINDEXED && status != STATUS_UNINDEXED)) {
            why = status;
            *coverage = found;
        }
    }
    return why;
}

enum status lookup_file(struct lookup *lookup, const char *path, int fd, const struct stat *info,
                        struct coverage *coverage)
{
    *coverage = (struct coverage){0};
    drop_catalog(lookup, &lookup->own);
    struct stat named;
    char *target = lstat(path, &named) == 0 && S_ISLNK(named.st_mode) ? realpath(path, NULL) : NULL;
    /* The index went by the target's name, and a scan goes by the link's. */
    bool is_named_alike = !target || !lookup->decode || !lookup->decode->decompress ||
                          content_of_name(target) == content_of_name(path);
    enum status status = is_named_alike
                             ? find_best(lookup, target ? target : path, fd, info, coverage)
                             : STATUS_UNINDEXED;
    free(target);
    if (status != STATUS_OK && status != STATUS_STALE)
        coverage->catalog = NULL;
    return status;
}

enum status lookup_folder(struct lookup *lookup, const char *path, const struct stat *info,
                          struct coverage *coverage)
{
    *coverage = (struct coverage){0};
    TRY(move_to(lookup, path, strlen(path)));
    for (size_t i = 0; i < lookup->stores.count; i++) {
        struct found_store *store = &lookup->stores.items[i];
        enum status status = find_in_tree(lookup, store, "", info, coverage);
        if (status == STATUS_OK && coverage->entry.kind == KIND_FOLDER) {
            store->tree = NULL;
            return STATUS_OK;
        }
        coverage->catalog = NULL;
        if (status != STATUS_OK && status != STATUS_UNINDEXED)
            return status;
    }
    *coverage = (struct coverage){0};
    return STATUS_UNINDEXED;
}

void lookup_release(struct lookup *lookup)
{
    forget_folder(lookup);
    drop_catalog(lookup, &lookup->own);
}

uint64_t lookup_finish(struct lookup *lookup)
{
    lookup_release(lookup);
    ARRAY_FREE(&lookup->asked);
    ARRAY_FREE(&lookup->stores);
    return lookup->bytes_read;
}
