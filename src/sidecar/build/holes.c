#include "sidecar/build/holes.h"

#include "base/file.h"
#include "base/memory.h"
#include "sidecar/build/survey/cursor.h"
#include "sidecar/format/zeros.h"

enum {
    BYTES_PER_EXTENT = 256, /* zeros that take as long to index as an extent does to record */
    REUSED_SHARE = 4,       /* a segment serves if it has this share of the best length */
};

static enum status split_at_holes(struct draft *draft, int fd, struct gap gap)
{
    for (struct hole hole = {.end = gap.begin}; hole.end < gap.end;) {
        hole = next_hole(fd, hole.end, gap.end);
        if (hole.end - hole.begin < SHORTEST_HOLE)
            continue;
        if (gap.begin < hole.begin)
            TRY(ARRAY_PUSH(&draft->gaps, (struct gap){gap.entry, gap.begin, hole.begin}));
        TRY(ARRAY_PUSH(&draft->holes, (struct gap){gap.entry, hole.begin, hole.end}));
        draft->entries.items[gap.entry].has_holes = true;
        gap.begin = hole.end;
    }
    return gap.begin < gap.end ? ARRAY_PUSH(&draft->gaps, gap) : STATUS_OK;
}

static enum status search_gap(struct draft *draft, struct cursor *cursor, struct gap gap)
{
    struct draft_entry *file = &draft->entries.items[gap.entry];
    int fd;
    /* If the file is at fault, the job that reads it will say so. */
    if (gap.end - gap.begin < SHORTEST_HOLE || !draft_wants(draft, gap.entry) ||
        cursor_open(cursor, draft, gap.entry, &fd) != STATUS_OK)
        return ARRAY_PUSH(&draft->gaps, gap);
    enum status status = split_at_holes(draft, fd, gap);
    file->problem = draft_check(draft, gap.entry, fd);
    file_close(&fd);
    return status;
}

static bool may_have_holes(const struct draft *draft, uint32_t entry)
{
    const struct draft_entry *file = &draft->entries.items[entry];
    return file->entry.stamp.size >= SHORTEST_HOLE && !file->is_dense && !is_decoded(&file->entry);
}

enum status holes_find(struct draft *draft)
{
    struct gaps old = draft->gaps;
    draft->gaps = (struct gaps){0};
    ARRAY_SORT(&old, compare_gap_starts);
    struct cursor cursor = {0};
    enum status status = STATUS_OK;
    for (size_t i = 0; i < old.count && status == STATUS_OK;)
        status = may_have_holes(draft, old.items[i].entry)
                     ? search_gap(draft, &cursor, join_gaps(&old, &i))
                     : ARRAY_PUSH(&draft->gaps, old.items[i++]);
    cursor_free(&cursor);
    ARRAY_FREE(&old);
    return status;
}

/* The length of segment at which its zeros and the extents of the holes cost about the same. */
static uint32_t best_length(const struct draft *draft)
{
    double total = 0;
    uint64_t longest = 0;
    for (size_t i = 0; i < draft->holes.count; i++) {
        uint64_t length = draft->holes.items[i].end - draft->holes.items[i].begin;
        total += (double)length;
        longest = MAX(longest, length);
    }
    /* Zeros take address space but no memory, so a low limit need not be heeded to the letter. */
    uint64_t most = MIN(longest, MAX(draft->segment_limit, 8 * MIB));
    uint32_t length = SHORTEST_HOLE;
    while (2 * (uint64_t)length <= most && (double)length * length < total * BYTES_PER_EXTENT)
        length *= 2;
    return length;
}

static enum status place(struct draft *draft, struct gap hole, uint32_t segment,
                         uint32_t segment_length)
{
    TRY(ARRAY_RESERVE(&draft->placements, divide_up(hole.end - hole.begin, segment_length)));
    for (; hole.begin < hole.end; hole.begin += segment_length) {
        uint32_t length = (uint32_t)MIN(hole.end - hole.begin, segment_length);
        draft->placements.items[draft->placements.count++] = (struct placement){
            hole.begin, {hole.entry, segment, zeros_piece(segment_length, length)}};
    }
    return STATUS_OK;
}

/* A segment of at least so many zeros that suits the entry, or UINT32_MAX. */
static uint32_t find_zeros(const struct draft *draft, const struct pool *pool, uint32_t entry,
                           uint32_t least)
{
    for (uint32_t i = 0; i < pool->segments.count; i++)
        if (pool->segments.items[i].is_zeros && pool->segments.items[i].record.length >= least &&
            pool_suits(pool, i, draft, entry))
            return i;
    return UINT32_MAX;
}

enum status holes_reuse(struct draft *draft, const struct pool *pool)
{
    uint32_t least = best_length(draft) / REUSED_SHARE;
    uint32_t entry = NO_ENTRY;
    uint32_t segment = UINT32_MAX;
    size_t kept = 0;
    for (size_t i = 0; i < draft->holes.count; i++) {
        struct gap hole = draft->holes.items[i];
        if (hole.entry != entry)
            segment = find_zeros(draft, pool, entry = hole.entry, least);
        if (segment == UINT32_MAX)
            draft->holes.items[kept++] = hole;
        else
            TRY(place(draft, hole, segment, pool->segments.items[segment].record.length));
    }
    draft->holes.count = kept;
    return STATUS_OK;
}

/* Add a segment of zeros for the entry's audience to the end of the draft's. */
static enum status build_zeros(struct draft *draft, const struct job_context *shared,
                               uint32_t entry, uint32_t length, uint32_t serial)
{
    TRY(ARRAY_PUSH(&draft->segments,
                   (struct draft_segment){.record.serial = serial, .is_new = true}));
    struct segment_record *record = &draft->segments.items[draft->segments.count - 1].record;
    uint8_t *zeros = large_alloc((size_t)length + PAGE_SLACK, 1);
    if (!zeros)
        return STATUS_NO_MEMORY;
    struct member member = member_describe(zeros, length);
    struct segment_text text = {zeros, length, &member, .member_count = 1,
                                .attempt = ATTEMPT_ZEROS};
    jobs_expect(shared, length);
    enum status status = job_build(shared, 0, draft, entry, &text, record);
    if (status == STATUS_TOO_COSTLY || status == STATUS_NO_LIBRARY) {
        text.attempt = ATTEMPT_SELF_INDEX;
        status = job_build(shared, 0, draft, entry, &text, record);
    }
    large_free(zeros);
    return status;
}

enum status holes_build(struct draft *draft, const struct job_context *shared,
                        uint32_t *next_serial)
{
    uint32_t length = best_length(draft);
    while (draft->holes.count > 0) {
        uint32_t first = draft->holes.items[0].entry;
        TRY(build_zeros(draft, shared, first, length, (*next_serial)++));
        size_t kept = 0;
        for (size_t i = 0; i < draft->holes.count; i++) {
            struct gap hole = draft->holes.items[i];
            if (audience_equal(draft->entries.items[hole.entry].audience,
                               draft->entries.items[first].audience))
                TRY(place(draft, hole, (uint32_t)draft->segments.count - 1, length));
            else
                draft->holes.items[kept++] = hole;
        }
        draft->holes.count = kept;
    }
    return STATUS_OK;
}
