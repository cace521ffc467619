#include "sidecar/build/write/publish.h"

#include "sidecar/build/write/view.h"
#include "sidecar/format/new_file.h"

#include <unistd.h>

static struct table start_table(const struct page_writer *out, size_t count)
{
    return (struct table){out->offset, (uint32_t)count};
}

static struct table write_notable(struct page_writer *out, const struct view *view)
{
    struct table table = start_table(out, 0);
    for (uint32_t i = 0; i < view->entries.count; i++) {
        struct notable notable = notable_of(&view->entries.items[i], i);
        if (!is_notable(notable))
            continue;
        uint8_t record[NOTABLE_SIZE];
        notable_encode(notable, record);
        page_write(out, record, sizeof record);
        table.count++;
    }
    return table;
}

static void write_tables(struct page_writer *out, const struct draft *draft,
                         const struct view *view, struct table tables[static TABLE_COUNT])
{
    tables[TABLE_SEGMENTS] = start_table(out, view->segments.count);
    for (size_t i = 0; i < view->segments.count; i++) {
        uint8_t record[SEGMENT_RECORD_SIZE] = {0};
        segment_record_encode(&view->segments.items[i], record);
        page_write(out, record, sizeof record);
    }
    tables[TABLE_ENTRIES] = start_table(out, view->entries.count);
    for (size_t i = 0; i < view->entries.count; i++) {
        uint8_t record[ENTRY_SIZE] = {0};
        entry_encode(&view->entries.items[i], record);
        page_write(out, record, sizeof record);
    }
    tables[TABLE_EXTENTS] = start_table(out, view->extents.count);
    for (size_t i = 0; i < view->extents.count; i++) {
        uint8_t record[EXTENT_SIZE] = {0};
        extent_encode(&view->extents.items[i], record);
        page_write(out, record, sizeof record);
    }
    tables[TABLE_NAMES] = start_table(out, view->names.count);
    page_write(out, view->names.items, view->names.count);
    tables[TABLE_GLOBS] = start_table(out, draft->spec.globs.rules.count);
    page_write(out, draft->spec.globs.rules.items, draft->spec.globs.rules.count);
    tables[TABLE_EXTENT_REFS] = start_table(out, view->refs.count);
    for (size_t i = 0; i < view->refs.count; i++) {
        const struct extent *extent = &view->extents.items[view->refs.items[i]];
        page_write_u32(out, extent->piece.offset);
        page_write_u32(out, extent->piece.offset + extent->piece.length);
        page_write_u32(out, extent->entry);
    }
    tables[TABLE_NOTABLE] = write_notable(out, view);
}

static uint64_t salt_of(const struct view *view)
{
    uint64_t salt = 0;
    for (size_t i = 0; i < view->entries.count; i++) {
        uint8_t chained[8 + ENTRY_SIZE] = {0};
        store_u64(chained, salt);
        entry_encode(&view->entries.items[i], chained + 8);
        salt = hash_bytes(chained, sizeof chained);
    }
    for (size_t i = 0; i < view->segments.count; i++)
        salt = salt * 31 + view->segments.items[i].salt + view->segments.items[i].serial;
    return salt;
}

static enum status write_view(int store, const struct draft *draft, const struct view *view,
                              enum catalog_view which, struct audience readers, struct stat *info)
{
    struct new_file file;
    TRY(new_file_begin(store, readers, &file));
    struct catalog_header header = {.settings = draft->spec.settings};
    uint8_t encoded[CATALOG_HEADER_SIZE] = {0};
    struct page_writer out;
    page_writer_open(&out, file.fd, salt_of(view));
    page_write(&out, encoded, sizeof encoded);
    write_tables(&out, draft, view, header.tables);
    catalog_header_encode(&header, encoded);
    enum status status = envelope_seal(&out, ENVELOPE_CATALOG, encoded, sizeof encoded);
    if (status != STATUS_OK) {
        new_file_abandon(&file);
        return status;
    }
    return new_file_publish(&file, catalog_name(draft->spec.target.key.text, which).text, true,
                            info);
}

/* The readers of each view. A view whose readers are those of the full one is not needed. */
static void choose_readers(const struct draft *draft, struct audience readers[static VIEW_COUNT])
{
    struct audience full = EVERYONE;
    const struct audience *group = NULL;
    for (size_t i = 0; i < draft->inventory.entries.count; i++) {
        const struct inventory_entry *found = &draft->inventory.entries.items[i];
        if (i > 0 && found->problem != STATUS_OK)
            continue;
        full = audience_meet(full, found->audience);
        if (!group && found->audience.kind == AUDIENCE_GROUP)
            group = &found->audience;
    }
    readers[VIEW_FULL] = full;
    readers[VIEW_GROUP] = group ? *group : full;
    readers[VIEW_PUBLIC] =
        draft->inventory.entries.items[0].audience.kind == AUDIENCE_ALL ? EVERYONE : full;
}

/* The lesser views only speed up other people's searches, so one that fails is done without. */
static void publish_lesser_views(int store, const struct draft *draft,
                                 const struct audience readers[static VIEW_COUNT])
{
    for (enum catalog_view which = VIEW_GROUP; which < VIEW_COUNT; which++) {
        struct view view = {0};
        struct stat info;
        if (audience_equal(readers[which], readers[VIEW_FULL]) ||
            view_make(&view, draft, readers[which]) != STATUS_OK ||
            write_view(store, draft, &view, which, readers[which], &info) != STATUS_OK)
            unlinkat(store, catalog_name(draft->spec.target.key.text, which).text, 0);
        view_free(&view);
    }
}

static void add_up(const struct view *view, struct sidecar_totals *totals, struct u32_array *live)
{
    for (size_t i = 0; i < view->entries.count; i++) {
        const struct entry *entry = &view->entries.items[i];
        bool has_text = entry->kind == KIND_FILE && (entry->flags & ENTRY_INDEXED);
        totals->files += has_text;
        totals->still_compressed += has_text && (entry->content & CONTENT_COMPRESSED) &&
                                    !(entry->content & CONTENT_DECOMPRESSED);
        totals->text_bytes += entry->length;
    }
    for (size_t i = 0; i < view->segments.count; i++) {
        totals->index_bytes += view->segments.items[i].size;
        live->items[live->count++] = view->segments.items[i].serial;
    }
}

enum status publish(int store, struct draft *draft, struct sidecar_totals *totals,
                    struct u32_array *live)
{
    TRY(ARRAY_RESERVE(live, draft->plan.segments.count));
    sort_placements(&draft->plan);
    struct audience readers[VIEW_COUNT];
    choose_readers(draft, readers);

    struct view view = {0};
    struct stat info;
    enum status status = view_make(&view, draft, readers[VIEW_FULL]);
    if (status == STATUS_OK)
        status = write_view(store, draft, &view, VIEW_FULL, readers[VIEW_FULL], &info);
    if (status == STATUS_OK) {
        totals->index_bytes += (uint64_t)info.st_size;
        add_up(&view, totals, live);
    }
    view_free(&view);
    if (status == STATUS_OK && draft->spec.target.is_tree)
        publish_lesser_views(store, draft, readers);
    return status;
}
