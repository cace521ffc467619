#include "sidecar/build/job.h"

#include "base/file.h"
#include "base/memory.h"
#include "sidecar/format/new_file.h"

/* A segment's text while it is being read. */
struct gathering {
    uint8_t *bytes;
    uint32_t length;
    uint32_t lines;
    struct member *members;
    const struct gap **sources; /* the gap that each member fills */
    uint32_t count;
    struct cursor cursor;
};

static enum status gather(const struct job *job, const struct gap *gap, struct gathering *text)
{
    /* Each file starts a line, so that no literal is found across two. */
    uint32_t separator = text->length > 0 && text->bytes[text->length - 1] != '\n';
    uint32_t offset = text->length + separator;
    uint32_t length = (uint32_t)(gap->end - gap->begin);
    assert((uint64_t)offset + length <= job->length);
    struct member member;
    int fd;
    TRY(cursor_open(&text->cursor, job->inventory, gap->entry, &fd));
    enum status status = member_read(fd, gap->begin, text->bytes + offset, length, &member);
    if (status == STATUS_OK)
        status = inventory_check(job->inventory, gap->entry, fd);
    file_close(&fd);
    TRY(status);
    if (separator)
        text->bytes[text->length] = '\n';
    member.piece.offset = offset;
    member.piece.first_line = text->lines + separator;
    text->length = offset + member.piece.length;
    text->lines = member.piece.first_line + member.piece.lines;
    text->sources[text->count] = gap;
    text->members[text->count++] = member;
    return STATUS_OK;
}

static void notify(const struct job_context *shared, enum build_event_kind kind, uint64_t bytes,
                   unsigned worker)
{
    shared->observer->notify(shared->observer->context,
                             &(struct build_event){.kind = kind, .bytes = bytes, .worker = worker});
}

void jobs_expect(const struct job_context *shared, uint64_t bytes)
{
    notify(shared, BUILD_PLANNED, bytes, 0);
}

void jobs_set_problem(struct job_context *shared, struct inventory_entry *file, enum status problem)
{
    pthread_mutex_lock(&shared->lock);
    file->problem = problem;
    pthread_mutex_unlock(&shared->lock);
}

enum status job_build(const struct job_context *shared, unsigned worker, const struct spec *spec,
                      const struct inventory_entry *file, const struct segment_text *text,
                      struct segment_record *record)
{
    struct new_file out;
    struct segment_header header;
    struct stat info;
    TRY(new_file_begin(shared->store, file->audience, &out));
    notify(shared, BUILD_STARTED, text->length, worker);
    struct recipe recipe = recipe_for(spec, &file->entry);
    recipe.packed = recipe.packed && text->attempt != ATTEMPT_ZEROS;
    enum status status = segment_write(out.fd, text, recipe, spec->segment_limit, &header);
    if (status == STATUS_OK)
        status = new_file_publish(&out, segment_name(spec->target.key.text, record->serial).text,
                                  shared->sync_each, &info);
    else
        new_file_abandon(&out);
    notify(shared, BUILD_FINISHED, status == STATUS_GAVE_UP ? 0 : text->length, worker);
    if (status == STATUS_OK)
        *record = record_of_segment(record->serial, &header, &info);
    return status;
}

static enum status place_members(struct job_context *shared, const struct job *job,
                                 const struct gathering *text)
{
    struct text_plan *plan = job->plan;
    pthread_mutex_lock(&shared->lock);
    enum status status = ARRAY_RESERVE(&plan->placements, text->count);
    for (uint32_t i = 0; i < text->count && status == STATUS_OK; i++)
        plan->placements.items[plan->placements.count++] =
            (struct placement){text->sources[i]->begin,
                               {text->sources[i]->entry, job->segment, text->members[i].piece}};
    pthread_mutex_unlock(&shared->lock);
    return status;
}

static enum status build(struct job_context *shared, const struct job *job, unsigned worker,
                         enum attempt attempt, struct gathering *text)
{
    struct inventory_entry *entries = job->inventory->entries.items;
    for (size_t i = 0; i < job->gap_count; i++) {
        const struct gap *gap = &job->plan->gaps.items[job->first_gap + i];
        enum status problem = gather(job, gap, text);
        if (problem != STATUS_OK)
            jobs_set_problem(shared, &entries[gap->entry], problem);
    }
    cursor_free(&text->cursor);
    if (text->count == 0)
        return STATUS_OK;
    struct segment_text whole = {text->bytes, text->length,       text->members,
                                 text->count, .expendable = true, attempt};
    TRY(job_build(shared, worker, job->spec, &entries[text->sources[0]->entry], &whole,
                  &job->plan->segments.items[job->segment].record));
    return place_members(shared, job, text);
}

enum status job_attempt(struct job_context *shared, struct job *job, unsigned worker,
                        enum attempt attempt)
{
    if (job->is_done)
        return STATUS_OK;
    struct gathering text = {
        .bytes = large_alloc((size_t)job->length + PAGE_SLACK, 1),
        .members = calloc(job->gap_count, sizeof(struct member)),
        .sources = calloc(job->gap_count, sizeof(struct gap *)),
    };
    enum status status = text.bytes && text.members && text.sources
                             ? build(shared, job, worker, attempt, &text)
                             : STATUS_NO_MEMORY;
    large_free(text.bytes);
    free(text.members);
    free(text.sources);
    job->is_done = status != STATUS_GAVE_UP;
    return job->is_done ? status : STATUS_OK;
}
