#include "sidecar/format/frames.h"

#include "decode/codecs/libzstd.h"

#include <stdlib.h>

enum {
    FRAME_MOST = ZSTD_COMPRESSBOUND(PRINTED_FRAME),
    LEVEL = 1
};

struct frame_writer {
    const struct libzstd *zstd;
    ZSTD_CCtx *context;
    struct page_writer *out;
    const uint8_t *text;
    uint32_t length;
    uint32_t frame_text;
    uint32_t count; /* of the frames written */
    uint8_t packed[FRAME_MOST];
    uint64_t offsets[];
};

struct inflater {
    const struct libzstd *zstd;
    ZSTD_DCtx *context;
    uint64_t salt; /* with `number`, which frame `text` holds */
    uint32_t number;
    uint8_t packed[FRAME_MOST];
    uint8_t text[PRINTED_FRAME];
};

enum status frames_available(void)
{
    const struct libzstd *zstd;
    return libzstd_load(&zstd);
}

enum status frame_writer_new(struct page_writer *out, const uint8_t *text, uint32_t length,
                             uint32_t frame_text, struct frame_writer **writer)
{
    const struct libzstd *zstd;
    TRY(libzstd_load(&zstd));
    size_t count = (size_t)divide_up(length, frame_text);
    struct frame_writer *made = malloc(sizeof *made + count * sizeof *made->offsets);
    if (!made || !(made->context = zstd->ZSTD_createCCtx())) {
        free(made);
        return STATUS_NO_MEMORY;
    }
    made->zstd = zstd;
    made->out = out;
    made->text = text;
    made->length = length;
    made->frame_text = frame_text;
    made->count = 0;
    *writer = made;
    return STATUS_OK;
}

enum status frame_writer_advance(struct frame_writer *writer, uint32_t ready, uint64_t *table)
{
    struct page_writer *out = writer->out;
    bool is_all = ready == writer->length;
    for (uint32_t begin = writer->count * writer->frame_text;
         is_all ? begin < ready : begin + writer->frame_text <= ready;
         begin += writer->frame_text) {
        size_t size = writer->zstd->ZSTD_compressCCtx(
            writer->context, writer->packed, sizeof writer->packed, writer->text + begin,
            MIN(ready - begin, writer->frame_text), LEVEL);
        if (writer->zstd->ZSTD_getErrorCode(size) != ZSTD_error_no_error)
            return STATUS_NO_MEMORY;
        writer->offsets[writer->count++] = out->offset;
        page_write(out, writer->packed, size);
    }
    if (is_all) {
        *table = out->offset;
        for (size_t i = 0; i <= writer->count; i++)
            page_write_u64(out, i < writer->count ? writer->offsets[i] : *table);
    }
    return out->status;
}

void frame_writer_free(struct frame_writer *writer)
{
    if (writer)
        writer->zstd->ZSTD_freeCCtx(writer->context);
    free(writer);
}

static enum status inflater_new(struct inflater **inflater)
{
    const struct libzstd *zstd;
    TRY(libzstd_load(&zstd));
    struct inflater *made = malloc(sizeof *made);
    if (!made || !(made->context = zstd->ZSTD_createDCtx())) {
        free(made);
        return STATUS_NO_MEMORY;
    }
    made->zstd = zstd;
    made->salt = 0;
    made->number = UINT32_MAX;
    *inflater = made;
    return STATUS_OK;
}

void inflater_free(struct inflater *inflater)
{
    if (inflater)
        inflater->zstd->ZSTD_freeDCtx(inflater->context);
    free(inflater);
}

static enum status inflate_frame(const struct frames *frames, struct inflater *inflater,
                                 uint32_t number)
{
    if (inflater->salt == frames->salt && inflater->number == number)
        return STATUS_OK;
    inflater->number = UINT32_MAX;
    uint64_t offset = page_u64(frames->in, frames->table + (uint64_t)number * 8);
    uint64_t size = page_u64(frames->in, frames->table + (uint64_t)number * 8 + 8) - offset;
    if (size > FRAME_MOST)
        return page_damaged(frames->in);
    TRY(page_read(frames->in, offset, inflater->packed, (size_t)size));
    size_t length = inflater->zstd->ZSTD_decompressDCtx(
        inflater->context, inflater->text, frames->frame_text, inflater->packed, (size_t)size);
    if (length != MIN(frames->length - number * frames->frame_text, frames->frame_text))
        return page_damaged(frames->in);
    inflater->salt = frames->salt;
    inflater->number = number;
    return STATUS_OK;
}

enum status frames_read(const struct frames *frames, struct inflater **inflater, uint32_t begin,
                        uint32_t end, uint8_t *into)
{
    if (!*inflater)
        TRY(inflater_new(inflater));
    while (begin < end) {
        uint32_t within = begin % frames->frame_text;
        uint32_t count = MIN(end - begin, frames->frame_text - within);
        TRY(inflate_frame(frames, *inflater, begin / frames->frame_text));
        into = copy_bytes(into, (*inflater)->text + within, count);
        begin += count;
    }
    return STATUS_OK;
}
