#include "sidecar/build/reuse/by_hash.h"

#include "base/file.h"
#include "base/threads.h"
#include "sidecar/build/layout.h"

#include <pthread.h>

/* Repetitive text gives many segments the same opening, and each length costs a pass to hash. */
enum {
    MAX_LENGTHS_TRIED = 4
};

struct hash_search {
    const struct spec *spec;
    const struct inventory *inventory;
    const struct pool *pool;
    const struct resume_points *resume_points;
    struct text_plan *plan;
    struct gaps gaps;                   /* those to be searched */
    pthread_mutex_t lock;               /* guards the plan's gaps and placements */
    struct cursor cursors[THREADS_MAX]; /* by worker */
};

static const struct pooled_member *suitable_copy(const struct hash_search *work,
                                                 const struct member *sought,
                                                 const struct inventory_entry *file)
{
    size_t count;
    const struct pooled_member *known = pool_copies(work->pool, sought, &count);
    for (size_t i = 0; i < count; i++)
        if (pool_suits(work->pool, known[i].segment, work->spec, file))
            return &known[i];
    return NULL;
}

/* The longest known piece that the gap starts with, or NULL. A packed file is known only whole. */
static enum status match(const struct hash_search *work, int fd, struct gap gap,
                         const struct pooled_member **found)
{
    const struct inventory_entry *file = &work->inventory->entries.items[gap.entry];
    uint8_t opening[OPENING_LENGTH];
    uint64_t room = gap.end - gap.begin;
    size_t length = (size_t)MIN(room, sizeof opening);
    TRY(read_surveyed(fd, gap.begin, opening, length));
    struct member sought = {.opening = hash_bytes(opening, length)};
    uint64_t least = recipe_for(work->spec, &file->entry).packed ? room : 1;
    uint32_t size = pool_longest(work->pool, sought.opening, (uint32_t)MIN(room, UINT32_MAX));
    *found = NULL;
    for (unsigned tried = 0; size >= least && tried < MAX_LENGTHS_TRIED && !*found;
         size = pool_longest(work->pool, sought.opening, size - 1)) {
        if (!pool_may_have(work->pool, sought.opening, size, work->spec, file))
            continue;
        tried++;
        sought.piece.length = size;
        TRY(digest_range(fd, gap.begin, gap.begin + size, &sought.digest));
        *found = suitable_copy(work, &sought, file);
    }
    return STATUS_OK;
}

/* The first resume point after the start of the gap, or else its end. */
static uint64_t next_point(const struct resume_points *resume_points, struct gap gap)
{
    size_t low = 0;
    for (size_t high = resume_points->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_gap_starts(&resume_points->items[middle], &gap) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool found = low < resume_points->count && resume_points->items[low].entry == gap.entry;
    return found ? MIN(resume_points->items[low].begin, gap.end) : gap.end;
}

static enum status search_gap(const struct hash_search *work, int fd, struct gap gap,
                              struct text_plan *outcome)
{
    /* After unknown text, try again at layout's next cut: an interrupted build cut there too. */
    uint64_t cut = gap.begin;
    while (gap.begin < gap.end) {
        const struct pooled_member *known;
        TRY(match(work, fd, gap, &known));
        if (known) {
            struct extent extent = {gap.entry, known->segment, known->member.piece};
            TRY(ARRAY_PUSH(&outcome->placements, (struct placement){gap.begin, extent}));
            cut = gap.begin += extent.piece.length;
            continue;
        }
        if (cut == gap.begin)
            TRY(next_cut(fd, cut, gap.end, work->spec->segment_limit, &cut));
        struct gap unknown = {gap.entry, gap.begin, MIN(cut, next_point(work->resume_points, gap))};
        TRY(ARRAY_PUSH(&outcome->gaps, unknown));
        gap.begin = unknown.end;
    }
    return inventory_check(work->inventory, gap.entry, fd);
}

static enum status record(struct text_plan *plan, const struct text_plan *outcome)
{
    for (size_t i = 0; i < outcome->gaps.count; i++)
        TRY(ARRAY_PUSH(&plan->gaps, outcome->gaps.items[i]));
    for (size_t i = 0; i < outcome->placements.count; i++)
        TRY(ARRAY_PUSH(&plan->placements, outcome->placements.items[i]));
    return STATUS_OK;
}

static enum status match_gap(void *context, size_t item, unsigned worker)
{
    struct hash_search *work = context;
    struct gap gap = work->gaps.items[item];
    struct text_plan outcome = {0};
    int fd = -1;
    bool searched =
        !is_decoded(&work->inventory->entries.items[gap.entry].entry) &&
        cursor_open(&work->cursors[worker], work->inventory, gap.entry, &fd) == STATUS_OK &&
        search_gap(work, fd, gap, &outcome) == STATUS_OK;
    file_close(&fd);
    pthread_mutex_lock(&work->lock);
    /* If the file is at fault, the job that reads it will say so. */
    enum status status =
        searched ? record(work->plan, &outcome) : ARRAY_PUSH(&work->plan->gaps, gap);
    pthread_mutex_unlock(&work->lock);
    text_plan_free(&outcome);
    return status;
}

enum status reuse_by_hash(const struct spec *spec, const struct inventory *inventory,
                          const struct pool *pool, struct resume_points *resume_points,
                          unsigned threads, struct text_plan *plan)
{
    if (pool->members.count == 0)
        return STATUS_OK;
    ARRAY_SORT(resume_points, compare_gap_starts);
    struct hash_search work = {
        spec, inventory, pool, resume_points, plan, plan->gaps, .lock = PTHREAD_MUTEX_INITIALIZER};
    plan->gaps = (struct gaps){0};
    enum status status = parallel_for(work.gaps.count, threads, match_gap, &work);
    for (unsigned i = 0; i < threads; i++)
        cursor_free(&work.cursors[i]);
    ARRAY_FREE(&work.gaps);
    return status;
}
