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

/* Equal for files that may share a segment, and 0 for one that is not packed. */
static uint64_t pack_of(const struct job *job, uint32_t entry)
{
    const struct inventory_entry *file = &job->inventory->entries.items[entry];
    return recipe_for(job->spec, &file->entry).packed
               ? (uint64_t)(file->audience.kind + 1) << 32 | file->audience.id
               : 0;
}

/* The text between a file's holes is packed too, however large the file. */
static bool may_share(const struct job *job, uint32_t entry, uint32_t other)
{
    uint64_t pack = pack_of(job, entry);
    return pack != 0 ? pack == pack_of(job, other)
                     : entry == other && job->inventory->entries.items[entry].has_holes;
}

/* Files that can share a segment come together, and otherwise stay in the order of the walk. */
static int compare_gaps(const void *left, const void *right, void *job)
{
    const struct gap *a = left;
    const struct gap *b = right;
    int order = compare_u64(pack_of(job, a->entry), pack_of(job, b->entry));
    return order ? order : compare_gap_starts(a, b);
}

/* Add a gap to the plan, in parts that each fit a segment. */
static enum status add_cut(const struct job *job, struct gap gap)
{
    if (gap.end - gap.begin <= job->spec->segment_limit)
        return ARRAY_PUSH(&job->plan->gaps, gap);
    int fd;
    enum status status = STATUS_OK;
    enum status problem = inventory_open(job->inventory, gap.entry, &fd);
    while (gap.begin < gap.end && status == STATUS_OK && problem == STATUS_OK) {
        struct gap part = gap;
        problem = next_cut(fd, gap.begin, gap.end, job->spec->segment_limit, &part.end);
        status = ARRAY_PUSH(&job->plan->gaps, part);
        gap.begin = part.end;
    }
    file_close(&fd);
    job->inventory->entries.items[gap.entry].problem = problem;
    return status;
}

static enum status recut_gaps(struct job *job)
{
    struct gaps old = job->plan->gaps;
    job->plan->gaps = (struct gaps){0};
    if (old.count > 1)
        os_qsort_r(old.items, old.count, sizeof *old.items, compare_gaps, job);
    enum status status = STATUS_OK;
    for (size_t i = 0; i < old.count && status == STATUS_OK;) {
        struct gap gap = join_gaps(&old, &i);
        if (inventory_wants(job->inventory, gap.entry))
            status = add_cut(job, gap);
    }
    ARRAY_FREE(&old);
    return status;
}

enum status layout(const struct spec *spec, struct inventory *inventory, struct text_plan *plan,
                   uint32_t *next_serial, struct jobs *jobs)
{
    TRY(recut_gaps(&(struct job){spec, inventory, .plan = plan}));
    const struct gap *gaps = plan->gaps.items;
    for (size_t i = 0; i < plan->gaps.count;) {
        struct job job = {spec, inventory, plan, i, .segment = (uint32_t)plan->segments.count};
        do {
            job.length += (uint32_t)(gaps[i].end - gaps[i].begin) + (job.gap_count > 0);
            job.gap_count++;
            i++;
        } while (i < plan->gaps.count && may_share(&job, gaps[i - 1].entry, gaps[i].entry) &&
                 job.length + 1 + (gaps[i].end - gaps[i].begin) <= spec->segment_limit);
        TRY(ARRAY_PUSH(&plan->segments,
                       (struct planned_segment){{.serial = (*next_serial)++}, true}));
        TRY(ARRAY_PUSH(jobs, job));
    }
    return STATUS_OK;
}
