#include "sidecar/publish.h"

#include <unistd.h>

/* The part of a draft that one audience may know of, in the catalog's own numbering. */
struct view {
    struct ARRAY_OF(struct entry) entries;
    struct ARRAY_OF(struct extent) extents;
    struct ARRAY_OF(struct segment_record) segments;
    struct byte_array names;
    struct u32_array tenants;  /* the extents, by segment and offset */
    uint32_t *entry_numbers;   /* by draft entry */
    uint32_t *segment_numbers; /* by draft segment: 1 + its number, or 0 if it is not used */
};

static void view_free(struct view *view)
{
    ARRAY_FREE(&view->entries);
    ARRAY_FREE(&view->extents);
    ARRAY_FREE(&view->segments);
    ARRAY_FREE(&view->names);
    ARRAY_FREE(&view->tenants);
    free(view->entry_numbers);
    free(view->segment_numbers);
}

static enum status add_extent(struct view *view, const struct draft *draft, struct extent extent,
                              struct entry *file)
{
    uint32_t *number = &view->segment_numbers[extent.segment];
    if (*number == 0) {
        TRY(ARRAY_PUSH(&view->segments, draft->segments.items[extent.segment].record));
        *number = (uint32_t)view->segments.count;
    }
    const struct piece *piece = &extent.piece;
    entry_add_piece(file, piece);
    return ARRAY_PUSH(&view->extents,
                      (struct extent){(uint32_t)view->entries.count, *number - 1, *piece});
}

/* Add a draft entry, with its placements from *placed on if they are `visible`. */
static enum status add_entry(struct view *view, const struct draft *draft, uint32_t number,
                             bool visible, size_t *placed)
{
    struct entry entry = draft->entries.items[number].entry;
    if (!visible)
        entry = (struct entry){.name_length = entry.name_length,
                               .kind = entry.kind,
                               .flags = entry.flags & ENTRY_EXCLUDED,
                               .parent = entry.parent};
    view->entry_numbers[number] = (uint32_t)view->entries.count;
    entry.name_offset = (uint32_t)view->names.count;
    entry.parent = number == 0 ? NO_ENTRY : view->entry_numbers[entry.parent];
    entry.end = (uint32_t)view->entries.count + 1;
    entry.first_extent = (uint32_t)view->extents.count;
    entry.first_nul = NO_OFFSET;
    for (; *placed < draft->placements.count; ++*placed) {
        struct extent extent = draft->placements.items[*placed].extent;
        if (extent.entry > number)
            break;
        if (extent.entry == number && visible)
            TRY(add_extent(view, draft, extent, &entry));
    }
    TRY(bytes_append(&view->names, draft_name(draft, number), entry.name_length));
    return ARRAY_PUSH(&view->entries, entry);
}

/* Give each folder the reach of its children. */
static void sum_up_folders(struct view *view)
{
    for (size_t i = view->entries.count; i-- > 1;) {
        const struct entry *child = &view->entries.items[i];
        struct entry *folder = &view->entries.items[child->parent];
        folder->end = MAX(folder->end, child->end);
        folder->extent_count += child->extent_count;
        folder->facts |= child->facts;
        if (!(child->flags & ENTRY_INDEXED) || (child->flags & ENTRY_HAS_LOOSE))
            folder->flags |= ENTRY_HAS_LOOSE;
    }
}

static int compare_tenants(const void *left, const void *right, void *extents)
{
    const struct extent *a = (struct extent *)extents + *(const uint32_t *)left;
    const struct extent *b = (struct extent *)extents + *(const uint32_t *)right;
    int order = compare_u64((uint64_t)a->segment << 32 | a->piece.offset,
                            (uint64_t)b->segment << 32 | b->piece.offset);
    return order ? order : compare_u64((uintptr_t)a, (uintptr_t)b);
}

static enum status list_tenants(struct view *view)
{
    struct extent *extents = view->extents.items;
    size_t count = view->extents.count;
    for (uint32_t i = 0; i < count; i++) {
        struct segment_record *segment = &view->segments.items[extents[i].segment];
        segment->tenant_count++;
        if (i + 1 < count && extents[i + 1].entry == extents[i].entry && extents[i].piece.tail > 0)
            segment->cuts_line = true;
        TRY(ARRAY_PUSH(&view->tenants, i));
    }
    for (size_t i = 1; i < view->segments.count; i++) {
        struct segment_record *segment = &view->segments.items[i];
        segment->first_tenant = segment[-1].first_tenant + segment[-1].tenant_count;
    }
    if (count > 1)
        qsort_r(view->tenants.items, count, sizeof(uint32_t), compare_tenants, extents);
    return STATUS_OK;
}

static enum status make_view(struct view *view, const struct draft *draft, struct audience readers)
{
    view->entry_numbers = calloc(draft->entries.count, sizeof(uint32_t));
    view->segment_numbers = calloc(draft->segments.count + 1, sizeof(uint32_t));
    if (!view->entry_numbers || !view->segment_numbers)
        return STATUS_NO_MEMORY;
    size_t placed = 0;
    for (uint32_t number = 0; number < draft->entries.count;) {
        const struct draft_entry *found = &draft->entries.items[number];
        bool visible = found->problem == STATUS_OK && audience_covers(found->audience, readers);
        TRY(add_entry(view, draft, number, visible, &placed));
        number = visible ? number + 1 : found->entry.end;
    }
    sum_up_folders(view);
    return list_tenants(view);
}

static struct table start_table(const struct page_writer *out, size_t count)
{
    return (struct table){out->offset, (uint32_t)count};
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
    tables[TABLE_GLOBS] = start_table(out, draft->globs.rules.count);
    page_write(out, draft->globs.rules.items, draft->globs.rules.count);
    tables[TABLE_TENANTS] = start_table(out, view->tenants.count);
    for (size_t i = 0; i < view->tenants.count; i++) {
        const struct extent *extent = &view->extents.items[view->tenants.items[i]];
        page_write_u32(out, extent->piece.offset);
        page_write_u32(out, extent->piece.offset + extent->piece.length);
        page_write_u32(out, extent->entry);
    }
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
    TRY(new_file_begin(store, &file));
    struct catalog_header header = {.settings = draft->settings};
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
    return new_file_publish(&file, catalog_name(draft->key.text, which).text, readers, true, info);
}

/* The readers of each view. A view whose readers are those of the full one is not needed. */
static void choose_readers(const struct draft *draft, struct audience readers[static VIEW_COUNT])
{
    struct audience full = EVERYONE;
    const struct audience *group = NULL;
    for (size_t i = 0; i < draft->entries.count; i++) {
        const struct draft_entry *found = &draft->entries.items[i];
        if (found->problem != STATUS_OK)
            continue;
        full = audience_meet(full, found->audience);
        if (!group && found->audience.kind == AUDIENCE_GROUP)
            group = &found->audience;
    }
    readers[VIEW_FULL] = full;
    readers[VIEW_GROUP] = group ? *group : full;
    readers[VIEW_PUBLIC] = draft->entries.items[0].audience.kind == AUDIENCE_ALL ? EVERYONE : full;
}

/* The lesser views only speed up other people's searches, so one that fails is done without. */
static void publish_lesser_views(int store, const struct draft *draft,
                                 const struct audience readers[static VIEW_COUNT])
{
    for (enum catalog_view which = VIEW_GROUP; which < VIEW_COUNT; which++) {
        struct view view = {0};
        struct stat info;
        if (audience_equal(readers[which], readers[VIEW_FULL]) ||
            make_view(&view, draft, readers[which]) != STATUS_OK ||
            write_view(store, draft, &view, which, readers[which], &info) != STATUS_OK)
            unlinkat(store, catalog_name(draft->key.text, which).text, 0);
        view_free(&view);
    }
}

static void add_up(const struct view *view, struct sidecar_totals *totals, struct u32_array *live)
{
    for (size_t i = 0; i < view->entries.count; i++) {
        const struct entry *entry = &view->entries.items[i];
        totals->files += entry->kind == KIND_FILE && (entry->flags & ENTRY_INDEXED);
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
    TRY(ARRAY_RESERVE(live, draft->segments.count));
    draft_sort_placements(draft);
    struct audience readers[VIEW_COUNT];
    choose_readers(draft, readers);

    struct view view = {0};
    struct stat info;
    enum status status = make_view(&view, draft, readers[VIEW_FULL]);
    if (status == STATUS_OK)
        status = write_view(store, draft, &view, VIEW_FULL, readers[VIEW_FULL], &info);
    if (status == STATUS_OK) {
        totals->index_bytes += (uint64_t)info.st_size;
        add_up(&view, totals, live);
    }
    view_free(&view);
    if (status == STATUS_OK && draft->is_tree)
        publish_lesser_views(store, draft, readers);
    return status;
}
