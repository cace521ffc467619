#include "sidecar/build/decoded_jobs.h"

#include "base/file.h"
#include "base/memory.h"
#include "os/string.h"
#include "sidecar/build/reuse/reuse.h"
#include "sidecar/format/frames.h"

#include <unistd.h>

#define LONGEST_CARRY (256 * KIB)

enum {
    USUAL_EXPANSION = 5
};

/* A segment's worth of text. */
struct slice {
    struct decoded_file *file;
    uint64_t begin;
    uint8_t *bytes;
    uint32_t length;
};

enum status decoding_add(struct decoding *decoding, const struct spec *spec,
                         struct inventory *inventory, struct text_plan *plan)
{
    /* Without all of its old extents, a file is read again; those that are sound are then known
     * by their hashes. */
    size_t kept = 0;
    for (size_t i = 0; i < plan->gaps.count; i++) {
        struct gap gap = plan->gaps.items[i];
        struct inventory_entry *file = &inventory->entries.items[gap.entry];
        if (!is_decoded(&file->entry)) {
            plan->gaps.items[kept++] = gap;
        } else if (!file->to_be_decoded) {
            uint64_t expected = file->entry.stamp.size *
                                (file->entry.content & CONTENT_DECOMPRESSED ? USUAL_EXPANSION : 1);
            file->to_be_decoded = true;
            TRY(ARRAY_PUSH(&decoding->files,
                           (struct decoded_file){spec, inventory, plan, gap.entry, expected}));
            jobs_expect(decoding->shared, expected);
        }
    }
    plan->gaps.count = kept;
    kept = 0;
    for (size_t i = 0; i < plan->placements.count; i++)
        if (!inventory->entries.items[plan->placements.items[i].extent.entry].to_be_decoded)
            plan->placements.items[kept++] = plan->placements.items[i];
    plan->placements.count = kept;
    return STATUS_OK;
}

static void revise_estimate(struct decoding *decoding, struct decoded_file *file, uint64_t expected)
{
    jobs_expect(decoding->shared, expected - file->expected);
    file->expected = expected;
}

static void close_current(struct decoding *decoding)
{
    if (decoding->is_open) {
        source_close(&decoding->source);
        file_close(&decoding->source.fd);
    }
    decoding->is_open = false;
    decoding->offset = decoding->carried.count = 0;
    decoding->current++;
}

static enum status open_current(struct decoding *decoding, const struct decoded_file *file)
{
    /* Its text is kept in frames, which the other files can do without. */
    TRY(frames_available());
    int fd;
    TRY(inventory_open(file->inventory, file->entry, &fd));
    decoding->is_open = true;
    return source_open(&decoding->source, fd, inventory_name(file->inventory, file->entry),
                       &file->spec->settings.decode, file->spec->archive_memory);
}

/* Fill the slice, which has room for a little more than `limit`, and cut it at a line end. */
static enum status fill(struct decoding *decoding, struct slice *slice, uint32_t limit, bool *ended)
{
    size_t length = decoding->carried.count;
    if (length > 0)
        memcpy(slice->bytes, decoding->carried.items, length);
    for (size_t got = 1; got > 0 && length <= limit; length += got)
        TRY(source_read(&decoding->source, slice->bytes + length, limit + CODEC_LEAST_ROOM - length,
                        &got));
    *ended = length <= limit;
    size_t reach = MIN(limit / 2, LONGEST_CARRY);
    const uint8_t *newline = *ended ? NULL : os_memrchr(slice->bytes + limit - reach, '\n', reach);
    slice->length = (uint32_t)(newline ? (size_t)(newline - slice->bytes) + 1 : MIN(length, limit));
    decoding->offset += slice->length;
    decoding->carried.count = 0;
    return bytes_append(&decoding->carried, slice->bytes + slice->length, length - slice->length);
}

/* Read on in the current file. The slice is left empty if there is nothing to index. */
static enum status read_slice(struct decoding *decoding, struct slice *slice)
{
    struct decoded_file *file = &decoding->files.items[decoding->current];
    const struct spec *spec = file->spec;
    struct inventory_entry *found = &file->inventory->entries.items[file->entry];
    *slice = (struct slice){
        file, decoding->offset,
        large_alloc((size_t)spec->segment_limit + CODEC_LEAST_ROOM + PAGE_SLACK, 1), 0};
    if (!slice->bytes)
        return STATUS_NO_MEMORY;
    bool ended = false;
    enum status problem = decoding->is_open ? STATUS_OK : open_current(decoding, file);
    if (problem == STATUS_OK)
        problem = fill(decoding, slice, spec->segment_limit, &ended);
    if (problem == STATUS_OK)
        problem = inventory_check(file->inventory, file->entry, decoding->source.fd);
    if (problem != STATUS_OK) {
        jobs_set_problem(decoding->shared, found, problem);
        slice->length = 0;
    }
    if (problem != STATUS_OK || ended) {
        revise_estimate(decoding, file, slice->begin + slice->length);
        close_current(decoding);
        return STATUS_OK;
    }
    off_t consumed = lseek(decoding->source.fd, 0, SEEK_CUR);
    double share = (double)MAX(consumed, 1) / (double)found->entry.stamp.size;
    revise_estimate(decoding, file, (uint64_t)((double)decoding->offset / MIN(share, 1)));
    return STATUS_OK;
}

static enum status index_slice(struct decoding *decoding, const struct slice *slice,
                               unsigned worker)
{
    struct job_context *shared = decoding->shared;
    const struct spec *spec = slice->file->spec;
    const struct inventory_entry *file = &slice->file->inventory->entries.items[slice->file->entry];
    struct text_plan *plan = slice->file->plan;
    struct member member = member_describe(slice->bytes, slice->length);
    struct placement placed = {slice->begin, {slice->file->entry, UINT32_MAX, member.piece}};
    struct segment_record record = {0};

    pthread_mutex_lock(&shared->lock);
    enum status status =
        reuse_member(spec, file, decoding->pool, plan, &member, &placed.extent.segment);
    bool is_known = placed.extent.segment != UINT32_MAX;
    if (status == STATUS_OK && !is_known) {
        placed.extent.segment = (uint32_t)plan->segments.count;
        record.serial = decoding->pool->next_serial++;
        status = ARRAY_PUSH(&plan->segments, (struct planned_segment){record, true});
    }
    if (status == STATUS_OK)
        status = ARRAY_PUSH(&plan->placements, placed);
    pthread_mutex_unlock(&shared->lock);
    if (is_known)
        jobs_expect(shared, -(uint64_t)slice->length);
    if (status != STATUS_OK || is_known)
        return status;

    struct segment_text text = {slice->bytes, slice->length, &member, .member_count = 1,
                                .attempt = ATTEMPT_FULL};
    status = job_build(shared, worker, spec, file, &text, &record);
    if (status == STATUS_GAVE_UP) {
        text.attempt = ATTEMPT_SELF_INDEX;
        status = job_build(shared, worker, spec, file, &text, &record);
    }
    TRY(status);
    pthread_mutex_lock(&shared->lock);
    plan->segments.items[placed.extent.segment].record = record;
    pthread_mutex_unlock(&shared->lock);
    return STATUS_OK;
}

enum status decoding_work(struct decoding *decoding, unsigned worker)
{
    enum status status = STATUS_OK;
    for (bool more = true; more;) {
        struct slice slice = {0};
        pthread_mutex_lock(&decoding->lock);
        if (status != STATUS_OK && decoding->current < decoding->files.count) {
            close_current(decoding);
            decoding->current = decoding->files.count;
        }
        more = decoding->current < decoding->files.count;
        if (more)
            status = read_slice(decoding, &slice);
        pthread_mutex_unlock(&decoding->lock);
        if (slice.length > 0)
            status = index_slice(decoding, &slice, worker);
        large_free(slice.bytes);
    }
    return status;
}

void decoding_free(struct decoding *decoding)
{
    ARRAY_FREE(&decoding->files);
    ARRAY_FREE(&decoding->carried);
    decoding->current = 0;
}
