#include "sidecar/build/reuse/reuse.h"

#include "base/threads.h"
#include "os/string.h"
#include "sidecar/build/holes.h"
#include "sidecar/build/reuse/by_stamp.h"

#include <unistd.h>

enum {
    WASTE_PERCENT = 25,
    SMALL_FRACTION = 4, /* a segment is small if this many would fit in one */
    MAX_SMALL = 8,
};

/* Which segments of the pool to keep. The arrays of plain values are by segment. */
struct verdicts {
    const struct spec *spec;
    struct pool *pool;
    uint64_t *live; /* bytes of it that are in use */
    bool *dropped;
    bool *untouched;   /* since the old catalog, which lists it, was written */
    uint32_t *numbers; /* in the plan, once it is kept */
    struct resume_points resume_points;
    struct u32_array scratch;
};

static bool is_kept(const struct verdicts *verdicts, size_t segment)
{
    return verdicts->live[segment] > 0 && !verdicts->dropped[segment];
}

static uint64_t length_of(const struct verdicts *verdicts, uint32_t segment)
{
    return verdicts->pool->segments.items[segment].record.length;
}

static bool is_zeros(const struct verdicts *verdicts, uint32_t segment)
{
    return verdicts->pool->segments.items[segment].is_zeros;
}

/* Whether an entry that was indexed is now left out, and not known to be public. */
static bool may_be_private_now(const struct inventory *inventory, struct catalog *old,
                               uint32_t number)
{
    const struct inventory_entry *found = &inventory->entries.items[number];
    if (found->problem == STATUS_OK || found->old_number == NO_ENTRY ||
        inventory_lost(inventory, number) ||
        (found->problem == STATUS_OPEN_FOR_WRITING && found->audience.kind == AUDIENCE_ALL))
        return false;
    struct entry was;
    return catalog_entry(old, found->old_number, &was) != STATUS_OK || (was.flags & ENTRY_INDEXED);
}

/* No catalog says which file a segment's unused text came from. So once any file may have become
 * private, every segment with unused text is built again. */
static bool must_purge(const struct verdicts *verdicts, const struct inventory *inventory,
                       struct catalog *old)
{
    bool purge = false;
    for (size_t i = 0; i < verdicts->pool->segments.count; i++)
        purge |= verdicts->dropped[i];
    for (uint32_t i = 0; i < inventory->entries.count && !purge; i++)
        purge = old ? may_be_private_now(inventory, old, i)
                    : inventory->entries.items[i].audience.kind != AUDIENCE_ALL;
    return purge;
}

static void drop_wasteful(struct verdicts *verdicts, const struct text_plan *plan, bool purge)
{
    uint64_t least_live = purge ? 100 : 100 - WASTE_PERCENT;
    for (size_t i = 0; i < plan->placements.count; i++) {
        const struct extent *extent = &plan->placements.items[i].extent;
        /* The extra byte is the newline that may part it from the next file. */
        verdicts->live[extent->segment] += (uint64_t)extent->piece.length + 1;
    }
    for (uint32_t i = 0; i < verdicts->pool->segments.count; i++)
        if (!is_zeros(verdicts, i) && verdicts->live[i] * 100 < length_of(verdicts, i) * least_live)
            verdicts->dropped[i] = true;
}

/* Given too many small segments that could be one, oldest first, drop those from the first that
 * is no larger than all after it. Text is thus sorted again only when its segment will double. */
static void drop_fragments(struct verdicts *verdicts, struct u32_array *small)
{
    uint64_t after = 0;
    size_t from = small->count;
    for (size_t i = small->count; small->count > MAX_SMALL && i-- > 0;) {
        uint64_t length = length_of(verdicts, small->items[i]);
        if (length <= after)
            from = i;
        after += length;
    }
    for (; from < small->count; from++)
        verdicts->dropped[small->items[from]] = true;
    small->count = 0;
}

static bool is_small(const struct verdicts *verdicts, uint32_t segment)
{
    return length_of(verdicts, segment) < verdicts->spec->segment_limit / SMALL_FRACTION;
}

static bool is_in_trail(const struct u32_array *trail, uint32_t segment)
{
    for (size_t i = trail->count; i-- > 0;)
        if (trail->items[i] == segment)
            return true;
    return false;
}

/* Appending leaves a trail of small segments in a file, with or without holes between them. */
static enum status merge_trails(struct verdicts *verdicts, const struct text_plan *plan,
                                struct u32_array *small)
{
    const struct placement *placements = plan->placements.items;
    for (size_t i = 0; i < plan->placements.count; i++) {
        const struct extent *extent = &placements[i].extent;
        assert(i == 0 || placements[i - 1].extent.entry <= extent->entry);
        bool joins = is_small(verdicts, extent->segment) || is_zeros(verdicts, extent->segment);
        if (i > 0 && (!joins || placements[i - 1].extent.entry != extent->entry ||
                      placements[i - 1].begin + placements[i - 1].extent.piece.length !=
                          placements[i].begin))
            drop_fragments(verdicts, small);
        if (joins && !is_in_trail(small, extent->segment) && !is_zeros(verdicts, extent->segment))
            TRY(ARRAY_PUSH(small, extent->segment));
    }
    drop_fragments(verdicts, small);
    return STATUS_OK;
}

static uint64_t readers_of(const struct pooled_segment *segment)
{
    struct audience audience = audience_granted(&segment->info);
    return (uint64_t)audience.kind << 32 | audience.id;
}

static int compare_packs(const void *left, const void *right, void *segments)
{
    const struct pooled_segment *a = (struct pooled_segment *)segments + *(const uint32_t *)left;
    const struct pooled_segment *b = (struct pooled_segment *)segments + *(const uint32_t *)right;
    int order = compare_u64(readers_of(a), readers_of(b));
    return order ? order : compare_u64(a->record.serial, b->record.serial);
}

/* Each update of a tree adds a small pack for each audience. */
static enum status merge_packs(struct verdicts *verdicts, struct u32_array *packs)
{
    struct pooled_segment *segments = verdicts->pool->segments.items;
    for (uint32_t i = 0; i < verdicts->pool->segments.count; i++)
        if (is_kept(verdicts, i) && segments[i].recipe.packed && is_small(verdicts, i))
            TRY(ARRAY_PUSH(packs, i));
    if (packs->count > 1)
        os_qsort_r(packs->items, packs->count, sizeof *packs->items, compare_packs, segments);
    for (size_t begin = 0, end = 0; begin < packs->count; begin = end) {
        uint64_t readers = readers_of(&segments[packs->items[begin]]);
        while (end < packs->count && readers_of(&segments[packs->items[end]]) == readers)
            end++;
        drop_fragments(verdicts, &(struct u32_array){packs->items + begin, end - begin, 0});
    }
    return STATUS_OK;
}

static void find_untouched(struct verdicts *verdicts, const struct catalog *old)
{
    for (uint32_t i = 0; old && i < catalog_count(old, TABLE_SEGMENTS); i++) {
        uint32_t segment =
            pool_find(verdicts->pool, verdicts->spec->target.key.text, &old->segments[i]);
        if (segment == UINT32_MAX)
            continue;
        const struct stat *info = &verdicts->pool->segments.items[segment].info;
        verdicts->untouched[segment] = stamp_of(info).ctime < stamp_of(&old->info).mtime;
    }
}

static enum status drop_if_damaged(void *context, size_t segment, unsigned worker)
{
    (void)worker;
    struct verdicts *verdicts = context;
    if (is_kept(verdicts, segment) && !verdicts->untouched[segment] &&
        !pool_verify(verdicts->pool, (uint32_t)segment))
        verdicts->dropped[segment] = true;
    return STATUS_OK;
}

/* Make a segment the plan's. That of another sidecar gets a second name, so that each sidecar can
 * be removed without a thought for the others. *number is UINT32_MAX if that cannot be done. */
static enum status adopt(const struct spec *spec, struct pool *pool, uint32_t segment,
                         struct text_plan *plan, uint32_t *number)
{
    const struct pooled_segment *pooled = &pool->segments.items[segment];
    const char *key = spec->target.key.text;
    struct planned_segment adopted = {pooled->record, false};
    *number = UINT32_MAX;
    TRY(ARRAY_RESERVE(&plan->segments, 1));
    if (strcmp(pooled->name, segment_name(key, adopted.record.serial).text) != 0) {
        adopted.record.serial = pool->next_serial++;
        adopted.is_new = true;
        struct store_name name = segment_name(key, adopted.record.serial);
        if (linkat(pool->store, pooled->name, pool->store, name.text, 0) != 0)
            return STATUS_OK;
    }
    *number = (uint32_t)plan->segments.count;
    plan->segments.items[plan->segments.count++] = adopted;
    return STATUS_OK;
}

enum status reuse_member(const struct spec *spec, const struct inventory_entry *file,
                         struct pool *pool, struct text_plan *plan, const struct member *member,
                         uint32_t *segment)
{
    size_t count;
    const struct pooled_member *known = pool_copies(pool, member, &count);
    for (size_t i = 0; i < count; i++)
        if (pool_suits(pool, known[i].segment, spec, file) && pool_verify(pool, known[i].segment))
            return adopt(spec, pool, known[i].segment, plan, segment);
    *segment = UINT32_MAX;
    return STATUS_OK;
}

static enum status apply(struct verdicts *verdicts, struct inventory *inventory,
                         struct text_plan *plan)
{
    for (uint32_t i = 0; i < verdicts->pool->segments.count; i++)
        if (is_kept(verdicts, i))
            TRY(adopt(verdicts->spec, verdicts->pool, i, plan, &verdicts->numbers[i]));
    size_t kept = 0;
    for (size_t i = 0; i < plan->placements.count; i++) {
        struct placement placed = plan->placements.items[i];
        struct extent *extent = &placed.extent;
        if (verdicts->dropped[extent->segment] ||
            verdicts->numbers[extent->segment] == UINT32_MAX) {
            struct gap gap = {extent->entry, placed.begin, placed.begin + extent->piece.length};
            TRY(ARRAY_PUSH(&plan->gaps, gap));
        } else {
            extent->segment = verdicts->numbers[extent->segment];
            plan->placements.items[kept++] = placed;
        }
    }
    bool has_new_gaps = kept < plan->placements.count;
    plan->placements.count = kept;
    return has_new_gaps ? holes_find(inventory, plan) : STATUS_OK;
}

static enum status decide(struct verdicts *verdicts, struct inventory *inventory,
                          struct catalog **old, unsigned threads, struct text_plan *plan)
{
    const struct spec *spec = verdicts->spec;
    struct pool *pool = verdicts->pool;
    TRY(reuse_by_stamp(spec, inventory, old, pool, plan, &verdicts->resume_points,
                       verdicts->dropped));
    TRY(holes_find(inventory, plan));
    TRY(holes_reuse(spec, inventory, pool, plan));
    TRY(pool_load_packs(pool, spec, inventory, &plan->gaps));
    TRY(reuse_by_hash(spec, inventory, pool, &verdicts->resume_points, threads, plan));
    sort_placements(plan);
    drop_wasteful(verdicts, plan, must_purge(verdicts, inventory, *old));
    TRY(merge_trails(verdicts, plan, &verdicts->scratch));
    TRY(merge_packs(verdicts, &verdicts->scratch));
    find_untouched(verdicts, *old);
    return parallel_for(plan->placements.count ? pool->segments.count : 0, threads, drop_if_damaged,
                        verdicts);
}

enum status reuse(const struct spec *spec, struct inventory *inventory, struct catalog **old,
                  struct pool *pool, unsigned threads, struct text_plan *plan)
{
    size_t count = pool->segments.count + 1;
    struct verdicts verdicts = {.spec = spec, .pool = pool};
    verdicts.live = calloc(count, sizeof *verdicts.live);
    verdicts.dropped = calloc(count, sizeof *verdicts.dropped);
    verdicts.untouched = calloc(count, sizeof *verdicts.untouched);
    verdicts.numbers = calloc(count, sizeof *verdicts.numbers);
    enum status status = STATUS_NO_MEMORY;
    if (verdicts.live && verdicts.dropped && verdicts.untouched && verdicts.numbers)
        status = decide(&verdicts, inventory, old, threads, plan);
    if (status == STATUS_OK)
        status = apply(&verdicts, inventory, plan);
    ARRAY_FREE(&verdicts.resume_points);
    ARRAY_FREE(&verdicts.scratch);
    free(verdicts.live);
    free(verdicts.dropped);
    free(verdicts.untouched);
    free(verdicts.numbers);
    return status;
}
