#include "sidecar/build/write/view.h"
#include "os/string.h"

void view_free(struct view *view)
{
    ARRAY_FREE(&view->entries);
    ARRAY_FREE(&view->extents);
    ARRAY_FREE(&view->segments);
    ARRAY_FREE(&view->names);
    ARRAY_FREE(&view->refs);
    free(view->entry_numbers);
    free(view->segment_numbers);
}

static enum status add_extent(struct view *view, const struct draft *draft, struct extent extent,
                              struct entry *file)
{
    uint32_t *number = &view->segment_numbers[extent.segment];
    if (*number == 0) {
        TRY(ARRAY_PUSH(&view->segments, draft->plan.segments.items[extent.segment].record));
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
    struct entry entry = draft->inventory.entries.items[number].entry;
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
    for (; *placed < draft->plan.placements.count; ++*placed) {
        struct extent extent = draft->plan.placements.items[*placed].extent;
        if (extent.entry > number)
            break;
        if (extent.entry == number && visible)
            TRY(add_extent(view, draft, extent, &entry));
    }
    TRY(bytes_append(&view->names, inventory_name(&draft->inventory, number), entry.name_length));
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
        folder->content |= child->content;
        if (!(child->flags & ENTRY_INDEXED) || (child->flags & ENTRY_HAS_LOOSE))
            folder->flags |= ENTRY_HAS_LOOSE;
    }
}

/* Of one segment. */
static int compare_refs(const void *left, const void *right, void *extents)
{
    const struct extent *a = (struct extent *)extents + *(const uint32_t *)left;
    const struct extent *b = (struct extent *)extents + *(const uint32_t *)right;
    int order = compare_u64(a->piece.offset, b->piece.offset);
    return order ? order : compare_u64((uintptr_t)a, (uintptr_t)b);
}

/* Files mostly lie in a segment in the order of the walk. */
static void sort_refs(uint32_t *refs, size_t count, struct extent *extents)
{
    size_t sorted = 1;
    while (sorted < count && compare_refs(&refs[sorted - 1], &refs[sorted], extents) < 0)
        sorted++;
    if (sorted < count)
        os_qsort_r(refs, count, sizeof *refs, compare_refs, extents);
}

static enum status list_refs(struct view *view)
{
    struct extent *extents = view->extents.items;
    struct segment_record *segments = view->segments.items;
    uint32_t count = (uint32_t)view->extents.count;
    TRY(ARRAY_RESERVE(&view->refs, count));
    view->refs.count = count;
    for (uint32_t i = 0; i < count; i++) {
        struct segment_record *segment = &segments[extents[i].segment];
        segment->ref_count++;
        if (i + 1 < count && extents[i + 1].entry == extents[i].entry && extents[i].piece.tail > 0)
            segment->cuts_line = true;
    }
    /* Each segment's share is filled from its end. */
    for (uint32_t i = 0, end = 0; i < view->segments.count; i++)
        segments[i].first_ref = end += segments[i].ref_count;
    for (uint32_t i = count; i-- > 0;)
        view->refs.items[--segments[extents[i].segment].first_ref] = i;
    for (size_t i = 0; i < view->segments.count; i++)
        sort_refs(view->refs.items + segments[i].first_ref, segments[i].ref_count, extents);
    return STATUS_OK;
}

enum status view_make(struct view *view, const struct draft *draft, struct audience readers)
{
    view->entry_numbers = calloc(draft->inventory.entries.count, sizeof(uint32_t));
    view->segment_numbers = calloc(draft->plan.segments.count + 1, sizeof(uint32_t));
    if (!view->entry_numbers || !view->segment_numbers)
        return STATUS_NO_MEMORY;
    TRY(ARRAY_RESERVE(&view->entries, draft->inventory.entries.count));
    TRY(ARRAY_RESERVE(&view->extents, draft->plan.placements.count));
    TRY(ARRAY_RESERVE(&view->names, draft->inventory.names.count));
    size_t placed = 0;
    for (uint32_t number = 0; number < draft->inventory.entries.count;) {
        const struct inventory_entry *found = &draft->inventory.entries.items[number];
        bool visible = found->problem == STATUS_OK && audience_covers(found->audience, readers);
        TRY(add_entry(view, draft, number, visible, &placed));
        number = visible ? number + 1 : found->entry.end;
    }
    sum_up_folders(view);
    return list_refs(view);
}
