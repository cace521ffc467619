#include "sidecar/job.h"

#include "base/file.h"
#include "base/memory.h"

/* A segment's text while it is being read. */
struct gathering {
    uint8_t *bytes;
    uint32_t length;
    uint32_t lines;
    struct member *members;
    const struct gap **sources; /* the gap that each member fills */
    uint32_t count;
};

static enum status read_gap(const struct draft *draft, const struct gap *gap, uint8_t *into)
{
    int fd;
    TRY(draft_open(draft, gap->entry, &fd));
    enum status status = read_surveyed(fd, gap->begin, into, (size_t)(gap->end - gap->begin));
    if (status == STATUS_OK)
        status = draft_check(draft, gap->entry, fd);
    file_close(&fd);
    return status;
}

static enum status gather(const struct draft *draft, const struct gap *gap, struct gathering *text)
{
    /* Each file starts a line, so that no literal is found across two. */
    uint32_t separator = text->length > 0 && text->bytes[text->length - 1] != '\n';
    uint32_t offset = text->length + separator;
    TRY(read_gap(draft, gap, text->bytes + offset));
    if (separator)
        text->bytes[text->length] = '\n';
    struct member member = member_describe(text->bytes + offset, (uint32_t)(gap->end - gap->begin));
    member.piece.offset = offset;
    member.piece.first_line = text->lines + separator;
    text->length = offset + member.piece.length;
    text->lines = member.piece.first_line + member.piece.lines;
    text->sources[text->count] = gap;
    text->members[text->count++] = member;
    return STATUS_OK;
}

static enum status write_segment(const struct workshop *workshop, const struct job *job,
                                 const struct gathering *gathered)
{
    struct draft *draft = job->draft;
    uint32_t entry = gathered->sources[0]->entry;
    struct segment_text text = {gathered->bytes, gathered->length, gathered->members,
                                gathered->count};
    struct new_file file;
    struct segment_header header;
    TRY(new_file_begin(workshop->store, &file));
    enum status status = segment_write(file.fd, &text, draft_recipe(draft, entry), &header);
    if (status != STATUS_OK) {
        new_file_abandon(&file);
        return status;
    }
    struct segment_record *record = &draft->segments.items[job->segment].record;
    struct stat info;
    TRY(new_file_publish(&file, segment_name(draft->key.text, record->serial).text,
                         draft->entries.items[entry].audience, workshop->sync_each, &info));
    *record = record_of_segment(record->serial, &header, &info);
    return STATUS_OK;
}

static enum status place_members(struct workshop *workshop, const struct job *job,
                                 const struct gathering *text)
{
    struct placements *placements = &job->draft->placements;
    pthread_mutex_lock(&workshop->lock);
    enum status status = ARRAY_RESERVE(placements, text->count);
    for (uint32_t i = 0; i < text->count && status == STATUS_OK; i++)
        placements->items[placements->count++] =
            (struct placement){text->sources[i]->begin,
                               {text->sources[i]->entry, job->segment, text->members[i].piece}};
    pthread_mutex_unlock(&workshop->lock);
    return status;
}

static enum status build(struct workshop *workshop, const struct job *job, struct gathering *text)
{
    struct draft *draft = job->draft;
    for (size_t i = 0; i < job->gap_count; i++) {
        const struct gap *gap = &draft->gaps.items[job->first_gap + i];
        enum status problem = gather(draft, gap, text);
        if (problem == STATUS_OK)
            continue;
        pthread_mutex_lock(&workshop->lock);
        draft->entries.items[gap->entry].problem = problem;
        pthread_mutex_unlock(&workshop->lock);
    }
    if (text->count == 0)
        return STATUS_OK;
    TRY(write_segment(workshop, job, text));
    return place_members(workshop, job, text);
}

enum status job_run(struct workshop *workshop, const struct job *job)
{
    struct gathering text = {
        .bytes = large_alloc((size_t)job->length + PAGE_SLACK, 1),
        .members = calloc(job->gap_count, sizeof(struct member)),
        .sources = calloc(job->gap_count, sizeof(struct gap *)),
    };
    enum status status =
        text.bytes && text.members && text.sources ? build(workshop, job, &text) : STATUS_NO_MEMORY;
    large_free(text.bytes);
    free(text.members);
    free(text.sources);
    return status;
}
