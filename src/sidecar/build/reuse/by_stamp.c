#include "sidecar/build/reuse/by_stamp.h"

#include "base/file.h"

struct stamp_search {
    const struct spec *spec;
    const struct inventory *inventory;
    struct catalog *old;
    const struct pool *pool;
    struct text_plan *plan;
    struct resume_points *resume_points;
    bool *exposed;
    uint32_t *pooled; /* by old segment: its number in the pool, or UINT32_MAX */
};

static bool is_still_there(const struct stamp_search *work, uint32_t number,
                           const struct entry *old)
{
    const struct inventory_entry *file = &work->inventory->entries.items[number];
    if ((!is_decoded(old) && old->length != old->stamp.size) ||
        !same_text(&work->old->header.settings.decode, old->content, &work->spec->settings.decode))
        return false;
    /* An earlier release may have decoded it differently, so only hashes can vouch for it. */
    if (!(old->content & CONTENT_ALL_KNOWN) && (is_decoded(old) || is_decoded(&file->entry)))
        return false;
    struct provenance from = catalog_provenance(work->old);
    from.append_only &= work->spec->settings.append_only;
    enum freshness freshness = freshness_by_stamp(old, from, file->entry.stamp, file->owner, -1);
    int fd = -1;
    if (freshness == MAYBE_GROWN && inventory_open(work->inventory, number, &fd) == STATUS_OK)
        freshness = freshness_by_stamp(old, from, file->entry.stamp, file->owner, fd);
    file_close(&fd);
    return freshness <= GROWN;
}

/* Keep the old extents that suit. *covered is where they end. */
static enum status keep_extents(struct stamp_search *work, uint32_t number, const struct entry *old,
                                uint64_t *covered)
{
    const struct inventory_entry *file = &work->inventory->entries.items[number];
    for (uint32_t i = 0; i < old->extent_count; i++) {
        struct extent extent;
        TRY(catalog_extent(work->old, old->first_extent + i, &extent));
        uint64_t begin = *covered;
        *covered += extent.piece.length;
        extent = (struct extent){number, work->pooled[extent.segment], extent.piece};
        if (extent.segment != UINT32_MAX &&
            pool_suits(work->pool, extent.segment, work->spec, file))
            TRY(ARRAY_PUSH(&work->plan->placements, (struct placement){begin, extent}));
        else
            TRY(ARRAY_PUSH(&work->plan->gaps, (struct gap){number, begin, *covered}));
    }
    return *covered == old->length ? STATUS_OK : STATUS_DAMAGED;
}

/* Text before an edit stays where it was, and text after it keeps its distance from the end. */
static enum status add_resume_points(struct stamp_search *work, uint32_t number,
                                     const struct entry *old)
{
    const struct entry *file = &work->inventory->entries.items[number].entry;
    uint64_t size = file->stamp.size;
    uint64_t begin = 0;
    for (uint32_t i = 0; i < old->extent_count && !recipe_for(work->spec, file).packed; i++) {
        struct extent extent;
        TRY(catalog_extent(work->old, old->first_extent + i, &extent));
        TRY(ARRAY_PUSH(work->resume_points, (struct gap){number, begin, 0}));
        if (old->length - begin < size)
            TRY(ARRAY_PUSH(work->resume_points,
                           (struct gap){number, size - (old->length - begin), 0}));
        begin += extent.piece.length;
    }
    return STATUS_OK;
}

static enum status mark_exposed(struct stamp_search *work, const struct entry *old,
                                struct audience audience)
{
    for (uint32_t i = 0; i < old->extent_count && audience.kind != AUDIENCE_ALL; i++) {
        struct extent extent;
        TRY(catalog_extent(work->old, old->first_extent + i, &extent));
        uint32_t segment = work->pooled[extent.segment];
        if (segment != UINT32_MAX &&
            !audience_covers(audience, audience_granted(&work->pool->segments.items[segment].info)))
            work->exposed[segment] = true;
    }
    return STATUS_OK;
}

static enum status reuse_entry(struct stamp_search *work, uint32_t number)
{
    const struct inventory_entry *found = &work->inventory->entries.items[number];
    struct entry old = {0};
    if (work->old && found->old_number != NO_ENTRY)
        TRY(catalog_entry(work->old, found->old_number, &old));
    bool was_indexed = old.flags & ENTRY_INDEXED;
    /* A file that is now unreadable or excluded is treated as one that nobody may read. */
    if (was_indexed &&
        (found->problem == (enum status)EACCES || (found->entry.flags & ENTRY_EXCLUDED)))
        TRY(mark_exposed(work, &old, (struct audience){AUDIENCE_USER, UINT32_MAX}));
    if (!inventory_wants(work->inventory, number))
        return STATUS_OK;

    uint64_t covered = 0;
    if (was_indexed && old.kind == KIND_FILE) {
        TRY(mark_exposed(work, &old, found->audience));
        bool kept = is_still_there(work, number, &old);
        TRY(kept ? keep_extents(work, number, &old, &covered)
                 : add_resume_points(work, number, &old));
        if (kept && is_decoded(&old))
            return STATUS_OK;
    }
    uint64_t size = found->entry.stamp.size;
    return covered < size ? ARRAY_PUSH(&work->plan->gaps, (struct gap){number, covered, size})
                          : STATUS_OK;
}

struct private_file {
    uint64_t inode;
    struct audience audience;
};

static int compare_inodes(const void *left, const void *right)
{
    return compare_u64(((const struct private_file *)left)->inode,
                       ((const struct private_file *)right)->inode);
}

/* A file can also be made private by moving it, and is then known by its inode. */
static enum status mark_moved(struct stamp_search *work)
{
    struct ARRAY_OF(struct private_file) files = {0};
    enum status status = STATUS_OK;
    for (uint32_t i = 0; i < work->inventory->entries.count && status == STATUS_OK; i++) {
        const struct inventory_entry *file = &work->inventory->entries.items[i];
        if (inventory_wants(work->inventory, i) && file->audience.kind != AUDIENCE_ALL)
            status =
                ARRAY_PUSH(&files, (struct private_file){file->entry.stamp.inode, file->audience});
    }
    ARRAY_SORT(&files, compare_inodes);
    uint32_t count = files.count ? catalog_count(work->old, TABLE_ENTRIES) : 0;
    for (uint32_t i = 0; i < count && status == STATUS_OK; i++) {
        struct entry old;
        status = catalog_entry(work->old, i, &old);
        struct private_file key = {.inode = old.stamp.inode};
        const struct private_file *file =
            bsearch(&key, files.items, files.count, sizeof key, compare_inodes);
        if (status == STATUS_OK && file && old.kind == KIND_FILE)
            status = mark_exposed(work, &old, file->audience);
    }
    ARRAY_FREE(&files);
    return status;
}

static enum status reuse_all(struct stamp_search *work)
{
    for (uint32_t number = 0; number < work->inventory->entries.count; number++)
        TRY(reuse_entry(work, number));
    return work->old ? mark_moved(work) : STATUS_OK;
}

static enum status reuse_from_old(struct stamp_search *work)
{
    TRY(ARRAY_RESERVE(&work->plan->placements, catalog_count(work->old, TABLE_EXTENTS)));
    uint32_t segments = catalog_count(work->old, TABLE_SEGMENTS);
    work->pooled = calloc((size_t)segments + 1, sizeof *work->pooled);
    if (!work->pooled)
        return STATUS_NO_MEMORY;
    for (uint32_t i = 0; i < segments; i++)
        work->pooled[i] =
            pool_find(work->pool, work->spec->target.key.text, &work->old->segments[i]);
    enum status status = reuse_all(work);
    free(work->pooled);
    return status;
}

enum status reuse_by_stamp(const struct spec *spec, const struct inventory *inventory,
                           struct catalog **old, const struct pool *pool, struct text_plan *plan,
                           struct resume_points *resume_points, bool *exposed)
{
    struct stamp_search work = {spec, inventory, *old, pool, plan, .resume_points = resume_points};
    work.exposed = exposed;
    if (work.old) {
        enum status status = reuse_from_old(&work);
        if (status == STATUS_OK || status == STATUS_NO_MEMORY)
            return status;
        /* A damaged catalog costs a pass of hashing, and no more. */
        catalog_close(*old);
        work.old = *old = NULL;
        plan->placements.count = plan->gaps.count = 0;
    }
    return reuse_all(&work);
}
