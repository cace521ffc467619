#include "decode/source.h"

#include "base/bytes.h"
#include "base/file.h"

#include <stdlib.h>

#define BUFFER_SIZE (64 * KIB)
#define FIRST_READ (4 * KIB)

enum {
    STAGE_UNPACK,
    STAGE_TRANSCODE
};

/* Recursive: the second stage calls the first, and that is all. */

static enum status read_stage(struct source *source, size_t number, uint8_t *into, size_t length,
                              size_t *got);

static enum status read_input(struct source *source, size_t number, uint8_t *into, size_t length,
                              size_t *got)
{
    return number == STAGE_UNPACK ? file_read_some(source->fd, into, length, got)
                                  : read_stage(source, number - 1, into, length, got);
}

static void refill(struct source *source, size_t number, size_t most)
{
    struct source_stage *stage = &source->stages[number];
    memmove(stage->buffer, stage->buffer + stage->begin, stage->end - stage->begin);
    stage->end -= stage->begin;
    stage->begin = 0;
    size_t got = 0;
    stage->fault = read_input(source, number, stage->buffer + stage->end, most - stage->end, &got);
    stage->end += got;
    stage->input_ended = got == 0;
}

static enum status run_codec(struct source *source, size_t number, uint8_t *into, size_t length,
                             size_t *got)
{
    struct source_stage *stage = &source->stages[number];
    while (*got == 0 && stage->outcome == STATUS_OK) {
        size_t waiting = stage->end - stage->begin;
        struct transfer transfer = {stage->buffer + stage->begin, waiting, stage->input_ended, into,
                                    length};
        stage->outcome = stage->codec->run(stage->codec, &transfer);
        stage->begin += waiting - transfer.in_left;
        *got = length - transfer.out_left;
        if (*got > 0 || transfer.in_left < waiting || stage->outcome != STATUS_OK)
            continue;
        if (stage->input_ended || waiting > BUFFER_SIZE / 2)
            stage->outcome = STATUS_ARCHIVE_CORRUPT;
        else
            refill(source, number, BUFFER_SIZE);
    }
    if (*got > 0)
        return STATUS_OK;
    TRY(stage->fault);
    return stage->outcome == STATUS_STOP ? STATUS_OK : stage->outcome;
}

static enum status read_stage(struct source *source, size_t number, uint8_t *into, size_t length,
                              size_t *got)
{
    struct source_stage *stage = &source->stages[number];
    *got = 0;
    if (stage->codec)
        return run_codec(source, number, into, length, got);
    if (stage->begin == stage->end)
        return stage->input_ended ? stage->fault : read_input(source, number, into, length, got);
    *got = MIN(length, stage->end - stage->begin);
    memcpy(into, stage->buffer + stage->begin, *got);
    stage->begin += *got;
    return STATUS_OK;
}

/* Look at the start of what comes into a stage. *signature is NULL if there is none. */
static enum status sniff(struct source *source, size_t number, const struct signature **signature)
{
    struct source_stage *stage = &source->stages[number];
    stage->buffer = malloc(BUFFER_SIZE);
    if (!stage->buffer)
        return STATUS_NO_MEMORY;
    while (!stage->input_ended && signature_is_open(stage->buffer, stage->end))
        refill(source, number, FIRST_READ);
    *signature = find_signature(stage->buffer, stage->end);
    source->facts |= *signature ? (*signature)->fact : 0;
    return STATUS_OK;
}

enum status source_open(struct source *source, int fd, const char *name,
                        const struct reading *reading, uint64_t archive_memory)
{
    (void)name;
    *source = (struct source){.fd = fd};
    const struct signature *signature = NULL;
    if (reading->decompress) {
        TRY(sniff(source, STAGE_UNPACK, &signature));
        if (signature && signature->fact == FACT_COMPRESSED)
            TRY(decompressor_new(signature->compression, archive_memory,
                                 &source->stages[STAGE_UNPACK].codec));
    }
    if (reading->encoding[0])
        TRY(sniff(source, STAGE_TRANSCODE, &signature));
    source->facts |= decoding_for(reading, source->facts);
    if (!(source->facts & FACT_TRANSCODED))
        return STATUS_OK;
    bool by_mark = signature && strcmp(reading->encoding, "auto") == 0;
    return transcoder_new(by_mark ? signature->encoding : reading->encoding,
                          &source->stages[STAGE_TRANSCODE].codec);
}

void source_close(struct source *source)
{
    for (struct source_stage *stage = source->stages;
         stage < source->stages + COUNT_OF(source->stages); stage++) {
        if (stage->codec)
            stage->codec->free(stage->codec);
        free(stage->buffer);
        *stage = (struct source_stage){0};
    }
}

enum status source_read(struct source *source, uint8_t *into, size_t length, size_t *got)
{
    return read_stage(source, STAGE_TRANSCODE, into, length, got);
}
