#include "sidecar/build/survey/survey.h"

#include "base/threads.h"
#include "sidecar/build/survey/cursor.h"
#include "sidecar/build/survey/examine.h"

#include <fcntl.h>

enum {
    BATCH = 256, /* entries that a thread takes at a time */
    MAX_SURVEYORS = 16,
    BUCKETS = 1 << 14,
};

/* What one thread keeps from entry to entry. */
struct surveyor {
    struct cursor cursor;
    struct examiner examiner;
};

/* An entry of the old catalog, if `number` is not NO_ENTRY. */
struct old_entry {
    uint32_t number;
    struct entry entry;
};

/* Whether the old catalog says of a file what this build would. */
static bool surveys_alike(const struct draft *draft)
{
    const struct settings *old = &draft->old->header.settings;
    return old->append_only == draft->settings.append_only &&
           decode_options_equal(&old->decode, &draft->settings.decode);
}

/* Until it is examined, an entry has what its namesake had. */
static enum status add_entry(struct draft *draft, uint32_t parent, const char *name,
                             enum file_kind kind, const struct old_entry *old)
{
    size_t length = strlen(name);
    if (draft->entries.count >= NO_ENTRY - 1 || draft->names.count + length >= UINT32_MAX)
        return (enum status)EOVERFLOW;
    bool allowed = parent == NO_ENTRY || (globs_allow(&draft->globs, name, kind == KIND_FOLDER) &&
                                          !(kind == KIND_FOLDER && is_distant_store(name)));
    struct draft_entry added = {
        .entry = {.name_offset = (uint32_t)draft->names.count,
                  .name_length = (uint16_t)length,
                  .kind = kind,
                  .flags = allowed ? 0 : ENTRY_EXCLUDED,
                  .parent = parent,
                  .end = (uint32_t)draft->entries.count + 1},
        .audience = EVERYONE,
        .old_number = old->number,
        .depth = parent == NO_ENTRY ? 0 : draft->entries.items[parent].depth + 1,
    };
    if (allowed && old->number != NO_ENTRY && old->entry.kind == kind && surveys_alike(draft) &&
        (old->entry.flags & ENTRY_INDEXED) && (old->entry.flags & ENTRY_BY_MODE) &&
        (kind != KIND_FILE || (old->entry.content & CONTENT_ALL_KNOWN))) {
        added.entry.flags = old->entry.flags & (ENTRY_BY_MODE | ENTRY_HAS_STORE);
        added.entry.stamp = old->entry.stamp;
        if (kind == KIND_FILE)
            added.entry.content =
                old->entry.content & (CONTENT_FROM_START | CONTENT_DECODED | CONTENT_ALL_KNOWN);
        added.entry.edges = old->entry.edges;
    }
    TRY(bytes_append(&draft->names, name, length + 1));
    return ARRAY_PUSH(&draft->entries, added);
}

/* A folder whose names are being turned into entries. */
struct level {
    uint32_t number;
    dev_t device;
    bool is_stored; /* it is unchanged, so its names are those of the old catalog */
    struct listing listing;
    size_t next;
    uint32_t old_next; /* the old children [old_next, old_end) are yet to be passed */
    uint32_t old_end;
    uint32_t shadowed; /* what its bucket held before it */
};

/* The folders from the root to the one in hand. */
struct descent {
    struct ARRAY_OF(struct level) levels;
    uint32_t *buckets; /* by the hash of an inode: 1 + the deepest level with that hash, or 0 */
    struct surveyor surveyor;
};

static uint32_t *bucket_of(const struct descent *descent, uint64_t inode)
{
    return &descent->buckets[hash_bytes(&inode, sizeof inode) % BUCKETS];
}

/* A bind mount can put a folder inside itself. */
static bool is_loop(const struct draft *draft, const struct descent *descent,
                    const struct stat *info)
{
    for (uint32_t link = *bucket_of(descent, info->st_ino); link > 0;) {
        const struct level *above = &descent->levels.items[link - 1];
        if (above->device == info->st_dev &&
            draft->entries.items[above->number].entry.stamp.inode == info->st_ino)
            return true;
        link = above->shadowed;
    }
    return false;
}

static enum status read_folder(struct draft *draft, struct surveyor *surveyor, struct level *level,
                               struct stat *info)
{
    struct draft_entry *found = &draft->entries.items[level->number];
    int folder;
    const char *name;
    TRY(cursor_locate(&surveyor->cursor, draft, level->number, &folder, &name));
    level->is_stored = is_unchanged(draft, found, folder, name, info);
    return level->is_stored ? STATUS_OK
                            : examine_folder(draft, &surveyor->examiner, found, folder, name, info,
                                             &level->listing);
}

static enum status enter_folder(struct draft *draft, struct descent *descent, uint32_t number,
                                const struct old_entry *old)
{
    TRY(ARRAY_RESERVE(&descent->levels, 1));
    struct draft_entry *folder = &draft->entries.items[number];
    struct level level = {.number = number};
    if (old->number != NO_ENTRY) {
        level.old_next = old->number + 1;
        level.old_end = old->entry.end;
    }
    struct stat info = {0};
    enum status status = read_folder(draft, &descent->surveyor, &level, &info);
    folder->problem =
        status == STATUS_OK && is_loop(draft, descent, &info) ? (enum status)ELOOP : status;
    if (folder->problem != STATUS_OK) {
        listing_free(&level.listing);
        return status_is_shortage(status) ? status : STATUS_OK;
    }
    folder->entry.flags |= ENTRY_INDEXED;
    level.device = info.st_dev;
    uint32_t *bucket = bucket_of(descent, info.st_ino);
    level.shadowed = *bucket;
    descent->levels.items[descent->levels.count++] = level;
    *bucket = (uint32_t)descent->levels.count;
    return STATUS_OK;
}

static void leave_folder(struct draft *draft, struct descent *descent)
{
    struct level *level = &descent->levels.items[--descent->levels.count];
    struct entry *folder = &draft->entries.items[level->number].entry;
    folder->end = (uint32_t)draft->entries.count;
    *bucket_of(descent, folder->stamp.inode) = level->shadowed;
    listing_free(&level->listing);
}

static enum status read_old_child(struct draft *draft, const struct level *level,
                                  struct old_entry *old, struct store_name *name)
{
    old->number = level->old_next;
    TRY(catalog_entry(draft->old, old->number, &old->entry));
    return catalog_entry_name(draft->old, &old->entry, name);
}

/* Both the listing and the old catalog are in byte order, so one pass over each pairs them. */
static enum status find_old_entry(struct draft *draft, struct level *level, const char *name,
                                  struct old_entry *old)
{
    for (int order = -1; order < 0 && level->old_next < level->old_end;) {
        struct store_name old_name;
        TRY(read_old_child(draft, level, old, &old_name));
        order = strcmp(old_name.text, name);
        if (order <= 0)
            level->old_next = old->entry.end;
        if (order == 0)
            return STATUS_OK;
    }
    old->number = NO_ENTRY;
    return STATUS_OK;
}

static enum status add_child(struct draft *draft, struct descent *descent, const char *name,
                             enum file_kind kind, const struct old_entry *old)
{
    uint32_t parent = descent->levels.items[descent->levels.count - 1].number;
    if (kind == KIND_FOLDER && strcmp(name, STORE_NAME) == 0) {
        draft->entries.items[parent].entry.flags |= ENTRY_HAS_STORE;
        return STATUS_OK;
    }
    uint32_t number = (uint32_t)draft->entries.count;
    TRY(add_entry(draft, parent, name, kind, old));
    if (kind != KIND_FOLDER || (draft->entries.items[number].entry.flags & ENTRY_EXCLUDED))
        return STATUS_OK;
    return enter_folder(draft, descent, number, old);
}

/* Add the next name of the deepest folder, or leave that folder. */
static enum status step(struct draft *draft, struct descent *descent)
{
    struct level *level = &descent->levels.items[descent->levels.count - 1];
    struct old_entry old;
    if (level->is_stored && level->old_next < level->old_end) {
        struct store_name name;
        TRY(read_old_child(draft, level, &old, &name));
        level->old_next = old.entry.end;
        return add_child(draft, descent, name.text, old.entry.kind, &old);
    }
    if (level->next < level->listing.names.count) {
        const char *name = listing_name(&level->listing, level->next);
        enum file_kind kind = listing_kind(&level->listing, level->next++);
        TRY(find_old_entry(draft, level, name, &old));
        return add_child(draft, descent, name, kind, &old);
    }
    leave_folder(draft, descent);
    return STATUS_OK;
}

static enum status list_entries(struct draft *draft)
{
    struct old_entry old = {.number = draft->old ? 0 : NO_ENTRY};
    draft->entries.count = draft->names.count = 0;
    if (draft->old) {
        TRY(page_read_whole(&draft->old->in));
        TRY(catalog_entry(draft->old, 0, &old.entry));
        TRY(ARRAY_RESERVE(&draft->entries, old.entry.end + old.entry.end / 16));
    }
    if (!draft->is_tree)
        return add_entry(draft, NO_ENTRY, path_base(draft->path), KIND_FILE, &old);
    TRY(add_entry(draft, NO_ENTRY, "", KIND_FOLDER, &old));
    struct descent descent = {.buckets = calloc(BUCKETS, sizeof(uint32_t))};
    enum status status =
        descent.buckets ? enter_folder(draft, &descent, 0, &old) : STATUS_NO_MEMORY;
    while (status == STATUS_OK && descent.levels.count > 0)
        status = step(draft, &descent);
    while (descent.levels.count > 0)
        leave_folder(draft, &descent);
    ARRAY_FREE(&descent.levels);
    free(descent.buckets);
    cursor_free(&descent.surveyor.cursor);
    return status;
}

struct file_survey {
    struct draft *draft;
    struct surveyor surveyors[MAX_SURVEYORS];
};

static enum status survey_batch(void *context, size_t batch, unsigned worker)
{
    struct file_survey *work = context;
    struct draft *draft = work->draft;
    struct surveyor *surveyor = &work->surveyors[worker];
    for (size_t i = batch * BATCH; i < MIN((batch + 1) * BATCH, draft->entries.count); i++) {
        struct draft_entry *file = &draft->entries.items[i];
        if (file->entry.kind != KIND_FILE || (file->entry.flags & ENTRY_EXCLUDED))
            continue;
        file->problem = cursor_enter(&surveyor->cursor, draft, file->entry.parent);
        if (file->problem == STATUS_OK)
            examine_file(draft, &surveyor->examiner, file, surveyor->cursor.fd,
                         draft_name(draft, (uint32_t)i));
    }
    return STATUS_OK;
}

static enum status survey_files(struct draft *draft, unsigned threads)
{
    if (!draft->is_tree) {
        examine_file(draft, &(struct examiner){0}, draft->entries.items, AT_FDCWD, draft->path);
        return STATUS_OK;
    }
    struct file_survey work = {.draft = draft};
    enum status status = parallel_for((size_t)divide_up(draft->entries.count, BATCH),
                                      MIN(threads, MAX_SURVEYORS), survey_batch, &work);
    for (size_t i = 0; i < MAX_SURVEYORS; i++)
        cursor_free(&work.surveyors[i].cursor);
    return status;
}

enum status survey(struct draft *draft, unsigned threads)
{
    TRY(globs_seal(&draft->globs));
    enum status status = list_entries(draft);
    if (draft->old && draft->old->in.status != STATUS_OK && status != STATUS_NO_MEMORY) {
        draft_forget_old(draft);
        status = list_entries(draft);
    }
    TRY(status);
    TRY(survey_files(draft, threads));
    return examine_mappings(draft);
}
