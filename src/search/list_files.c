#include "search/list_files.h"

#include "base/file.h"
#include "sidecar/read/stored_listing.h"

#include <fcntl.h>

/* A batch is enough work to dwarf its handling, and little enough to share out evenly. */
enum {
    BATCH_WEIGHT = 256,
    WEIGHT_OF_STAT = 1,
    WEIGHT_OF_READ = 8,

    /* To ask --index-dir about a folder takes its real path, at a cost of its depth squared. */
    DEEPEST_DISTANT_STORE = 64,
};

/* What is known of a folder that is being entered. */
struct folder {
    const struct stat *info; /* NULL if it is not suspect, and has not been looked at */
    bool follow;
    uint32_t number; /* in the lister's tree, or NO_ENTRY */
    struct entry entry;
    const struct listing *dot_names; /* once it is listed: for filter_enter */
};

void lister_init(struct lister *lister, const struct search_shared *shared)
{
    const struct search_request *request = lister->request = shared->request;
    lister->trees = (struct tree_context){request, .output = &shared->output};
    lister->walker.anchors.is_off = request->files.spares_descriptors;
    lister->walker.enters_loops = request->scan.rg.apply;
    lister->lookup.index_dir = request->index.dir;
    lister->wants_any_file = request->scan.rg.apply && request->files.operand_count == 0 &&
                             shows_only_matches(&request->scan);
}

/* Add an item for the walker's path. */
static enum status add_item(struct lister *lister, struct item *item, const char *tree)
{
    item->in_folder = lister->walker.levels.count > 0;
    lister->wants_any_file &= item->kind == ITEM_EVENT;
    TRY(batch_add_string(lister->batch, walker_path(&lister->walker), &item->path));
    TRY(batch_add_string(lister->batch, tree, &item->tree));
    return ARRAY_PUSH(&lister->batch->items, *item);
}

static enum status add_event(struct lister *lister, enum search_event_kind event,
                             enum status status, const char *tree)
{
    return add_item(lister, &(struct item){.kind = ITEM_EVENT, .event = event, .status = status},
                    tree);
}

static void leave_folder(struct lister *lister)
{
    while (lister->tree && lister->tree->depth == lister->walker.levels.count) {
        struct indexed_tree *outer = lister->tree->outer;
        tree_close(lister->tree, &lister->trees);
        lister->tree = outer;
    }
    walker_leave(&lister->walker);
}

/* Look for a tree's index that covers the folder, and use that until the folder is left. */
static enum status find_tree(struct lister *lister, struct folder *folder)
{
    struct coverage coverage;
    struct indexed_tree *tree = NULL;
    enum status why =
        lookup_folder(&lister->lookup, walker_path(&lister->walker), folder->info, &coverage);
    if (why == STATUS_OK)
        why = tree_open(&tree, &coverage, folder->info->st_uid, &lister->trees);
    folder->number = tree ? coverage.number : NO_ENTRY;
    if (tree) {
        folder->entry = coverage.entry;
        tree->depth = lister->walker.levels.count;
        tree->outer = lister->tree;
        lister->tree = tree;
    }
    if (why == STATUS_OK || why == STATUS_UNINDEXED)
        return STATUS_OK;
    return add_event(lister, SEARCH_INDEX_UNUSED, why, coverage.tree);
}

static bool is_listed(const struct folder *folder)
{
    return folder->number != NO_ENTRY && (folder->entry.flags & ENTRY_INDEXED);
}

static bool is_suspect(const struct lister *lister, const struct folder *folder)
{
    return !is_listed(folder) || entry_is_suspect(&lister->tree->suspects, folder->number);
}

static enum status read_folder(struct lister *lister, const struct folder *folder,
                               struct listing *listing)
{
    int fd;
    int flags = O_RDONLY | O_DIRECTORY | (folder->follow ? 0 : O_NOFOLLOW);
    enum status status = walker_open(&lister->walker, flags, &fd);
    if (status_is_shortage(status)) {
        lookup_release(&lister->lookup);
        status = walker_open(&lister->walker, flags, &fd);
    }
    TRY(status);
    if (is_listed(folder))
        suspects_check_access(&lister->tree->suspects, fd);
    status = listing_read(fd, listing);
    file_close(&fd);
    listing_pair(listing, &lister->stored);
    const struct index_options *index = &lister->request->index;
    if (index->dir && index->mode != INDEX_NEVER && folder->number == NO_ENTRY &&
        lister->walker.levels.count <= DEEPEST_DISTANT_STORE)
        listing->has_store = lookup_has_store(&lister->lookup, walker_path(&lister->walker));
    return status;
}

/* An index leaves out names that cannot show in the output, but a filter needs some of those. */
static enum status list_from_index(struct lister *lister, const struct folder *folder,
                                   struct listing *listing)
{
    struct catalog *catalog = lister->tree->catalog;
    TRY(tree_list(lister->tree, folder->number, &folder->entry, listing));
    if (lister->wants_any_file)
        TRY(listing_add_spares(listing, &lister->stored, catalog, folder->number, &folder->entry));
    return lister->request->files.filter
               ? listing_of_dot_names(&lister->stored, catalog, folder->number, &folder->entry)
               : STATUS_OK;
}

/* Use the stored names if the folder is fresh. */
static enum status list_folder(struct lister *lister, struct folder *folder)
{
    struct listing *listing = walker_listing(&lister->walker);
    listing_clear(&lister->stored);
    folder->dot_names = listing;
    if (!is_listed(folder))
        return read_folder(lister, folder, listing);
    const struct indexed_tree *tree = lister->tree;
    bool unchecked = !is_suspect(lister, folder);
    bool fresh = unchecked || freshness_of(&folder->entry, catalog_provenance(tree->catalog),
                                           folder->info, -1) == FRESH;
    enum status why = fresh ? list_from_index(lister, folder, listing)
                            : listing_from_catalog(&lister->stored, tree->catalog, folder->number,
                                                   &folder->entry, NULL, NULL);
    if (why != STATUS_OK) {
        listing_clear(&lister->stored);
        TRY(add_event(lister, SEARCH_INDEX_UNUSED, why, tree->root));
    }
    listing->is_unchecked = unchecked;
    if (fresh && why == STATUS_OK) {
        folder->dot_names = &lister->stored;
        return STATUS_OK;
    }
    TRY(read_folder(lister, folder, listing));
    if (!lister->wants_any_file)
        tree_prune(tree, &folder->entry, listing);
    return STATUS_OK;
}

static enum status enter_folder(struct lister *lister, struct folder folder)
{
    enum status status = walker_enter(&lister->walker, folder.info);
    if (status == (enum status)ELOOP)
        return add_event(lister, SEARCH_FOLDER_LOOP, STATUS_OK, NULL);
    TRY(status);
    /* An operand or a link can lead into any tree. Otherwise only a store on the way can. */
    bool may_look = lister->request->index.mode != INDEX_NEVER && !is_listed(&folder);
    if (may_look && folder.follow)
        TRY(find_tree(lister, &folder));
    status = list_folder(lister, &folder);
    if (status == STATUS_OK && may_look && !folder.follow &&
        walker_listing(&lister->walker)->has_store) {
        TRY(find_tree(lister, &folder));
        if (folder.number != NO_ENTRY)
            status = list_folder(lister, &folder);
    }
    struct filter *filter = lister->request->files.filter;
    if (status == STATUS_OK && filter)
        return filter_enter(filter, &lister->walker, folder.dot_names);
    if (status == STATUS_OK || status == STATUS_NO_MEMORY)
        return status;
    leave_folder(lister);
    return add_event(lister, SEARCH_FAILED, status, NULL);
}

/* STATUS_DECLINED if the name that the walk has come to in a folder is passed over. */
static enum status admit(struct lister *lister, const char *name, bool is_folder)
{
    const struct file_options *options = &lister->request->files;
    if (!globs_allow(options->globs, name, is_folder))
        return STATUS_DECLINED;
    return options->filter ? filter_admit(options->filter, &lister->walker, name, is_folder)
                           : STATUS_OK;
}

/* An operand, or what a link that is followed leads to. */
static enum status visit_target(struct lister *lister, const struct stat *found, bool is_operand)
{
    const struct file_options *options = &lister->request->files;
    struct walker *walker = &lister->walker;
    const char *path = walker_path(walker);
    struct stat info = *found;
    bool is_folder = S_ISDIR(info.st_mode);
    if (is_folder && options->folders == FOLDERS_RECURSE) {
        /* As in grep, a run of slashes at the end of an operand is printed as one. */
        while (!lister->request->scan.rg.apply && walker->path.count > 2 &&
               strcmp(path + walker->path.count - 2, "//") == 0)
            walker->path.items[--walker->path.count] = '\0';
        return enter_folder(lister, (struct folder){&info, .follow = true, .number = NO_ENTRY});
    }
    struct item item = {.kind = S_ISREG(info.st_mode) ? ITEM_FILE : ITEM_OTHER, .follow = true};
    if (item.kind == ITEM_OTHER &&
        (is_folder ? options->folders == FOLDERS_SKIP : options->devices == DEVICES_SKIP))
        return STATUS_OK;
    /* A lone operand is looked up straight away. For many, it pays to know that none need be. */
    bool alone = is_operand && lister->next_operand >= options->operand_count &&
                 lister->batch->items.count == 0;
    item.may_have_index = lister->request->index.mode != INDEX_NEVER && item.kind == ITEM_FILE &&
                          (alone || walker_stat(walker, false, &info) != STATUS_OK ||
                           S_ISLNK(info.st_mode) || lookup_may_find(&lister->lookup, path));
    return add_item(lister, &item, NULL);
}

static enum status visit_link(struct lister *lister, const char *name)
{
    struct stat info;
    enum status status = walker_stat(&lister->walker, true, &info);
    bool is_folder = status == STATUS_OK && S_ISDIR(info.st_mode);
    /* ripgrep complains of a link even if it would pass it over. */
    if (!lister->request->scan.rg.apply)
        TRY(admit(lister, name, is_folder));
    if (status != STATUS_OK)
        return add_event(lister, SEARCH_FAILED, status, NULL);
    if (lister->request->scan.rg.apply) {
        if (is_folder && walker_is_inside(&lister->walker, &info))
            return add_event(lister, SEARCH_FOLDER_LOOP, STATUS_OK, NULL);
        TRY(is_folder || S_ISREG(info.st_mode) ? admit(lister, name, is_folder) : STATUS_DECLINED);
    }
    return visit_target(lister, &info, false);
}

static enum status visit_named(struct lister *lister)
{
    struct walker *walker = &lister->walker;
    struct stat info;
    enum status status = walker_stat(walker, true, &info);
    if (status != STATUS_OK)
        return add_event(lister, SEARCH_FAILED, status, NULL);
    if (walker->path.count > 0 &&
        !globs_allow(lister->request->files.globs, walker_path(walker), S_ISDIR(info.st_mode)))
        return STATUS_DECLINED;
    return visit_target(lister, &info, true);
}

static enum status visit_operand(struct lister *lister)
{
    const struct file_options *options = &lister->request->files;
    const char *implied = options->folders == FOLDERS_RECURSE ? NULL : "-";
    const char *operand =
        options->operand_count ? options->operands[lister->next_operand] : implied;
    lister->next_operand++;
    TRY(walker_start(&lister->walker, operand ? operand : ""));
    if (operand && strcmp(operand, "-") == 0)
        return add_item(lister, &(struct item){.kind = ITEM_STDIN}, NULL);
    if (!operand || *operand)
        return visit_named(lister);
    TRY(add_event(lister, SEARCH_FAILED, STATUS_NOT_FOUND, NULL));
    struct batch *batch = lister->batch;
    return batch_add_string(batch, "", &batch->items.items[batch->items.count - 1].path);
}

static enum status visit_file(struct lister *lister, uint32_t number, size_t name_length)
{
    enum index_mode mode = lister->request->index.mode;
    const struct listing *listing = walker_listing(&lister->walker);
    struct item item = {
        .kind = ITEM_FILE,
        .folder_length = lister->walker.path.count - name_length,
        .may_be_gone = listing->is_unchecked,
        .may_have_index = mode == INDEX_ALWAYS || (mode == INDEX_AUTO && listing->has_store),
    };
    if (number != NO_ENTRY && lister->request->pattern)
        TRY(tree_plan_item(lister->tree, number, &item, lister->batch));
    return add_item(lister, &item, item.planned ? lister->tree->root : NULL);
}

static enum status visit_subfolder(struct lister *lister, uint32_t number)
{
    struct folder folder = {.number = number};
    if (number != NO_ENTRY &&
        catalog_entry(lister->tree->catalog, number, &folder.entry) != STATUS_OK)
        folder.number = NO_ENTRY;
    struct stat info;
    if (is_suspect(lister, &folder) || lister->request->files.follow_links) {
        enum status status = walker_stat(&lister->walker, false, &info);
        if (walker_listing(&lister->walker)->is_unchecked && status_is_absence(status))
            return STATUS_OK;
        if (status != STATUS_OK)
            return add_event(lister, SEARCH_FAILED, status, NULL);
        folder.info = &info;
    }
    return enter_folder(lister, folder);
}

static enum status visit_child(struct lister *lister)
{
    const struct file_options *options = &lister->request->files;
    struct child child;
    const char *name;
    enum status status = walker_next(&lister->walker, &child, &name);
    if (status == STATUS_END) {
        leave_folder(lister);
        return STATUS_OK;
    }
    TRY(status);
    if (child.is_spare && !lister->wants_any_file)
        return STATUS_DECLINED;
    if (child.kind == KIND_LINK)
        return options->follow_links ? visit_link(lister, name) : STATUS_DECLINED;
    TRY(admit(lister, name, child.kind == KIND_FOLDER));
    if (child.kind == KIND_FOLDER)
        return visit_subfolder(lister, child.number);
    if (child.kind == KIND_FILE)
        return visit_file(lister, child.number, strlen(name));
    return options->devices == DEVICES_READ
               ? add_item(lister, &(struct item){.kind = ITEM_OTHER}, NULL)
               : STATUS_OK;
}

/* Take one step, which may add items. STATUS_END if the walk is over. */
static enum status walk_on(struct lister *lister)
{
    enum status status = STATUS_END;
    if (lister->walker.levels.count > 0)
        status = visit_child(lister);
    else if (lister->next_operand < MAX(lister->request->files.operand_count, 1))
        status = visit_operand(lister);
    return status == STATUS_DECLINED ? STATUS_OK : status;
}

static enum status gather_and_sort(struct lister *lister)
{
    lister->batch = &lister->sorted.all;
    enum status status;
    while ((status = walk_on(lister)) == STATUS_OK)
        continue;
    return status == STATUS_END ? sorted_items_sort(&lister->sorted, &lister->request->files)
                                : status;
}

/* A file that has to be decoded may be any amount of work, so the first of those go out singly. */
static size_t full_weight(const struct scan_options *options, const struct batch *batch)
{
    size_t files = 1 + batch->number / (4 * (size_t)options->threads);
    return decodes_nothing(&options->decode) ? BATCH_WEIGHT
                                             : MIN(files * WEIGHT_OF_READ, BATCH_WEIGHT);
}

enum status lister_next(struct lister *lister, struct batch *batch)
{
    assert(batch->items.count == 0);
    bool is_sorted = needs_sorting(&lister->request->files);
    if (is_sorted && lister->next_operand == 0)
        TRY(gather_and_sort(lister));
    lister->batch = batch;
    size_t full = full_weight(&lister->request->scan, batch);
    for (size_t weight = 0, weighed = 0; weight < full;) {
        enum status status =
            is_sorted ? sorted_items_next(&lister->sorted, batch) : walk_on(lister);
        if (status == STATUS_END)
            break;
        TRY(status);
        for (; weighed < batch->items.count; weighed++) {
            const struct item *item = &batch->items.items[weighed];
            weight += item->planned && item->range_count == 0 ? WEIGHT_OF_STAT : WEIGHT_OF_READ;
        }
    }
    return batch->items.count > 0 ? STATUS_OK : STATUS_END;
}

void lister_finish(struct lister *lister, struct search_stats *stats)
{
    while (lister->walker.levels.count > 0)
        leave_folder(lister);
    tree_context_finish(&lister->trees, stats);
    stats->index_bytes += lookup_finish(&lister->lookup);
    listing_free(&lister->stored);
    sorted_items_free(&lister->sorted);
    walker_free(&lister->walker);
}
