#include "sidecar/build/survey/survey.h"

#include "base/file.h"
#include "base/threads.h"
#include "sidecar/build/survey/examine.h"
#include "sidecar/read/stored_listing.h"
#include "walk/filter/filter.h"

#include <fcntl.h>

enum {
    BATCH = 256, /* entries that a thread takes at a time */
    MAX_SURVEYORS = 16,
};

/* An entry of the old catalog, if `number` is not NO_ENTRY. */
struct old_entry {
    uint32_t number;
    struct entry entry;
};

/* The listing of a tree, which one thread does. */
struct descent {
    const struct spec *spec;
    struct inventory *inventory;
    struct walker walker;
    uint32_t folder; /* the entry of the deepest one */
    struct listing stored;
    struct examiner examiner;
    struct filter *filter; /* or NULL */
};

/* Whether the old catalog says of a file what this build would. */
static bool surveys_alike(const struct examiner *examiner)
{
    const struct settings *old = &examiner->old->header.settings;
    return old->append_only == examiner->settings->append_only &&
           decode_options_equal(&old->decode, &examiner->settings->decode);
}

/* STATUS_DECLINED if the build leaves out what the walker stands at. */
static enum status admit(struct descent *descent, const char *name, bool is_folder)
{
    if (descent->folder == NO_ENTRY)
        return STATUS_OK;
    if (!globs_allow(&descent->spec->globs, name, is_folder) ||
        (is_folder && is_distant_store(name)))
        return STATUS_DECLINED;
    return descent->filter ? filter_admit(descent->filter, &descent->walker, name, is_folder)
                           : STATUS_OK;
}

/* Until it is examined, an entry has what the old one of its name had. */
static enum status add_entry(struct descent *descent, const char *name, enum file_kind kind,
                             const struct old_entry *old)
{
    struct inventory *inventory = descent->inventory;
    uint32_t parent = descent->folder;
    size_t length = strlen(name);
    if (inventory->entries.count >= NO_ENTRY - 1 || inventory->names.count + length >= UINT32_MAX)
        return (enum status)EOVERFLOW;
    enum status admission = admit(descent, name, kind == KIND_FOLDER);
    bool allowed = admission != STATUS_DECLINED;
    if (allowed)
        TRY(admission);
    struct inventory_entry added = {
        .entry = {.name_offset = (uint32_t)inventory->names.count,
                  .name_length = (uint16_t)length,
                  .kind = kind,
                  .flags = allowed ? 0 : ENTRY_EXCLUDED,
                  .parent = parent,
                  .end = (uint32_t)inventory->entries.count + 1},
        .audience = EVERYONE,
        .old_number = old->number,
        .depth = parent == NO_ENTRY ? 0 : inventory->entries.items[parent].depth + 1,
    };
    if (allowed && old->number != NO_ENTRY && old->entry.kind == kind &&
        surveys_alike(&descent->examiner) && (old->entry.flags & ENTRY_INDEXED) &&
        (old->entry.flags & ENTRY_BY_MODE) &&
        (kind != KIND_FILE || (old->entry.content & CONTENT_ALL_KNOWN))) {
        added.entry.flags = old->entry.flags & (ENTRY_BY_MODE | ENTRY_HAS_STORE);
        added.entry.stamp = old->entry.stamp;
        if (kind == KIND_FILE)
            added.entry.content =
                old->entry.content & (CONTENT_FROM_START | CONTENT_DECODED | CONTENT_ALL_KNOWN);
        added.entry.edges = old->entry.edges;
    }
    TRY(bytes_append(&inventory->names, name, length + 1));
    return ARRAY_PUSH(&inventory->entries, added);
}

/* The names are the old catalog's, if the folder is unchanged. */
static enum status list_folder(struct descent *descent, struct inventory_entry *found,
                               const struct old_entry *old)
{
    struct walker *walker = &descent->walker;
    const char *name;
    int above = anchors_locate(&walker->anchors, walker_path(walker), &name);
    struct stat info;
    int fd = -1;
    /* The stamp comes first, so that a name added after the listing makes it stale. */
    if (!is_unchanged(&descent->examiner, found, above, name, &info))
        TRY(examine_folder(&descent->examiner, found, above, name, &info, &fd));
    enum status status = walker_enter(walker, &info);
    if (status != STATUS_OK) {
        file_close(&fd);
        return status;
    }
    struct listing *listing = walker_listing(walker);
    listing_clear(&descent->stored);
    if (old->number != NO_ENTRY)
        status = listing_from_catalog(fd < 0 ? listing : &descent->stored, descent->examiner.old,
                                      old->number, &old->entry, NULL, NULL);
    if (status == STATUS_OK && fd >= 0 && (status = listing_read(fd, listing)) == STATUS_OK)
        listing_pair(listing, &descent->stored);
    file_close(&fd);
    if (status == STATUS_OK && descent->filter)
        status = filter_enter(descent->filter, walker, listing);
    if (status == STATUS_OK && !listing->was_removed) {
        found->entry.flags |= ENTRY_INDEXED | (listing->has_store ? ENTRY_HAS_STORE : 0);
        return STATUS_OK;
    }
    walker_leave(walker);
    return status == STATUS_OK ? STATUS_NOT_FOUND : status;
}

/* Add an entry for what the walker stands at, and enter it if it is a folder. */
static enum status visit(struct descent *descent, struct child child, const char *name)
{
    struct inventory *inventory = descent->inventory;
    struct old_entry old = {.number = child.number};
    if (old.number != NO_ENTRY)
        TRY(catalog_entry(descent->examiner.old, old.number, &old.entry));
    uint32_t number = (uint32_t)inventory->entries.count;
    TRY(add_entry(descent, name, child.kind, &old));
    struct inventory_entry *found = &inventory->entries.items[number];
    if (child.kind != KIND_FOLDER || (found->entry.flags & ENTRY_EXCLUDED))
        return STATUS_OK;
    found->problem = list_folder(descent, found, &old);
    if (found->problem == STATUS_OK)
        descent->folder = number;
    return status_is_shortage(found->problem) ? found->problem : STATUS_OK;
}

static enum status descend(struct descent *descent)
{
    struct inventory *inventory = descent->inventory;
    struct child child = {.kind = inventory->is_tree ? KIND_FOLDER : KIND_FILE,
                          .number = descent->examiner.old ? 0 : NO_ENTRY};
    const char *name = inventory->is_tree ? "" : path_base(inventory->root);
    TRY(walker_start(&descent->walker, inventory->root));
    TRY(visit(descent, child, name));
    while (descent->folder != NO_ENTRY) {
        enum status status = walker_next(&descent->walker, &child, &name);
        if (status != STATUS_END) {
            TRY(status);
            TRY(visit(descent, child, name));
            continue;
        }
        struct entry *folder = &inventory->entries.items[descent->folder].entry;
        folder->end = (uint32_t)inventory->entries.count;
        descent->folder = folder->parent;
        walker_leave(&descent->walker);
    }
    return STATUS_OK;
}

static enum status list_entries(const struct spec *spec, struct examiner examiner,
                                struct inventory *inventory)
{
    inventory->entries.count = inventory->names.count = 0;
    if (examiner.old) {
        size_t count = catalog_count(examiner.old, TABLE_ENTRIES);
        TRY(page_read_whole(&examiner.old->in));
        TRY(ARRAY_RESERVE(&inventory->entries, count + count / 16));
    }
    struct descent descent = {spec, inventory, .folder = NO_ENTRY, .examiner = examiner};
    if (spec->ignore_rules)
        TRY(filter_new(spec->ignore_rules, &descent.filter));
    enum status status = descend(&descent);
    filter_free(descent.filter);
    walker_free(&descent.walker);
    listing_free(&descent.stored);
    return status;
}

struct file_survey {
    struct inventory *inventory;
    struct examiner examiners[MAX_SURVEYORS];
    struct cursor cursors[MAX_SURVEYORS];
};

static enum status survey_batch(void *context, size_t batch, unsigned worker)
{
    struct file_survey *work = context;
    struct inventory *inventory = work->inventory;
    struct cursor *cursor = &work->cursors[worker];
    for (size_t i = batch * BATCH; i < MIN((batch + 1) * BATCH, inventory->entries.count); i++) {
        struct inventory_entry *file = &inventory->entries.items[i];
        if (file->entry.kind != KIND_FILE || (file->entry.flags & ENTRY_EXCLUDED))
            continue;
        file->problem = cursor_enter(cursor, inventory, file->entry.parent);
        if (file->problem == STATUS_OK)
            examine_file(&work->examiners[worker], file, cursor->fd,
                         inventory_name(inventory, (uint32_t)i));
    }
    return STATUS_OK;
}

static enum status survey_files(struct examiner examiner, unsigned threads,
                                struct inventory *inventory)
{
    if (!inventory->is_tree) {
        examine_file(&examiner, inventory->entries.items, AT_FDCWD, inventory->root);
        return STATUS_OK;
    }
    struct file_survey work = {.inventory = inventory};
    for (size_t i = 0; i < MAX_SURVEYORS; i++)
        work.examiners[i] = examiner;
    enum status status = parallel_for((size_t)divide_up(inventory->entries.count, BATCH),
                                      MIN(threads, MAX_SURVEYORS), survey_batch, &work);
    for (size_t i = 0; i < MAX_SURVEYORS; i++)
        cursor_free(&work.cursors[i]);
    return status;
}

enum status survey(const struct spec *spec, struct catalog **old, bool only_looks, unsigned threads,
                   struct inventory *inventory)
{
    *inventory = (struct inventory){spec->target.path, spec->target.is_tree,
                                    .append_only = spec->settings.append_only};
    struct examiner examiner = {inventory, &spec->settings, *old, .only_looks = only_looks};
    enum status status = list_entries(spec, examiner, inventory);
    if (*old && (*old)->in.status != STATUS_OK && status != STATUS_NO_MEMORY) {
        catalog_close(*old);
        examiner.old = *old = NULL;
        status = list_entries(spec, examiner, inventory);
    }
    TRY(status);
    TRY(survey_files(examiner, threads, inventory));
    return examine_mappings(inventory);
}
