#include "sidecar/build/layout.h"

#include "base/file.h"
#include "os/string.h"

enum status next_cut(int fd, uint64_t begin, uint64_t end, uint32_t limit, uint64_t *cut)
{
    *cut = MIN(begin + limit, end);
    if (*cut == end)
        return STATUS_OK;
    for (uint64_t high = *cut; high > begin;) {
        uint8_t block[16 * KIB];
        size_t length = (size_t)MIN(high - begin, sizeof block);
        high -= length;
        TRY(read_surveyed(fd, high, block, length));
        const uint8_t *newline = os_memrchr(block, '\n', length);
        if (newline) {
            *cut = high + (uint64_t)(newline - block) + 1;
            break;
        }
    }
    return STATUS_OK;
}

/* Files that can share a segment come together, and otherwise stay in the order of the walk. */
static uint64_t pack_of(const struct draft *draft, uint32_t entry)
{
    struct audience audience = draft->entries.items[entry].audience;
    return draft_recipe(draft, entry).packed ? (uint64_t)(audience.kind + 1) << 32 | audience.id
                                             : 0;
}

/* The text between a file's holes is packed too, however large the file. */
static bool may_share(const struct draft *draft, uint32_t entry, uint32_t other)
{
    uint64_t pack = pack_of(draft, entry);
    return pack != 0 ? pack == pack_of(draft, other)
                     : entry == other && draft->entries.items[entry].has_holes;
}

static int compare_gaps(const void *left, const void *right, void *draft)
{
    const struct gap *a = left;
    const struct gap *b = right;
    int order = compare_u64(pack_of(draft, a->entry), pack_of(draft, b->entry));
    return order ? order : compare_gap_starts(a, b);
}

/* Add a gap to the draft, in parts that each fit a segment. */
static enum status add_cut(struct draft *draft, struct gap gap)
{
    if (gap.end - gap.begin <= draft->segment_limit)
        return ARRAY_PUSH(&draft->gaps, gap);
    int fd;
    enum status status = STATUS_OK;
    enum status problem = draft_open(draft, gap.entry, &fd);
    while (gap.begin < gap.end && status == STATUS_OK && problem == STATUS_OK) {
        struct gap part = gap;
        problem = next_cut(fd, gap.begin, gap.end, draft->segment_limit, &part.end);
        status = ARRAY_PUSH(&draft->gaps, part);
        gap.begin = part.end;
    }
    file_close(&fd);
    draft->entries.items[gap.entry].problem = problem;
    return status;
}

static enum status recut_gaps(struct draft *draft)
{
    struct gaps old = draft->gaps;
    draft->gaps = (struct gaps){0};
    if (old.count > 1)
        os_qsort_r(old.items, old.count, sizeof *old.items, compare_gaps, draft);
    enum status status = STATUS_OK;
    for (size_t i = 0; i < old.count && status == STATUS_OK;) {
        struct gap gap = join_gaps(&old, &i);
        if (draft_wants(draft, gap.entry))
            status = add_cut(draft, gap);
    }
    ARRAY_FREE(&old);
    return status;
}

enum status layout(struct draft *draft, uint32_t *next_serial, struct jobs *jobs)
{
    TRY(recut_gaps(draft));
    const struct gap *gaps = draft->gaps.items;
    for (size_t i = 0; i < draft->gaps.count;) {
        struct job job = {draft, i, .segment = (uint32_t)draft->segments.count};
        do {
            job.length += (uint32_t)(gaps[i].end - gaps[i].begin) + (job.gap_count > 0);
            job.gap_count++;
            i++;
        } while (i < draft->gaps.count && may_share(draft, gaps[i - 1].entry, gaps[i].entry) &&
                 job.length + 1 + (gaps[i].end - gaps[i].begin) <= draft->segment_limit);
        TRY(ARRAY_PUSH(&draft->segments,
                       (struct draft_segment){.record.serial = (*next_serial)++, .is_new = true}));
        TRY(ARRAY_PUSH(jobs, job));
    }
    return STATUS_OK;
}
