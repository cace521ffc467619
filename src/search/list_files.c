#include "search/list_files.h"

#include "base/file.h"
#include "sidecar/fresh/older_entries.h"

#include <fcntl.h>

/* A batch is enough work to dwarf its handling, and little enough to share out evenly. */
enum {
    BATCH_WEIGHT = 256,
    WEIGHT_OF_STAT = 1,
    WEIGHT_OF_READ = 8,

    /* To ask --index-dir about a folder takes its real path, at a cost of its depth squared. */
    DEEPEST_DISTANT_STORE = 64,
};

/* A folder whose children are being handed out. */
struct walk_level {
    size_t path_length;
    dev_t device;
    ino_t inode;
    uint32_t above_in_bucket; /* as in deepest_in_bucket */
    struct children children;
    size_t next;
    bool unchecked;    /* the children come from a listing whose stamp was not looked at */
    struct tree *tree; /* that the children's entries belong to, or NULL */
    bool owns_tree;
};

/* What is known of a folder that is about to be entered. */
struct approach {
    const struct stat *info; /* NULL if it has not been looked at */
    bool follow;
    struct tree *tree; /* with the folder's entry in it, or NULL */
    uint32_t number;
    struct entry entry;
};

void walker_init(struct walker *walker, char *const *operands, size_t count,
                 const struct search_options *options, const struct pattern *pattern)
{
    *walker = (struct walker){.options = options,
                              .pattern = pattern,
                              .operands = operands,
                              .operand_count = count,
                              .implicit = count == 0,
                              .anchors.is_off = options->spares_descriptors,
                              .lookup.index_dir = options->index_dir};
}

/* The path is empty for the working folder when no operand named it, so that names start bare. */
static const char *path_to_open(const struct walker *walker)
{
    return walker->path.count ? path_text(&walker->path) : ".";
}

static enum status add_string(struct batch *batch, const char *string, size_t *start)
{
    *start = string ? batch->strings.count : SIZE_MAX;
    return string ? bytes_append(&batch->strings, string, strlen(string) + 1) : STATUS_OK;
}

/* Add an item for the walker's path. */
static enum status add_item(struct walker *walker, struct item *item, const char *tree)
{
    enum name_mode names = walker->options->names;
    item->show_name = names == NAMES_ALWAYS || (names == NAMES_IN_FOLDERS && walker->levels.count);
    TRY(add_string(walker->batch, path_to_open(walker), &item->path));
    TRY(add_string(walker->batch, tree, &item->tree));
    return ARRAY_PUSH(&walker->batch->items, *item);
}

static enum status add_event(struct walker *walker, enum search_event_kind event,
                             enum status status, const char *tree)
{
    return add_item(walker, &(struct item){.kind = ITEM_EVENT, .event = event, .status = status},
                    tree);
}

static void close_tree(struct walker *walker, struct tree *tree)
{
    walker->index_bytes += tree->catalog->in.bytes_read;
    catalog_close(tree->catalog);
    ARRAY_FREE(&tree->ranges);
    free(tree->root);
    free(tree);
}

static void leave_folder(struct walker *walker)
{
    struct walk_level *level = &walker->levels.items[--walker->levels.count];
    walker->deepest_in_bucket[level->inode % LEVEL_BUCKETS] = level->above_in_bucket;
    if (level->owns_tree)
        close_tree(walker, level->tree);
}

/* Find the candidates of all files below a folder. Gives what stopped it, or any lesser trouble. */
static enum status plan_tree(struct walker *walker, const struct coverage *coverage,
                             struct tree **planned)
{
    if (!walker->planner && (walker->planner = malloc(sizeof *walker->planner)))
        planner_init(walker->planner, walker->options, walker->pattern);
    struct tree *tree = calloc(1, sizeof *tree);
    if (!tree) {
        catalog_close(coverage->catalog);
        return STATUS_NO_MEMORY;
    }
    *tree = (struct tree){.catalog = coverage->catalog, .root = strdup(coverage->tree)};
    /* The other hiding facts leave a line among the candidates. */
    tree->noted_content =
        walker->options->noted_content & (CONTENT_COLOUR | ~(unsigned)CONTENT_HIDING);
    struct plan plan = plan_begin(tree->catalog, &coverage->entry);
    enum status status = walker->planner && tree->root
                             ? plan_more(walker->planner, &plan, UINT32_MAX, &tree->ranges)
                             : STATUS_NO_MEMORY;
    if (status != STATUS_OK) {
        close_tree(walker, tree);
        return status;
    }
    *planned = tree;
    return plan.trouble;
}

/* Look for a tree's index that covers the folder, and make it the level's own. */
static enum status find_tree(struct walker *walker, struct approach *folder,
                             struct walk_level *level)
{
    struct coverage coverage;
    enum status why = lookup_folder(&walker->lookup, path_to_open(walker), folder->info, &coverage);
    if (why == STATUS_OK)
        why = plan_tree(walker, &coverage, &folder->tree);
    if (folder->tree) {
        folder->number = coverage.number;
        folder->entry = coverage.entry;
        level->tree = folder->tree;
        level->owns_tree = true;
    }
    if (why == STATUS_OK || why == STATUS_UNINDEXED)
        return STATUS_OK;
    return add_event(walker, SEARCH_INDEX_UNUSED, why, coverage.tree);
}

static bool is_listed(const struct approach *folder)
{
    return folder->tree && (folder->entry.flags & ENTRY_INDEXED);
}

/* Whether files without a match leave no trace in the output. */
static bool reports_only_matches(const struct search_options *options)
{
    return !options->invert && options->report != REPORT_COUNT &&
           options->report != REPORT_FILES_WITHOUT && options->report != REPORT_OCCURRENCES;
}

static enum status read_folder(struct walker *walker, const struct approach *folder,
                               struct walk_level *level)
{
    int fd;
    int flags = O_RDONLY | O_DIRECTORY | (folder->follow ? 0 : O_NOFOLLOW);
    enum status status = anchors_open(&walker->anchors, path_to_open(walker), flags, &fd);
    if (status_is_shortage(status)) {
        lookup_release(&walker->lookup);
        status = anchors_open(&walker->anchors, path_to_open(walker), flags, &fd);
    }
    TRY(status);
    status = children_read(&level->children, fd, &walker->stored);
    file_close(&fd);
    const struct search_options *options = walker->options;
    if (options->index_dir && options->index != INDEX_NEVER && !folder->tree &&
        walker->levels.count <= DEEPEST_DISTANT_STORE)
        level->children.has_store = lookup_has_store(&walker->lookup, path_to_open(walker));
    return status;
}

/* Use the stored listing if the folder's stamp vouches for it, or the user does. */
static enum status list_folder(struct walker *walker, const struct approach *folder,
                               struct walk_level *level)
{
    const struct search_options *options = walker->options;
    walker->stored.list.count = 0;
    const struct tree *tree = folder->tree;
    if (!tree || !is_listed(folder))
        return read_folder(walker, folder, level);
    bool trusted = options->trust_index;
    bool fresh = trusted || (stamp_equal(folder->entry.stamp, stamp_of(folder->info)) &&
                             is_trusted(&tree->catalog->info, folder->info->st_uid));
    bool only_suspects =
        trusted && reports_only_matches(options) &&
        decode_options_equal(&tree->catalog->header.settings.decode, &options->decode) &&
        (decodes_nothing(&options->decode) || (folder->entry.content & CONTENT_ALL_KNOWN));
    enum status why = children_from_catalog(fresh ? &level->children : &walker->stored, tree,
                                            folder->number, &folder->entry, only_suspects);
    if (why != STATUS_OK) {
        walker->stored.list.count = 0;
        TRY(add_event(walker, SEARCH_INDEX_UNUSED, why, tree->root));
    }
    level->unchecked = trusted && why == STATUS_OK;
    return fresh && why == STATUS_OK ? STATUS_OK : read_folder(walker, folder, level);
}

static bool is_loop(const struct walker *walker, const struct stat *info)
{
    for (uint32_t depth = walker->deepest_in_bucket[info->st_ino % LEVEL_BUCKETS]; depth > 0;) {
        const struct walk_level *level = &walker->levels.items[depth - 1];
        if (level->inode == info->st_ino && level->device == info->st_dev)
            return true;
        depth = level->above_in_bucket;
    }
    return false;
}

static enum status enter_folder(struct walker *walker, struct approach folder)
{
    if (folder.info && is_loop(walker, folder.info))
        return add_event(walker, SEARCH_FOLDER_LOOP, STATUS_OK, NULL);
    TRY(ARRAY_RESERVE(&walker->levels, 1));
    struct walk_level *level = &walker->levels.items[walker->levels.count++];
    struct children buffers = {0};
    if (walker->levels.count <= walker->levels_made)
        buffers = level->children;
    walker->levels_made = MAX(walker->levels_made, walker->levels.count);
    *level = (struct walk_level){.path_length = walker->path.count,
                                 .device = folder.info ? folder.info->st_dev : 0,
                                 .inode = folder.info ? folder.info->st_ino : 0,
                                 .children = buffers,
                                 .tree = folder.tree};
    level->children.list.count = 0;
    uint32_t *deepest = &walker->deepest_in_bucket[level->inode % LEVEL_BUCKETS];
    level->above_in_bucket = *deepest;
    *deepest = (uint32_t)walker->levels.count;

    /* An operand or a link can lead into any tree. Otherwise only a store on the way can. */
    bool may_look = walker->options->index != INDEX_NEVER && !is_listed(&folder);
    if (may_look && folder.follow)
        TRY(find_tree(walker, &folder, level));
    enum status status = list_folder(walker, &folder, level);
    if (status == STATUS_OK && may_look && !folder.follow && level->children.has_store) {
        folder.tree = NULL;
        TRY(find_tree(walker, &folder, level));
        if (folder.tree)
            status = list_folder(walker, &folder, level);
    }
    if (status == STATUS_OK || status == STATUS_NO_MEMORY)
        return status;
    leave_folder(walker);
    return add_event(walker, SEARCH_FAILED, status, NULL);
}

/* An operand, or what a link that is followed leads to. */
static enum status visit_target(struct walker *walker, bool is_operand)
{
    const struct search_options *options = walker->options;
    const char *path = path_to_open(walker);
    struct stat info;
    enum status status = anchors_stat(&walker->anchors, path, true, &info);
    const char *name = is_operand ? path : path_base(path);
    bool is_folder = status == STATUS_OK && S_ISDIR(info.st_mode);
    if (walker->path.count > 0 && (status == STATUS_OK || !is_operand) &&
        !globs_allow(options->globs, name, is_folder))
        return STATUS_OK;
    if (status != STATUS_OK)
        return add_event(walker, SEARCH_FAILED, status, NULL);
    if (is_folder && options->folders == FOLDERS_RECURSE) {
        /* As in grep, a run of slashes at the end of an operand is printed as one. */
        while (walker->path.count > 2 && strcmp(path + walker->path.count - 2, "//") == 0)
            walker->path.items[--walker->path.count] = '\0';
        return enter_folder(walker, (struct approach){.info = &info, .follow = true});
    }
    struct item item = {.kind = S_ISREG(info.st_mode) ? ITEM_FILE : ITEM_OTHER, .follow = true};
    if (item.kind == ITEM_OTHER &&
        (is_folder ? options->folders == FOLDERS_SKIP : options->devices == DEVICES_SKIP))
        return STATUS_OK;
    /* A lone operand is looked up straight away. For many, it pays to know that none need be. */
    bool alone = is_operand && walker->operand_count == 0 && walker->batch->items.count == 0;
    item.may_have_index =
        options->index != INDEX_NEVER && item.kind == ITEM_FILE &&
        (alone || anchors_stat(&walker->anchors, path, false, &info) != STATUS_OK ||
         S_ISLNK(info.st_mode) || lookup_may_find(&walker->lookup, path));
    return add_item(walker, &item, NULL);
}

static enum status visit_operand(struct walker *walker)
{
    const char *operand = walker->options->folders == FOLDERS_RECURSE ? NULL : "-";
    if (!walker->implicit) {
        operand = *walker->operands++;
        walker->operand_count--;
    }
    walker->implicit = false;
    anchors_cut(&walker->anchors, 0);
    TRY(path_extend(&walker->path, 0, operand ? operand : ""));
    if (operand && strcmp(operand, "-") == 0)
        return add_item(walker, &(struct item){.kind = ITEM_STDIN}, NULL);
    if (!operand || *operand)
        return visit_target(walker, true);
    TRY(add_event(walker, SEARCH_FAILED, STATUS_NOT_FOUND, NULL));
    struct batch *batch = walker->batch;
    return add_string(batch, "", &batch->items.items[batch->items.count - 1].path);
}

static enum status visit_file(struct walker *walker, const struct walk_level *level,
                              const struct child *child, size_t name_length)
{
    enum index_mode mode = walker->options->index;
    struct item item = {
        .kind = ITEM_FILE,
        .folder_length = walker->path.count - name_length,
        .may_be_gone = level->unchecked,
        .may_have_index = mode == INDEX_ALWAYS || (mode == INDEX_AUTO && level->children.has_store),
        .planned = child->number != NO_ENTRY && (child->entry.flags & ENTRY_INDEXED),
    };
    const struct tree *tree = level->tree;
    if (item.planned && !same_text(&tree->catalog->header.settings.decode, child->entry.content,
                                   &walker->options->decode)) {
        item.planned = false;
        item.may_have_index = true;
    }
    if (!item.planned)
        return add_item(walker, &item, NULL);
    item.needs_look = entry_needs_look(&child->entry, &walker->options->decode);
    item.append_only = tree->catalog->header.settings.append_only;
    item.index_owner = tree->catalog->info.st_uid;
    item.entry = child->entry;
    item.first_range = walker->batch->ranges.count;
    for (size_t i = tree_first_range(tree, child->number);
         i < tree->ranges.count && tree->ranges.items[i].entry == child->number;
         i++, item.range_count++)
        TRY(ARRAY_PUSH(&walker->batch->ranges, tree->ranges.items[i]));
    return add_item(walker, &item, tree->root);
}

static enum status visit_subfolder(struct walker *walker, const struct walk_level *level,
                                   const struct child *child)
{
    struct approach folder = {.tree = child->number != NO_ENTRY ? level->tree : NULL,
                              .number = child->number,
                              .entry = child->entry};
    struct stat info;
    if (!walker->options->trust_index || !is_listed(&folder) || walker->options->follow_links) {
        enum status status = anchors_stat(&walker->anchors, path_to_open(walker), false, &info);
        if (level->unchecked && status_is_absence(status))
            return STATUS_OK;
        if (status != STATUS_OK)
            return add_event(walker, SEARCH_FAILED, status, NULL);
        folder.info = &info;
    }
    return enter_folder(walker, folder);
}

static enum status visit_child(struct walker *walker)
{
    const struct search_options *options = walker->options;
    struct walk_level *level = &walker->levels.items[walker->levels.count - 1];
    if (level->next == level->children.list.count) {
        leave_folder(walker);
        return STATUS_OK;
    }
    const struct child *child = &level->children.list.items[level->next++];
    const char *name = child_name(&level->children, child);
    anchors_cut(&walker->anchors, level->path_length);
    TRY(path_extend(&walker->path, level->path_length, name));
    if (child->kind == KIND_LINK)
        return options->follow_links ? visit_target(walker, false) : STATUS_OK;
    if (!globs_allow(options->globs, name, child->kind == KIND_FOLDER))
        return STATUS_OK;
    if (child->kind == KIND_FOLDER)
        return visit_subfolder(walker, level, child);
    if (child->kind == KIND_FILE)
        return visit_file(walker, level, child, strlen(name));
    return options->devices == DEVICES_READ
               ? add_item(walker, &(struct item){.kind = ITEM_OTHER}, NULL)
               : STATUS_OK;
}

/* A file that has to be decoded may be any amount of work, so the first of those go out singly. */
static size_t full_weight(const struct walker *walker, const struct batch *batch)
{
    const struct search_options *options = walker->options;
    size_t files = 1 + batch->number / (4 * (size_t)options->threads);
    return decodes_nothing(&options->decode) ? BATCH_WEIGHT
                                             : MIN(files * WEIGHT_OF_READ, BATCH_WEIGHT);
}

enum status walker_next(struct walker *walker, struct batch *batch)
{
    walker->batch = batch;
    for (size_t weight = 0, weighed = 0, full = full_weight(walker, batch); weight < full;) {
        if (walker->levels.count > 0)
            TRY(visit_child(walker));
        else if (walker->operand_count > 0 || walker->implicit)
            TRY(visit_operand(walker));
        else
            break;
        for (; weighed < batch->items.count; weighed++) {
            const struct item *item = &batch->items.items[weighed];
            weight += item->planned && item->range_count == 0 ? WEIGHT_OF_STAT : WEIGHT_OF_READ;
        }
    }
    return batch->items.count > 0 ? STATUS_OK : STATUS_END;
}

void walker_finish(struct walker *walker, struct search_stats *stats)
{
    while (walker->levels.count > 0)
        leave_folder(walker);
    for (size_t i = 0; i < walker->levels_made; i++)
        children_free(&walker->levels.items[i].children);
    if (walker->planner)
        planner_finish(walker->planner, stats);
    stats->index_bytes += walker->index_bytes + lookup_finish(&walker->lookup);
    free(walker->planner);
    children_free(&walker->stored);
    ARRAY_FREE(&walker->levels);
    ARRAY_FREE(&walker->path);
    anchors_free(&walker->anchors);
}
