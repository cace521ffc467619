#include "sidecar/read/catalog.h"

#include "base/file.h"

#include <fcntl.h>

#define CACHE_BYTES (2 * MIB)

static enum status open_view(struct catalog *catalog, int store, uint8_t *encoded)
{
    for (enum catalog_view view = VIEW_FULL; view < views_of(catalog->key.text); view++) {
        enum status status =
            envelope_open(store, catalog_name(catalog->key.text, view).text, ENVELOPE_CATALOG,
                          &catalog->in, encoded, CATALOG_HEADER_SIZE, &catalog->info);
        if (status == STATUS_NOT_FOUND && view == VIEW_FULL)
            break;
        if (status != STATUS_NOT_FOUND && status != (enum status)EACCES)
            return status;
    }
    return STATUS_UNINDEXED;
}

static enum status load(struct catalog *catalog, int store, uid_t text_owner)
{
    static const size_t record_sizes[TABLE_COUNT] = {[TABLE_SEGMENTS] = SEGMENT_RECORD_SIZE,
                                                     [TABLE_ENTRIES] = ENTRY_SIZE,
                                                     [TABLE_EXTENTS] = EXTENT_SIZE,
                                                     [TABLE_NAMES] = 1,
                                                     [TABLE_GLOBS] = 1,
                                                     [TABLE_EXTENT_REFS] = EXTENT_REF_SIZE,
                                                     [TABLE_NOTABLE] = NOTABLE_SIZE};
    uint8_t encoded[CATALOG_HEADER_SIZE];
    TRY(open_view(catalog, store, encoded));
    if (!is_trusted(catalog->info.st_uid, text_owner))
        return STATUS_UNTRUSTED;
    catalog->header = catalog_header_decode(encoded);
    if (catalog->header.has_unknown_flags)
        return STATUS_NEWER;
    const struct table *tables = catalog->header.tables;
    for (size_t i = 0; i < TABLE_COUNT; i++)
        if (!page_holds(&catalog->in, tables[i].offset, tables[i].count, record_sizes[i]))
            return STATUS_DAMAGED;

    catalog->store = fcntl(store, F_DUPFD_CLOEXEC, 0);
    if (catalog->store < 0)
        return status_from_errno();
    catalog->segments = calloc((size_t)tables[TABLE_SEGMENTS].count + 1, sizeof *catalog->segments);
    if (!catalog->segments)
        return STATUS_NO_MEMORY;
    for (uint64_t i = 0; i < tables[TABLE_SEGMENTS].count && catalog->in.status == STATUS_OK; i++) {
        uint64_t offset = tables[TABLE_SEGMENTS].offset + i * SEGMENT_RECORD_SIZE;
        catalog->segments[i] =
            segment_record_decode(page_view(&catalog->in, offset, SEGMENT_RECORD_SIZE));
    }
    return catalog->in.status;
}

enum status catalog_open(int store, const char *key, uid_t text_owner, struct catalog **catalog)
{
    *catalog = calloc(1, sizeof **catalog);
    if (!*catalog)
        return STATUS_NO_MEMORY;
    (*catalog)->store = -1;
    memcpy((*catalog)->key.text, key, strnlen(key, sizeof(*catalog)->key.text - 1));
    page_reader_init(&(*catalog)->in, CACHE_BYTES);
    enum status status = load(*catalog, store, text_owner);
    if (status != STATUS_OK) {
        catalog_close(*catalog);
        *catalog = NULL;
    }
    return status;
}

void catalog_close(struct catalog *catalog)
{
    if (!catalog)
        return;
    file_close(&catalog->store);
    file_close(&catalog->in.fd);
    page_reader_free(&catalog->in);
    free(catalog->segments);
    free(catalog);
}

static const uint8_t *view_record(struct catalog *catalog, enum table_name table, uint32_t number,
                                  size_t size)
{
    if (number >= catalog_count(catalog, table))
        page_damaged(&catalog->in);
    return page_view(&catalog->in, catalog->header.tables[table].offset + (uint64_t)number * size,
                     size);
}

enum status catalog_entry(struct catalog *catalog, uint32_t number, struct entry *entry)
{
    *entry = entry_decode(view_record(catalog, TABLE_ENTRIES, number, ENTRY_SIZE));
    if (entry->kind < KIND_FILE || entry->kind > KIND_SPECIAL || entry->end <= number ||
        (number > 0 && entry->parent >= number) ||
        entry->end > catalog_count(catalog, TABLE_ENTRIES) ||
        (entry->kind != KIND_FOLDER && entry->end != number + 1) || entry->tail > entry->length ||
        (uint64_t)entry->first_extent + entry->extent_count > catalog_count(catalog, TABLE_EXTENTS))
        page_damaged(&catalog->in);
    return catalog->in.status;
}

enum status catalog_entry_name(struct catalog *catalog, const struct entry *entry,
                               struct store_name *name)
{
    size_t length = entry->name_length;
    if (length == 0 || length > NAME_MAX ||
        (uint64_t)entry->name_offset + length > catalog_count(catalog, TABLE_NAMES))
        return page_damaged(&catalog->in);
    uint64_t offset = catalog->header.tables[TABLE_NAMES].offset + entry->name_offset;
    memcpy(name->text, page_view(&catalog->in, offset, length), length);
    name->text[length] = '\0';
    /* No name may lead a walk out of its folder. */
    if (strcspn(name->text, "/") != length || (length <= 2 && strspn(name->text, ".") == length))
        page_damaged(&catalog->in);
    return catalog->in.status;
}

enum status catalog_extent(struct catalog *catalog, uint32_t number, struct extent *extent)
{
    const uint8_t *from = view_record(catalog, TABLE_EXTENTS, number, EXTENT_SIZE);
    extent->entry = load_u32(from);
    extent->segment = load_u32(from + 4);
    if (extent->segment >= catalog_count(catalog, TABLE_SEGMENTS) ||
        extent->entry >= catalog_count(catalog, TABLE_ENTRIES) ||
        !piece_decode(from + 8, catalog->segments[extent->segment].length, &extent->piece))
        page_damaged(&catalog->in);
    return catalog->in.status;
}

static struct extent_ref ref_at(struct catalog *catalog, uint32_t number)
{
    const uint8_t *from = view_record(catalog, TABLE_EXTENT_REFS, number, EXTENT_REF_SIZE);
    return (struct extent_ref){load_u32(from), load_u32(from + 4), load_u32(from + 8)};
}

/* The first of the segment's extent references that ends after `offset`. */
static uint32_t first_ref_after(struct catalog *catalog, uint32_t segment, uint32_t offset)
{
    uint32_t first = catalog->segments[segment].first_ref;
    for (uint32_t high = first + catalog->segments[segment].ref_count; first < high;) {
        uint32_t middle = first + (high - first) / 2;
        if (ref_at(catalog, middle).end <= offset)
            first = middle + 1;
        else
            high = middle;
    }
    return first;
}

enum status catalog_check_ref(struct catalog *catalog, const struct extent *extent)
{
    const struct segment_record *record = &catalog->segments[extent->segment];
    uint32_t begin = extent->piece.offset;
    uint32_t end = begin + extent->piece.length;
    uint32_t low = first_ref_after(catalog, extent->segment, end - 1);
    for (uint32_t high = record->first_ref + record->ref_count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        struct extent_ref ref = ref_at(catalog, middle);
        int order = ref.begin != begin ? compare_u64(ref.begin, begin)
                                       : compare_u64(ref.entry, extent->entry);
        if (order == 0)
            return ref.end == end ? catalog->in.status : STATUS_DAMAGED;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return catalog->in.status == STATUS_OK ? STATUS_DAMAGED : catalog->in.status;
}

enum status catalog_files_in(struct catalog *catalog, uint32_t segment, uint32_t begin,
                             uint32_t end, struct u32_array *entries)
{
    uint32_t first = first_ref_after(catalog, segment, begin);
    uint32_t limit = catalog->segments[segment].first_ref + catalog->segments[segment].ref_count;
    for (; first < limit && catalog->in.status == STATUS_OK; first++) {
        struct extent_ref ref = ref_at(catalog, first);
        if (ref.begin >= end)
            break;
        TRY(ARRAY_PUSH(entries, ref.entry));
    }
    return catalog->in.status;
}

enum status catalog_bytes(struct catalog *catalog, enum table_name table, struct byte_array *bytes)
{
    size_t count = catalog_count(catalog, table);
    bytes->count = 0;
    if (count == 0)
        return STATUS_OK;
    TRY(ARRAY_RESERVE(bytes, count));
    TRY(page_read(&catalog->in, catalog->header.tables[table].offset, bytes->items, count));
    bytes->count = count;
    return STATUS_OK;
}

enum status catalog_child_above(struct catalog *catalog, uint32_t folder, uint32_t low,
                                uint32_t *number, struct entry *entry)
{
    enum {
        LONGEST_CLIMB = 32
    };
    for (unsigned climbed = 1; *number >= low; climbed++) {
        TRY(catalog_entry(catalog, *number, entry));
        if (entry->parent == folder)
            return STATUS_OK;
        *number = climbed == LONGEST_CLIMB ? low : entry->parent;
    }
    return page_damaged(&catalog->in);
}

/* Step from the folder in *number and *entry to its child called `name`, by binary search. */
static enum status find_child(struct catalog *catalog, const char *name, size_t length,
                              uint32_t *number, struct entry *entry)
{
    uint32_t folder = *number;
    for (uint32_t low = folder + 1, high = entry->end; low < high;) {
        *number = low + (high - low) / 2;
        TRY(catalog_child_above(catalog, folder, low, number, entry));
        struct store_name child;
        TRY(catalog_entry_name(catalog, entry, &child));
        int order = strncmp(child.text, name, length);
        if (order == 0 && entry->name_length == length)
            return STATUS_OK;
        if (order < 0)
            low = entry->end;
        else
            high = *number;
    }
    return STATUS_UNINDEXED;
}

enum status catalog_find(struct catalog *catalog, const char *path, uint32_t *number,
                         struct entry *entry)
{
    TRY(catalog_entry(catalog, *number, entry));
    while (*(path += strspn(path, "/"))) {
        size_t length = strcspn(path, "/");
        TRY(find_child(catalog, path, length, number, entry));
        path += length;
    }
    return STATUS_OK;
}

/* By its name, since some filesystems count no links. */
static bool was_replaced(const struct catalog *catalog)
{
    for (enum catalog_view view = VIEW_FULL; view < views_of(catalog->key.text); view++) {
        struct stat named;
        if (fstatat(catalog->store, catalog_name(catalog->key.text, view).text, &named,
                    AT_SYMLINK_NOFOLLOW) == 0 &&
            named.st_ino == catalog->info.st_ino)
            return false;
    }
    return true;
}

enum status catalog_open_segment(const struct catalog *catalog, uint32_t number,
                                 struct page_reader *in, struct segment *segment)
{
    const struct segment_record *record = &catalog->segments[number];
    struct store_name name = segment_name(catalog->key.text, record->serial);
    enum status status = segment_open(catalog->store, name.text, in, segment);
    if (status == STATUS_OK) {
        if (segment->header.salt != record->salt || segment->header.length != record->length)
            status = STATUS_DAMAGED;
        else if (!is_trusted(segment->info.st_uid, record->owner))
            status = STATUS_UNTRUSTED;
        if (status != STATUS_OK)
            segment_close(segment);
    }
    if (status == STATUS_NOT_FOUND || status == STATUS_DAMAGED)
        return was_replaced(catalog) ? STATUS_STALE : STATUS_DAMAGED;
    return status;
}
