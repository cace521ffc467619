#include "sidecar/build/decoded_jobs.h"

#include "base/file.h"
#include "base/memory.h"
#include "os/string.h"
#include "sidecar/build/reuse/reuse.h"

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

enum status decoding_add(struct decoding *decoding, struct draft *draft)
{
    /* Without all of its old extents, a file is read again; those that are sound are then known
     * by their hashes. */
    size_t kept = 0;
    for (size_t i = 0; i < draft->gaps.count; i++) {
        struct gap gap = draft->gaps.items[i];
        struct draft_entry *file = &draft->entries.items[gap.entry];
        if (!is_decoded(&file->entry)) {
            draft->gaps.items[kept++] = gap;
        } else if (!file->to_be_decoded) {
            uint64_t expected = file->entry.stamp.size *
                                (file->entry.content & CONTENT_DECOMPRESSED ? USUAL_EXPANSION : 1);
            file->to_be_decoded = true;
            TRY(ARRAY_PUSH(&decoding->files, (struct decoded_file){draft, gap.entry, expected}));
            jobs_expect(decoding->shared, expected);
        }
    }
    draft->gaps.count = kept;
    kept = 0;
    for (size_t i = 0; i < draft->placements.count; i++)
        if (!draft->entries.items[draft->placements.items[i].extent.entry].to_be_decoded)
            draft->placements.items[kept++] = draft->placements.items[i];
    draft->placements.count = kept;
    return STATUS_OK;
}

static void revise(struct decoding *decoding, struct decoded_file *file, uint64_t expected)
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
    int fd;
    TRY(draft_open(file->draft, file->entry, &fd));
    decoding->is_open = true;
    return source_open(&decoding->source, fd, draft_name(file->draft, file->entry),
                       &file->draft->settings.decode, file->draft->archive_memory);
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
    struct draft *draft = file->draft;
    *slice = (struct slice){
        file, decoding->offset,
        large_alloc((size_t)draft->segment_limit + CODEC_LEAST_ROOM + PAGE_SLACK, 1), 0};
    if (!slice->bytes)
        return STATUS_NO_MEMORY;
    bool ended = false;
    enum status problem = decoding->is_open ? STATUS_OK : open_current(decoding, file);
    if (problem == STATUS_OK)
        problem = fill(decoding, slice, draft->segment_limit, &ended);
    if (problem == STATUS_OK)
        problem = draft_check(draft, file->entry, decoding->source.fd);
    if (problem != STATUS_OK) {
        jobs_blame(decoding->shared, draft, file->entry, problem);
        slice->length = 0;
    }
    if (problem != STATUS_OK || ended) {
        revise(decoding, file, slice->begin + slice->length);
        close_current(decoding);
        return STATUS_OK;
    }
    off_t consumed = lseek(decoding->source.fd, 0, SEEK_CUR);
    double share =
        (double)MAX(consumed, 1) / (double)draft->entries.items[file->entry].entry.stamp.size;
    revise(decoding, file, (uint64_t)((double)decoding->offset / MIN(share, 1)));
    return STATUS_OK;
}

static enum status index_slice(struct decoding *decoding, const struct slice *slice,
                               unsigned worker)
{
    struct job_context *shared = decoding->shared;
    struct draft *draft = slice->file->draft;
    struct member member = member_describe(slice->bytes, slice->length);
    struct placement placed = {slice->begin, {slice->file->entry, UINT32_MAX, member.piece}};
    struct segment_record record = {0};

    pthread_mutex_lock(&shared->lock);
    enum status status =
        reuse_member(draft, decoding->pool, placed.extent.entry, &member, &placed.extent.segment);
    bool is_known = placed.extent.segment != UINT32_MAX;
    if (status == STATUS_OK && !is_known) {
        placed.extent.segment = (uint32_t)draft->segments.count;
        record.serial = decoding->pool->next_serial++;
        status = ARRAY_PUSH(&draft->segments, (struct draft_segment){record, true});
    }
    if (status == STATUS_OK)
        status = ARRAY_PUSH(&draft->placements, placed);
    pthread_mutex_unlock(&shared->lock);
    if (is_known)
        jobs_expect(shared, -(uint64_t)slice->length);
    if (status != STATUS_OK || is_known)
        return status;

    struct segment_text text = {slice->bytes, slice->length, &member, .member_count = 1,
                                .attempt = ATTEMPT_FULL};
    status = job_build(shared, worker, draft, placed.extent.entry, &text, &record);
    if (status == STATUS_TOO_COSTLY) {
        text.attempt = ATTEMPT_SELF_INDEX;
        status = job_build(shared, worker, draft, placed.extent.entry, &text, &record);
    }
    TRY(status);
    pthread_mutex_lock(&shared->lock);
    draft->segments.items[placed.extent.segment].record = record;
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
