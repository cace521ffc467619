#include "decode/stage.h"

#include "base/file.h"

#include <stdlib.h>
#include <unistd.h>

/* The first read is short, since many a file is opened only to learn its form. */
#define FIRST_READ (4 * KIB)

enum status reader_new(size_t size, struct reader base, struct intake *intake,
                       struct reader **reader)
{
    if (!(*reader = calloc(1, size)))
        return STATUS_NO_MEMORY;
    base.intake = *intake;
    **reader = base;
    *intake = (struct intake){0};
    return STATUS_OK;
}

enum status reader_use_codec(struct reader *reader, const struct codec_type *type)
{
    if (reader->codec && reader->codec->type == type)
        return STATUS_OK;
    codec_free(reader->codec);
    return codec_new(type, reader->memory, &reader->codec);
}

void reader_free(struct reader *reader)
{
    if (!reader)
        return;
    if (reader->finish)
        reader->finish(reader);
    codec_free(reader->codec);
    intake_free(&reader->intake);
    free(reader);
}

enum status reader_read(struct reader *reader, uint8_t *into, size_t length, size_t *got)
{
    *got = 0;
    while (*got == 0 && reader->outcome == STATUS_OK)
        reader->outcome = reader->step(reader, into, length, got);
    if (*got > 0)
        return STATUS_OK;
    TRY(reader->intake.fault);
    return reader->outcome == STATUS_END ? STATUS_OK : reader->outcome;
}

enum status intake_init(struct intake *intake, int fd, struct reader *upstream)
{
    *intake = (struct intake){fd, upstream, .buffer = malloc(INTAKE_SIZE + CODEC_LEAST_ROOM)};
    return intake->buffer ? STATUS_OK : STATUS_NO_MEMORY;
}

void intake_free(struct intake *intake)
{
    reader_free(intake->upstream);
    free(intake->buffer);
    *intake = (struct intake){0};
}

static size_t read_input(struct intake *intake, uint8_t *into, size_t length)
{
    size_t got = 0;
    intake->fault = intake->upstream ? reader_read(intake->upstream, into, length, &got)
                                     : file_read_some(intake->fd, into, length, &got);
    intake->ended = got == 0;
    return got;
}

bool intake_want(struct intake *intake, size_t count)
{
    assert(count <= INTAKE_SIZE);
    while (intake_waiting(intake) < count && !intake->ended) {
        if (intake->begin > 0)
            memmove(intake->buffer, intake_bytes(intake), intake_waiting(intake));
        intake->offset += intake->begin;
        intake->end -= intake->begin;
        intake->begin = 0;
        size_t room = intake->offset + intake->end == 0 ? FIRST_READ : INTAKE_SIZE - intake->end;
        intake->end +=
            read_input(intake, intake->buffer + intake->end, MAX(room, CODEC_LEAST_ROOM));
    }
    return intake_waiting(intake) >= count;
}

bool intake_skip(struct intake *intake, uint64_t count)
{
    while (count > 0 && intake_want(intake, 1)) {
        size_t part = (size_t)MIN(count, intake_waiting(intake));
        intake->begin += part;
        count -= part;
    }
    return count == 0;
}

const struct signature *intake_sniff(struct intake *intake)
{
    while (!intake->ended && signature_is_open(intake_bytes(intake), intake_waiting(intake)))
        intake_want(intake, intake_waiting(intake) + 1);
    return find_signature(intake_bytes(intake), intake_waiting(intake));
}

bool intake_is_file(const struct intake *intake, uint64_t *start, uint64_t *length)
{
    struct stat info;
    if (intake->upstream || fstat(intake->fd, &info) != 0 || !S_ISREG(info.st_mode))
        return false;
    off_t first = lseek(intake->fd, 0, SEEK_CUR) - (off_t)(intake->offset + intake->end);
    *start = (uint64_t)first;
    *length = (uint64_t)(info.st_size - first);
    return first >= 0 && first <= info.st_size;
}

enum status intake_seek(struct intake *intake, uint64_t position)
{
    TRY(intake->fault);
    if (position >= intake->offset && position - intake->offset <= intake->end) {
        intake->begin = (size_t)(position - intake->offset);
        return STATUS_OK;
    }
    if (lseek(intake->fd, (off_t)(position - intake->offset - intake->end), SEEK_CUR) < 0)
        return status_from_errno();
    intake->offset = position;
    intake->begin = intake->end = 0;
    intake->ended = false;
    return STATUS_OK;
}

enum status intake_pass(struct intake *intake, uint8_t *into, size_t length, size_t *got)
{
    *got = MIN(length, intake_waiting(intake));
    memcpy(into, intake_bytes(intake), *got);
    intake->begin += *got;
    if (*got == 0 && !intake->ended) {
        *got = read_input(intake, into, length);
        intake->offset += intake->end + *got;
        intake->begin = intake->end = 0;
    }
    return *got > 0 ? STATUS_OK : STATUS_END;
}

enum status reader_decode(struct reader *reader, uint8_t *into, size_t length, size_t *got)
{
    struct intake *intake = &reader->intake;
    size_t waiting = intake_waiting(intake);
    struct transfer transfer = {intake_bytes(intake), waiting, intake->ended, into, length};
    enum status status = reader->codec->type->run(reader->codec, &transfer);
    intake->begin += waiting - transfer.in_left;
    *got = length - transfer.out_left;
    if (status != STATUS_OK || *got > 0 || transfer.in_left < waiting)
        return status;
    if (intake->ended)
        return STATUS_ARCHIVE_TRUNCATED;
    if (waiting >= INTAKE_SIZE)
        return STATUS_ARCHIVE_CORRUPT;
    intake_want(intake, waiting + 1);
    return STATUS_OK;
}
