#include "sidecar/survey.h"

#include "base/file.h"
#include "base/threads.h"
#include "decode/source.h"

#include <fcntl.h>
#include <unistd.h>

static enum status add_entry(struct draft *draft, uint32_t parent, const char *name,
                             enum file_kind kind)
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
    };
    TRY(bytes_append(&draft->names, name, length + 1));
    return ARRAY_PUSH(&draft->entries, added);
}

/* Take the stamp and the audience of the entry that `fd` is open on. */
static enum status examine(struct draft *draft, struct draft_entry *found, int fd)
{
    struct stat info;
    if (fstat(fd, &info) != 0)
        return status_from_errno();
    if (kind_of_mode(info.st_mode) != found->entry.kind)
        return STATUS_CHANGED;
    found->entry.stamp = stamp_of(&info);
    found->owner = info.st_uid;
    stamp_settle(found->entry.stamp);
    found->audience = audience_of(fd, &info);
    if (found->entry.parent != NO_ENTRY)
        found->audience =
            audience_meet(found->audience, draft->entries.items[found->entry.parent].audience);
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

static enum status find_decoding(const struct reading *reading, int fd, struct entry *file)
{
    struct source source;
    /* Only the first page of a decompressor's window is touched. */
    enum status status = source_open(&source, fd, reading, ARCHIVE_MEMORY);
    file->facts = source.facts & FACTS_OF_DECODING ? source.facts : 0;
    source_close(&source);
    return status;
}

static void survey_file(struct draft *draft, struct draft_entry *file, int folder, const char *name)
{
    int fd;
    file->problem = file_open(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, &fd);
    if (file->problem == STATUS_OK)
        file->problem = examine(draft, file, fd);
    uint64_t size = file->entry.stamp.size;
    if (file->problem == STATUS_OK && size % 4096 == 0)
        file->problem = check_size_is_real(fd, &file->entry.stamp);
    if (file->problem == STATUS_OK && size > 0)
        file->problem = find_decoding(&draft->settings.reading, fd, &file->entry);
    if (file->problem == STATUS_OK && draft->settings.append_only)
        file->problem = hash_edges(fd, size, &file->entry.edges);
    if (file->problem == STATUS_OK)
        file->entry.flags |= ENTRY_INDEXED;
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
    struct listing listing;
    size_t next;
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

static enum status enter_folder(struct draft *draft, struct levels *levels, uint32_t number)
{
    TRY(ARRAY_RESERVE(levels, 1));
    struct draft_entry *folder = &draft->entries.items[number];
    struct level level = {.number = number};
    struct stat info = {0};
    int fd;
    enum status status = open_folder(draft, number, O_RDONLY, &fd);
    /* The stamp comes first, so that a name added after the listing makes it stale. */
    if (status == STATUS_OK)
        status = fstat(fd, &info) == 0 ? examine(draft, folder, fd) : status_from_errno();
    if (status == STATUS_OK)
        status =
            is_loop(draft, levels, &info) ? (enum status)ELOOP : listing_read(fd, &level.listing);
    file_close(&fd);
    folder->problem = status;
    if (status != STATUS_OK) {
        listing_free(&level.listing);
        return status == STATUS_NO_MEMORY ? status : STATUS_OK;
    }
    folder->entry.flags |= ENTRY_INDEXED;
    level.device = info.st_dev;
    levels->items[levels->count++] = level;
    return STATUS_OK;
}

/* Add the next name of the deepest folder, or leave that folder. */
static enum status step(struct draft *draft, struct levels *levels)
{
    struct level *level = &levels->items[levels->count - 1];
    struct entry *folder = &draft->entries.items[level->number].entry;
    if (level->next == level->listing.names.count) {
        folder->end = (uint32_t)draft->entries.count;
        listing_free(&level->listing);
        levels->count--;
        return STATUS_OK;
    }
    const char *name = listing_name(&level->listing, level->next);
    enum file_kind kind = listing_kind(&level->listing, level->next++);
    if (kind == KIND_FOLDER && strcmp(name, STORE_NAME) == 0) {
        folder->flags |= ENTRY_HAS_STORE;
        return STATUS_OK;
    }
    uint32_t number = (uint32_t)draft->entries.count;
    TRY(add_entry(draft, level->number, name, kind));
    if (kind != KIND_FOLDER || (draft->entries.items[number].entry.flags & ENTRY_EXCLUDED))
        return STATUS_OK;
    return enter_folder(draft, levels, number);
}

static enum status list_tree(struct draft *draft)
{
    struct levels levels = {0};
    enum status status = enter_folder(draft, &levels, 0);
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
    if (!draft->is_tree) {
        TRY(add_entry(draft, NO_ENTRY, path_base(draft->path), KIND_FILE));
        survey_file(draft, &draft->entries.items[0], AT_FDCWD, draft->path);
        return STATUS_OK;
    }
    TRY(add_entry(draft, NO_ENTRY, "", KIND_FOLDER));
    TRY(list_tree(draft));
    return parallel_for((size_t)divide_up(draft->entries.count, BATCH), threads, survey_batch,
                        draft);
}
