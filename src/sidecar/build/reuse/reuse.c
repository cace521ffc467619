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

/* What the draft makes of each segment of the pool. */
struct answers {
    struct pool *pool;
    uint64_t *live; /* bytes of it that are in use */
    bool *dropped;
    bool *untouched;   /* since the old catalog, which lists it, was written */
    uint32_t *numbers; /* in the draft, once it is kept */
};

static bool is_kept(const struct answers *answers, size_t segment)
{
    return answers->live[segment] > 0 && !answers->dropped[segment];
}

static uint64_t length_of(const struct answers *answers, uint32_t segment)
{
    return answers->pool->segments.items[segment].record.length;
}

static bool is_zeros(const struct answers *answers, uint32_t segment)
{
    return answers->pool->segments.items[segment].is_zeros;
}

/* Whether an entry that was indexed is now left out, and not known to be public. */
static bool may_have_closed(const struct draft *draft, uint32_t number)
{
    const struct draft_entry *found = &draft->entries.items[number];
    if (found->problem == STATUS_OK || found->old_number == NO_ENTRY || draft_lost(draft, number) ||
        (found->problem == STATUS_OPEN_FOR_WRITING && found->audience.kind == AUDIENCE_ALL))
        return false;
    struct entry old;
    return catalog_entry(draft->old, found->old_number, &old) != STATUS_OK ||
           (old.flags & ENTRY_INDEXED);
}

/* Dead text is nobody's any more, so there is no telling whose it was. Whenever some may have
 * become private, none is left where it might be exposed. */
static bool must_purge(const struct draft *draft, const struct answers *answers)
{
    bool purge = false;
    for (size_t i = 0; i < answers->pool->segments.count; i++)
        purge |= answers->dropped[i];
    for (uint32_t i = 0; i < draft->entries.count && !purge; i++)
        purge = draft->old ? may_have_closed(draft, i)
                           : draft->entries.items[i].audience.kind != AUDIENCE_ALL;
    return purge;
}

static void drop_wasteful(const struct draft *draft, struct answers *answers)
{
    uint64_t least_live = must_purge(draft, answers) ? 100 : 100 - WASTE_PERCENT;
    for (size_t i = 0; i < draft->placements.count; i++) {
        const struct extent *extent = &draft->placements.items[i].extent;
        /* The extra byte is the newline that may part it from the next file. */
        answers->live[extent->segment] += (uint64_t)extent->piece.length + 1;
    }
    for (uint32_t i = 0; i < answers->pool->segments.count; i++)
        if (!is_zeros(answers, i) && answers->live[i] * 100 < length_of(answers, i) * least_live)
            answers->dropped[i] = true;
}

/* Given too many small segments that could be one, oldest first, drop those from the first that
 * is no larger than all after it. Text is thus sorted again only when its segment will double. */
static void drop_fragments(struct answers *answers, struct u32_array *small)
{
    uint64_t after = 0;
    size_t from = small->count;
    for (size_t i = small->count; small->count > MAX_SMALL && i-- > 0;) {
        uint64_t length = length_of(answers, small->items[i]);
        if (length <= after)
            from = i;
        after += length;
    }
    for (; from < small->count; from++)
        answers->dropped[small->items[from]] = true;
    small->count = 0;
}

static bool is_small(const struct draft *draft, const struct answers *answers, uint32_t segment)
{
    return length_of(answers, segment) < draft->segment_limit / SMALL_FRACTION;
}

static bool is_in_trail(const struct u32_array *anchors, uint32_t segment)
{
    for (size_t i = anchors->count; i-- > 0;)
        if (anchors->items[i] == segment)
            return true;
    return false;
}

/* Appending leaves a trail of small segments in a file, with or without holes between them. */
static enum status merge_trails(const struct draft *draft, struct answers *answers,
                                struct u32_array *small)
{
    const struct placement *placements = draft->placements.items;
    for (size_t i = 0; i < draft->placements.count; i++) {
        const struct extent *extent = &placements[i].extent;
        bool joins =
            is_small(draft, answers, extent->segment) || is_zeros(answers, extent->segment);
        if (i > 0 && (!joins || placements[i - 1].extent.entry != extent->entry ||
                      placements[i - 1].begin + placements[i - 1].extent.piece.length !=
                          placements[i].begin))
            drop_fragments(answers, small);
        if (joins && !is_in_trail(small, extent->segment) && !is_zeros(answers, extent->segment))
            TRY(ARRAY_PUSH(small, extent->segment));
    }
    drop_fragments(answers, small);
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
static enum status merge_packs(const struct draft *draft, struct answers *answers,
                               struct u32_array *packs)
{
    struct pooled_segment *segments = answers->pool->segments.items;
    for (uint32_t i = 0; i < answers->pool->segments.count; i++)
        if (is_kept(answers, i) && segments[i].recipe.packed && is_small(draft, answers, i))
            TRY(ARRAY_PUSH(packs, i));
    if (packs->count > 1)
        os_qsort_r(packs->items, packs->count, sizeof *packs->items, compare_packs, segments);
    for (size_t begin = 0, end = 0; begin < packs->count; begin = end) {
        uint64_t readers = readers_of(&segments[packs->items[begin]]);
        while (end < packs->count && readers_of(&segments[packs->items[end]]) == readers)
            end++;
        drop_fragments(answers, &(struct u32_array){packs->items + begin, end - begin, 0});
    }
    return STATUS_OK;
}

static void find_untouched(const struct draft *draft, struct answers *answers)
{
    const struct catalog *old = draft->old;
    for (uint32_t i = 0; old && i < catalog_count(old, TABLE_SEGMENTS); i++) {
        uint32_t segment = pool_find(answers->pool, draft->key.text, &old->segments[i]);
        if (segment == UINT32_MAX)
            continue;
        const struct stat *info = &answers->pool->segments.items[segment].info;
        answers->untouched[segment] = stamp_of(info).ctime < stamp_of(&old->info).mtime;
    }
}

static enum status drop_if_damaged(void *context, size_t segment, unsigned worker)
{
    (void)worker;
    struct answers *answers = context;
    if (is_kept(answers, segment) && !answers->untouched[segment] &&
        !pool_verify(answers->pool, (uint32_t)segment))
        answers->dropped[segment] = true;
    return STATUS_OK;
}

/* Make a segment the draft's. That of another sidecar gets a second name, so that each sidecar can
 * be removed without a thought for the others. *number is UINT32_MAX if that cannot be done. */
static enum status adopt(struct draft *draft, struct pool *pool, uint32_t segment, uint32_t *number)
{
    const struct pooled_segment *pooled = &pool->segments.items[segment];
    struct draft_segment adopted = {pooled->record, false};
    *number = UINT32_MAX;
    TRY(ARRAY_RESERVE(&draft->segments, 1));
    if (strcmp(pooled->name, segment_name(draft->key.text, adopted.record.serial).text) != 0) {
        adopted.record.serial = pool->next_serial++;
        adopted.is_new = true;
        struct store_name name = segment_name(draft->key.text, adopted.record.serial);
        if (linkat(pool->store, pooled->name, pool->store, name.text, 0) != 0)
            return STATUS_OK;
    }
    *number = (uint32_t)draft->segments.count;
    draft->segments.items[draft->segments.count++] = adopted;
    return STATUS_OK;
}

enum status reuse_member(struct draft *draft, struct pool *pool, uint32_t entry,
                         const struct member *member, uint32_t *segment)
{
    size_t count;
    const struct pooled_member *known = pool_copies(pool, member, &count);
    for (size_t i = 0; i < count; i++)
        if (pool_suits(pool, known[i].segment, draft, entry) && pool_verify(pool, known[i].segment))
            return adopt(draft, pool, known[i].segment, segment);
    *segment = UINT32_MAX;
    return STATUS_OK;
}

static enum status apply(struct draft *draft, struct pool *pool, struct answers *answers)
{
    for (uint32_t i = 0; i < pool->segments.count; i++)
        if (is_kept(answers, i))
            TRY(adopt(draft, pool, i, &answers->numbers[i]));
    size_t kept = 0;
    for (size_t i = 0; i < draft->placements.count; i++) {
        struct placement placed = draft->placements.items[i];
        struct extent *extent = &placed.extent;
        if (answers->dropped[extent->segment] || answers->numbers[extent->segment] == UINT32_MAX) {
            struct gap gap = {extent->entry, placed.begin, placed.begin + extent->piece.length};
            TRY(ARRAY_PUSH(&draft->gaps, gap));
        } else {
            extent->segment = answers->numbers[extent->segment];
            draft->placements.items[kept++] = placed;
        }
    }
    bool has_new_gaps = kept < draft->placements.count;
    draft->placements.count = kept;
    return has_new_gaps ? holes_find(draft) : STATUS_OK;
}

static enum status decide(struct draft *draft, struct answers *answers,
                          struct resume_points *resume_points, struct u32_array *scratch,
                          unsigned threads)
{
    struct pool *pool = answers->pool;
    TRY(reuse_by_stamp(draft, pool, resume_points, answers->dropped));
    TRY(holes_find(draft));
    TRY(holes_reuse(draft, pool));
    TRY(pool_load_packs(pool, draft));
    TRY(reuse_by_hash(draft, pool, resume_points, threads));
    draft_sort_placements(draft);
    drop_wasteful(draft, answers);
    TRY(merge_trails(draft, answers, scratch));
    TRY(merge_packs(draft, answers, scratch));
    find_untouched(draft, answers);
    return parallel_for(draft->placements.count ? pool->segments.count : 0, threads,
                        drop_if_damaged, answers);
}

enum status reuse(struct draft *draft, struct pool *pool, unsigned threads)
{
    size_t count = pool->segments.count + 1;
    struct answers answers = {pool, calloc(count, sizeof(uint64_t)), calloc(count, sizeof(bool)),
                              calloc(count, sizeof(bool)), calloc(count, sizeof(uint32_t))};
    struct resume_points resume_points = {0};
    struct u32_array scratch = {0};
    enum status status = STATUS_NO_MEMORY;
    if (answers.live && answers.dropped && answers.untouched && answers.numbers)
        status = decide(draft, &answers, &resume_points, &scratch, threads);
    if (status == STATUS_OK)
        status = apply(draft, pool, &answers);
    ARRAY_FREE(&resume_points);
    ARRAY_FREE(&scratch);
    free(answers.live);
    free(answers.dropped);
    free(answers.untouched);
    free(answers.numbers);
    return status;
}
