#include "sidecar/build/holes.h"

#include "base/file.h"
#include "base/memory.h"
#include "sidecar/format/zeros.h"

enum {
    BYTES_PER_EXTENT = 256, /* zeros that take as long to index as an extent does to record */
    REUSED_SHARE = 4,       /* a segment serves if it has this share of the best length */
};

static enum status split_at_holes(struct inventory_entry *file, int fd, struct gap gap,
                                  struct text_plan *plan)
{
    for (struct hole hole = {.end = gap.begin}; hole.end < gap.end;) {
        hole = next_hole(fd, hole.end, gap.end);
        if (hole.end - hole.begin < SHORTEST_HOLE)
            continue;
        if (gap.begin < hole.begin)
            TRY(ARRAY_PUSH(&plan->gaps, (struct gap){gap.entry, gap.begin, hole.begin}));
        TRY(ARRAY_PUSH(&plan->holes, (struct gap){gap.entry, hole.begin, hole.end}));
        file->has_holes = true;
        gap.begin = hole.end;
    }
    return gap.begin < gap.end ? ARRAY_PUSH(&plan->gaps, gap) : STATUS_OK;
}

static enum status search_gap(struct inventory *inventory, struct cursor *cursor, struct gap gap,
                              struct text_plan *plan)
{
    struct inventory_entry *file = &inventory->entries.items[gap.entry];
    int fd;
    /* If the file is at fault, the job that reads it will say so. */
    if (gap.end - gap.begin < SHORTEST_HOLE || !inventory_wants(inventory, gap.entry) ||
        cursor_open(cursor, inventory, gap.entry, &fd) != STATUS_OK)
        return ARRAY_PUSH(&plan->gaps, gap);
    enum status status = split_at_holes(file, fd, gap, plan);
    file->problem = inventory_check(inventory, gap.entry, fd);
    file_close(&fd);
    return status;
}

static bool may_have_holes(const struct inventory_entry *file)
{
    return file->entry.stamp.size >= SHORTEST_HOLE && !file->is_dense && !is_decoded(&file->entry);
}

enum status holes_find(struct inventory *inventory, struct text_plan *plan)
{
    struct gaps old = plan->gaps;
    plan->gaps = (struct gaps){0};
    ARRAY_SORT(&old, compare_gap_starts);
    struct cursor cursor = {0};
    enum status status = STATUS_OK;
    for (size_t i = 0; i < old.count && status == STATUS_OK;)
        status = may_have_holes(&inventory->entries.items[old.items[i].entry])
                     ? search_gap(inventory, &cursor, join_gaps(&old, &i), plan)
                     : ARRAY_PUSH(&plan->gaps, old.items[i++]);
    cursor_free(&cursor);
    ARRAY_FREE(&old);
    return status;
}

/* The length of segment at which its zeros and the extents of the holes cost about the same. */
static uint32_t best_length(const struct spec *spec, const struct text_plan *plan)
{
    double total = 0;
    uint64_t longest = 0;
    for (size_t i = 0; i < plan->holes.count; i++) {
        uint64_t length = plan->holes.items[i].end - plan->holes.items[i].begin;
        total += (double)length;
        longest = MAX(longest, length);
    }
    /* Zeros take address space but no memory, so they may exceed a low segment limit. */
    uint64_t most = MIN(longest, MAX(spec->segment_limit, 8 * MIB));
    uint32_t length = SHORTEST_HOLE;
    while (2 * (uint64_t)length <= most && (double)length * length < total * BYTES_PER_EXTENT)
        length *= 2;
    return length;
}

static enum status place(struct text_plan *plan, struct gap hole, uint32_t segment,
                         uint32_t segment_length)
{
    TRY(ARRAY_RESERVE(&plan->placements, divide_up(hole.end - hole.begin, segment_length)));
    for (; hole.begin < hole.end; hole.begin += segment_length) {
        uint32_t length = (uint32_t)MIN(hole.end - hole.begin, segment_length);
        plan->placements.items[plan->placements.count++] = (struct placement){
            hole.begin, {hole.entry, segment, zeros_piece(segment_length, length)}};
    }
    return STATUS_OK;
}

/* A segment of at least so many zeros that suits the file, or UINT32_MAX. */
static uint32_t find_zeros(const struct pool *pool, const struct spec *spec,
                           const struct inventory_entry *file, uint32_t least)
{
    for (uint32_t i = 0; i < pool->segments.count; i++)
        if (pool->segments.items[i].is_zeros && pool->segments.items[i].record.length >= least &&
            pool_suits(pool, i, spec, file))
            return i;
    return UINT32_MAX;
}

enum status holes_reuse(const struct spec *spec, const struct inventory *inventory,
                        const struct pool *pool, struct text_plan *plan)
{
    uint32_t least = best_length(spec, plan) / REUSED_SHARE;
    uint32_t entry = NO_ENTRY;
    uint32_t segment = UINT32_MAX;
    size_t kept = 0;
    for (size_t i = 0; i < plan->holes.count; i++) {
        struct gap hole = plan->holes.items[i];
        if (hole.entry != entry)
            segment = find_zeros(pool, spec, &inventory->entries.items[hole.entry], least);
        entry = hole.entry;
        if (segment == UINT32_MAX)
            plan->holes.items[kept++] = hole;
        else
            TRY(place(plan, hole, segment, pool->segments.items[segment].record.length));
    }
    plan->holes.count = kept;
    return STATUS_OK;
}

/* Add a segment of zeros for the file's audience to the end of the plan's. */
static enum status build_zeros(const struct spec *spec, const struct inventory_entry *file,
                               const struct job_context *shared, struct text_plan *plan,
                               uint32_t length, uint32_t serial)
{
    TRY(ARRAY_PUSH(&plan->segments, (struct planned_segment){{.serial = serial}, true}));
    struct segment_record *record = &plan->segments.items[plan->segments.count - 1].record;
    uint8_t *zeros = large_alloc((size_t)length + PAGE_SLACK, 1);
    if (!zeros)
        return STATUS_NO_MEMORY;
    struct member member = member_describe(zeros, length);
    struct segment_text text = {zeros, length, &member, .member_count = 1,
                                .attempt = ATTEMPT_ZEROS};
    jobs_expect(shared, length);
    enum status status = job_build(shared, 0, spec, file, &text, record);
    if (status == STATUS_GAVE_UP || status_is_no_library(status)) {
        text.attempt = ATTEMPT_SELF_INDEX;
        status = job_build(shared, 0, spec, file, &text, record);
    }
    large_free(zeros);
    return status;
}

enum status holes_build(const struct spec *spec, const struct inventory *inventory,
                        const struct job_context *shared, struct text_plan *plan,
                        uint32_t *next_serial)
{
    uint32_t length = best_length(spec, plan);
    while (plan->holes.count > 0) {
        const struct inventory_entry *first = &inventory->entries.items[plan->holes.items[0].entry];
        TRY(build_zeros(spec, first, shared, plan, length, (*next_serial)++));
        size_t kept = 0;
        for (size_t i = 0; i < plan->holes.count; i++) {
            struct gap hole = plan->holes.items[i];
            if (audience_equal(inventory->entries.items[hole.entry].audience, first->audience))
                TRY(place(plan, hole, (uint32_t)plan->segments.count - 1, length));
            else
                plan->holes.items[kept++] = hole;
        }
        plan->holes.count = kept;
    }
    return STATUS_OK;
}
