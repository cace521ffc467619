#include "sidecar/build/survey/examine.h"

#include "base/file.h"
#include "decode/source.h"
#include "os/file.h"
#include "sidecar/format/zeros.h"

#include <fcntl.h>

static void take_audience(const struct examiner *examiner, struct inventory_entry *found,
                          const struct stat *info)
{
    found->owner = info->st_uid;
    found->audience = audience_of(info, found->entry.flags & ENTRY_BY_MODE);
    if (found->entry.parent != NO_ENTRY)
        found->audience = audience_meet(
            found->audience, examiner->inventory->entries.items[found->entry.parent].audience);
}

bool is_unchanged(const struct examiner *examiner, struct inventory_entry *found, int folder,
                  const char *name, struct stat *info)
{
    struct entry *entry = &found->entry;
    if ((entry->flags & ENTRY_BY_MODE) && fstatat(folder, name, info, AT_SYMLINK_NOFOLLOW) == 0 &&
        kind_of_mode(info->st_mode) == entry->kind &&
        freshness_of(entry, catalog_provenance(examiner->old), info, -1) == FRESH &&
        mode_admits_builder(info)) {
        take_audience(examiner, found, info);
        entry->flags |= ENTRY_INDEXED;
        return true;
    }
    entry->flags = 0;
    entry->content = 0;
    entry->edges = 0;
    return false;
}

/* Take the stamp and the audience of the entry that `fd` is open on. */
static enum status take_stamp(struct examiner *examiner, struct inventory_entry *found, int fd,
                              struct stat *info)
{
    if (fstat(fd, info) != 0)
        return status_from_errno();
    if (kind_of_mode(info->st_mode) != found->entry.kind)
        return STATUS_CHANGED;
    if (filesystem_of(fd, info->st_dev, &examiner->filesystem) == FILESYSTEM_SYNTHETIC)
        return STATUS_NOT_REGULAR;
    found->entry.stamp = stamp_of(info);
    wait_for_next_tick(found->entry.stamp);
    found->entry.flags |= os_lacks_acl(fd) ? ENTRY_BY_MODE : 0;
    take_audience(examiner, found, info);
    return STATUS_OK;
}

enum status examine_folder(struct examiner *examiner, struct inventory_entry *found, int folder,
                           const char *name, struct stat *info, int *fd)
{
    TRY(file_open(folder, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW, fd));
    enum status status = take_stamp(examiner, found, *fd, info);
    if (status != STATUS_OK)
        file_close(fd);
    return status;
}

/* Refuse a file that the kernel makes up as it is read: its stamp says nothing of its text. The
 * buffer is large because some give nothing to a read that has no room for the whole. */
static enum status check_size_is_real(int fd, const struct stat *info)
{
    if (info->st_size % 4096 != 0 && info->st_blocks > 0)
        return STATUS_OK;
    uint8_t last[64 * KIB];
    size_t expected = info->st_size > 0;
    size_t got;
    TRY(file_read_at(fd, (uint64_t)info->st_size - expected, last, sizeof last, &got));
    struct stat now;
    return got == expected || (fstat(fd, &now) == 0 && now.st_size != info->st_size)
               ? STATUS_OK
               : STATUS_NOT_REGULAR;
}

static enum status check_writers(struct examiner *examiner, struct inventory_entry *file, int fd,
                                 const struct stat *info)
{
    enum filesystem_kind filesystem = filesystem_of(fd, info->st_dev, &examiner->filesystem);
    enum writers writers = writers_expose(fd, filesystem, &examiner->meter);
    file->may_be_mapped = writers == WRITERS_IF_MAPPED;
    return writers == WRITERS_HIDDEN ? STATUS_OPEN_FOR_WRITING : STATUS_OK;
}

/* The file's start is looked at even if it is not decoded, since the segments that hold its text
 * may come from a release that did not know its form. */
static enum status find_content(const struct decode_options *decode, int fd, const char *name,
                                struct entry *file)
{
    uint8_t start[LONGEST_SIGNATURE];
    size_t got;
    TRY(file_read_at(fd, 0, start, sizeof start, &got));
    file->content = content_of_name(name) | content_of_start(start, got);
    if (!decoding_for(decode, file->content))
        return STATUS_OK;
    struct source source;
    /* Only the first page of a decompressor's window is touched. */
    enum status status = source_open(&source, fd, name, decode, ARCHIVE_MEMORY);
    file->content = source.content;
    source_close(&source);
    return status;
}

static enum status examine_open_file(struct examiner *examiner, struct inventory_entry *file,
                                     int fd, const char *name)
{
    struct stat info;
    TRY(take_stamp(examiner, file, fd, &info));
    TRY(check_size_is_real(fd, &info));
    if (info.st_size > 0 && !examiner->only_looks)
        TRY(check_writers(examiner, file, fd, &info));
    if (info.st_size > 0)
        TRY(find_content(&examiner->settings->decode, fd, name, &file->entry));
    if (examiner->settings->append_only)
        TRY(hash_edges(fd, file->entry.stamp.size, &file->entry.edges));
    uint64_t size = file->entry.stamp.size;
    file->is_dense = size >= SHORTEST_HOLE && next_hole(fd, 0, size).begin == size;
    file->entry.flags |= ENTRY_INDEXED;
    file->entry.content |= CONTENT_ALL_KNOWN;
    return STATUS_OK;
}

void examine_file(struct examiner *examiner, struct inventory_entry *file, int folder,
                  const char *name)
{
    struct stat info;
    if (is_unchanged(examiner, file, folder, name, &info))
        return;
    int fd;
    file->problem = file_open(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, &fd);
    if (file->problem == STATUS_OK)
        file->problem = examine_open_file(examiner, file, fd, name);
    file_close(&fd);
}

enum status examine_mappings(struct inventory *inventory)
{
    struct inodes mapped = {0};
    bool is_listed = false;
    enum status listing = STATUS_OK;
    for (size_t i = 0; i < inventory->entries.count; i++) {
        struct inventory_entry *file = &inventory->entries.items[i];
        if (!file->may_be_mapped || file->problem != STATUS_OK)
            continue;
        if (!is_listed)
            listing = mapped_inodes(&mapped);
        is_listed = true;
        if (listing != STATUS_OK || inodes_have(&mapped, file->entry.stamp.inode))
            file->problem = STATUS_OPEN_FOR_WRITING;
    }
    ARRAY_FREE(&mapped);
    return status_is_shortage(listing) ? listing : STATUS_OK;
}
