#include "sidecar/survey.h"

#include "base/file.h"
#include "base/threads.h"
#include "decode/source.h"

#include <fcntl.h>
#include <unistd.h>

/* An entry of the old catalog, if `number` is not NO_ENTRY. */
struct namesake {
    uint32_t number;
    struct entry entry;
};

/* Whether the old catalog says of a file what this build would. */
static bool surveys_alike(const struct draft *draft)
{
    const struct settings *old = &draft->old->header.settings;
    return old->append_only == draft->settings.append_only &&
           readings_equal(&old->reading, &draft->settings.reading);
}

/* Until it is examined, an entry has what its namesake had. */
static enum status add_entry(struct draft *draft, uint32_t parent, const char *name,
                             enum file_kind kind, const struct namesake *old)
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
        .namesake = old->number,
    };
    if (allowed && old->number != NO_ENTRY && old->entry.kind == kind && surveys_alike(draft) &&
        (old->entry.flags & ENTRY_INDEXED) && (old->entry.flags & ENTRY_BY_MODE) &&
        (kind != KIND_FILE || (old->entry.facts & FACT_ALL_KNOWN))) {
        added.entry.flags = old->entry.flags & (ENTRY_BY_MODE | ENTRY_HAS_STORE);
        added.entry.stamp = old->entry.stamp;
        if (kind == KIND_FILE)
            added.entry.facts = is_decoded(&old->entry) ? old->entry.facts : FACT_ALL_KNOWN;
        added.entry.edges = old->entry.edges;
    }
    TRY(bytes_append(&draft->names, name, length + 1));
    return ARRAY_PUSH(&draft->entries, added);
}

static void take_audience(const struct draft *draft, struct draft_entry *found,
                          const struct stat *info)
{
    found->owner = info->st_uid;
    found->audience = audience_of(info, found->entry.flags & ENTRY_BY_MODE);
    if (found->entry.parent != NO_ENTRY)
        found->audience =
            audience_meet(found->audience, draft->entries.items[found->entry.parent].audience);
}

/* Whether the entry at `path` is as the old catalog has it, so that it need not be opened. If not,
 * what it had from there is dropped. */
static bool is_unchanged(const struct draft *draft, struct draft_entry *found, int folder,
                         const char *path, struct stat *info)
{
    struct entry *entry = &found->entry;
    if ((entry->flags & ENTRY_BY_MODE) && fstatat(folder, path, info, AT_SYMLINK_NOFOLLOW) == 0 &&
        kind_of_mode(info->st_mode) == entry->kind && stamp_equal(entry->stamp, stamp_of(info)) &&
        is_trusted(&draft->old->info, info->st_uid) && mode_admits_builder(info)) {
        take_audience(draft, found, info);
        entry->flags |= ENTRY_INDEXED;
        return true;
    }
    entry->flags = 0;
    entry->facts = 0;
    entry->edges = 0;
    return false;
}

/* Take the stamp and the audience of the entry that `fd` is open on. */
static enum status examine(struct draft *draft, struct draft_entry *found, int fd,
                           struct stat *info)
{
    if (fstat(fd, info) != 0)
        return status_from_errno();
    if (kind_of_mode(info->st_mode) != found->entry.kind)
        return STATUS_CHANGED;
    found->entry.stamp = stamp_of(info);
    stamp_settle(found->entry.stamp);
    found->entry.flags |= goes_by_mode(fd) ? ENTRY_BY_MODE : 0;
    take_audience(draft, found, info);
    return STATUS_OK;
}

/* Files that the kernel makes up as they are read have stamps that say nothing of their text. */
static enum status check_size_is_real(int fd, const struct stamp *stamp)
{
    uint8_t last[2];
    size_t got;
    TRY(file_read_at(fd, stamp->size ? stamp->size - 1 : 0, last, sizeof last, &got));
    struct stat now;
    bool agrees = got == (stamp->size ? 1 : 0);
    return agrees || (fstat(fd, &now) == 0 && (uint64_t)now.st_size != stamp->size)
               ? STATUS_OK
               : STATUS_NOT_REGULAR;
}

static enum status find_decoding(const struct reading *reading, int fd, const char *name,
                                 struct entry *file)
{
    struct source source;
    /* Only the first page of a decompressor's window is touched. */
    enum status status = source_open(&source, fd, name, reading, ARCHIVE_MEMORY);
    file->facts = source.facts & FACTS_OF_DECODING ? source.facts : 0;
    source_close(&source);
    return status;
}

static void survey_file(struct draft *draft, struct draft_entry *file, int folder, const char *name)
{
    struct stat info;
    if (is_unchanged(draft, file, folder, name, &info))
        return;
    int fd;
    file->problem = file_open(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, &fd);
    if (file->problem == STATUS_OK)
        file->problem = examine(draft, file, fd, &info);
    uint64_t size = file->entry.stamp.size;
    if (file->problem == STATUS_OK && size % 4096 == 0)
        file->problem = check_size_is_real(fd, &file->entry.stamp);
    if (file->problem == STATUS_OK && size > 0)
        file->problem = find_decoding(&draft->settings.reading, fd, name, &file->entry);
    if (file->problem == STATUS_OK && draft->settings.append_only)
        file->problem = hash_edges(fd, size, &file->entry.edges);
    if (file->problem == STATUS_OK) {
        file->entry.flags |= ENTRY_INDEXED;
        file->entry.facts |= FACT_ALL_KNOWN;
    }
    file_close(&fd);
}

static enum status open_folder(const struct draft *draft, uint32_t number, int flags, int *fd)
{
    struct byte_array path = {0};
    *fd = -1;
    enum status status = draft_path(draft, draft->path, number, &path);
    if (status == STATUS_OK)
        status = file_open(AT_FDCWD, path_text(&path), flags | O_DIRECTORY | O_NOFOLLOW, fd);
    ARRAY_FREE(&path);
    return status;
}

/* A folder whose names are being turned into entries. */
struct level {
    uint32_t number;
    dev_t device;
    bool is_recalled; /* it is unchanged, so its names are those of the old catalog */
    struct listing listing;
    size_t next;
    uint32_t old_next; /* the old children [old_next, old_end) are yet to be passed */
    uint32_t old_end;
};

struct levels ARRAY_OF(struct level);

/* A bind mount can put a folder inside itself. */
static bool is_loop(const struct draft *draft, const struct levels *above, const struct stat *info)
{
    for (size_t i = 0; i < above->count; i++)
        if (above->items[i].device == info->st_dev &&
            draft->entries.items[above->items[i].number].entry.stamp.inode == info->st_ino)
            return true;
    return false;
}

static enum status read_folder(struct draft *draft, const char *path, struct level *level,
                               struct stat *info)
{
    struct draft_entry *folder = &draft->entries.items[level->number];
    level->is_recalled = is_unchanged(draft, folder, AT_FDCWD, path, info);
    if (level->is_recalled)
        return STATUS_OK;
    int fd;
    TRY(file_open(AT_FDCWD, path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW, &fd));
    /* The stamp comes first, so that a name added after the listing makes it stale. */
    enum status status = examine(draft, folder, fd, info);
    if (status == STATUS_OK)
        status = listing_read(fd, &level->listing);
    file_close(&fd);
    return status;
}

static enum status enter_folder(struct draft *draft, struct levels *levels, uint32_t number,
                                const struct namesake *old)
{
    TRY(ARRAY_RESERVE(levels, 1));
    struct draft_entry *folder = &draft->entries.items[number];
    struct level level = {.number = number};
    if (old->number != NO_ENTRY) {
        level.old_next = old->number + 1;
        level.old_end = old->entry.end;
    }
    struct stat info = {0};
    struct byte_array path = {0};
    enum status status = draft_path(draft, draft->path, number, &path);
    if (status == STATUS_OK)
        status = read_folder(draft, path_text(&path), &level, &info);
    ARRAY_FREE(&path);
    folder->problem =
        status == STATUS_OK && is_loop(draft, levels, &info) ? (enum status)ELOOP : status;
    if (folder->problem != STATUS_OK) {
        listing_free(&level.listing);
        return status == STATUS_NO_MEMORY ? status : STATUS_OK;
    }
    folder->entry.flags |= ENTRY_INDEXED;
    level.device = info.st_dev;
    levels->items[levels->count++] = level;
    return STATUS_OK;
}

static enum status read_old_child(struct draft *draft, const struct level *level,
                                  struct namesake *old, struct store_name *name)
{
    old->number = level->old_next;
    TRY(catalog_entry(draft->old, old->number, &old->entry));
    return catalog_entry_name(draft->old, &old->entry, name);
}

/* Both the listing and the old catalog are in byte order, so one pass over each pairs them. */
static enum status find_namesake(struct draft *draft, struct level *level, const char *name,
                                 struct namesake *old)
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

static enum status add_child(struct draft *draft, struct levels *levels, const char *name,
                             enum file_kind kind, const struct namesake *old)
{
    uint32_t parent = levels->items[levels->count - 1].number;
    if (kind == KIND_FOLDER && strcmp(name, STORE_NAME) == 0) {
        draft->entries.items[parent].entry.flags |= ENTRY_HAS_STORE;
        return STATUS_OK;
    }
    uint32_t number = (uint32_t)draft->entries.count;
    TRY(add_entry(draft, parent, name, kind, old));
    if (kind != KIND_FOLDER || (draft->entries.items[number].entry.flags & ENTRY_EXCLUDED))
        return STATUS_OK;
    return enter_folder(draft, levels, number, old);
}

/* Add the next name of the deepest folder, or leave that folder. */
static enum status step(struct draft *draft, struct levels *levels)
{
    struct level *level = &levels->items[levels->count - 1];
    struct namesake old;
    if (level->is_recalled && level->old_next < level->old_end) {
        struct store_name name;
        TRY(read_old_child(draft, level, &old, &name));
        level->old_next = old.entry.end;
        return add_child(draft, levels, name.text, old.entry.kind, &old);
    }
    if (level->next < level->listing.names.count) {
        const char *name = listing_name(&level->listing, level->next);
        enum file_kind kind = listing_kind(&level->listing, level->next++);
        TRY(find_namesake(draft, level, name, &old));
        return add_child(draft, levels, name, kind, &old);
    }
    draft->entries.items[level->number].entry.end = (uint32_t)draft->entries.count;
    listing_free(&level->listing);
    levels->count--;
    return STATUS_OK;
}

static enum status list_entries(struct draft *draft)
{
    struct namesake old = {.number = draft->old ? 0 : NO_ENTRY};
    draft->entries.count = draft->names.count = 0;
    if (draft->old) {
        TRY(page_read_whole(&draft->old->in));
        TRY(catalog_entry(draft->old, 0, &old.entry));
        TRY(ARRAY_RESERVE(&draft->entries, old.entry.end + old.entry.end / 16));
    }
    if (!draft->is_tree)
        return add_entry(draft, NO_ENTRY, path_base(draft->path), KIND_FILE, &old);
    TRY(add_entry(draft, NO_ENTRY, "", KIND_FOLDER, &old));
    struct levels levels = {0};
    enum status status = enter_folder(draft, &levels, 0, &old);
    while (status == STATUS_OK && levels.count > 0)
        status = step(draft, &levels);
    while (levels.count > 0)
        listing_free(&levels.items[--levels.count].listing);
    ARRAY_FREE(&levels);
    return status;
}

enum {
    BATCH = 256
};

static enum status survey_batch(void *context, size_t batch, unsigned worker)
{
    (void)worker;
    struct draft *draft = context;
    uint32_t parent = NO_ENTRY;
    enum status opened = STATUS_OK;
    int folder = -1;
    for (size_t i = batch * BATCH; i < MIN((batch + 1) * BATCH, draft->entries.count); i++) {
        struct draft_entry *file = &draft->entries.items[i];
        if (file->entry.kind != KIND_FILE || (file->entry.flags & ENTRY_EXCLUDED))
            continue;
        if (file->entry.parent != parent) {
            file_close(&folder);
            parent = file->entry.parent;
            opened = open_folder(draft, parent, O_PATH, &folder);
        }
        if (opened == STATUS_OK)
            survey_file(draft, file, folder, draft_name(draft, (uint32_t)i));
        else
            file->problem = opened;
    }
    file_close(&folder);
    return STATUS_OK;
}

enum status survey(struct draft *draft, unsigned threads)
{
    enum status status = list_entries(draft);
    if (draft->old && draft->old->in.status != STATUS_OK && status != STATUS_NO_MEMORY) {
        draft_forget_old(draft);
        status = list_entries(draft);
    }
    TRY(status);
    if (!draft->is_tree) {
        survey_file(draft, &draft->entries.items[0], AT_FDCWD, draft->path);
        return STATUS_OK;
    }
    return parallel_for((size_t)divide_up(draft->entries.count, BATCH), threads, survey_batch,
                        draft);
}
