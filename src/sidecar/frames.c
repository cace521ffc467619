#include "sidecar/frames.h"

#include "base/array.h"
#include "decode/libzstd.h"

enum {
    FRAME_TEXT = 16384,
    FRAME_MOST = ZSTD_COMPRESSBOUND(FRAME_TEXT),
    LEVEL = 3
};

struct inflater {
    const struct libzstd *zstd;
    ZSTD_DCtx *context;
    uint64_t salt; /* with `number`, which frame `text` holds */
    uint32_t number;
    uint8_t packed[FRAME_MOST];
    uint8_t text[FRAME_TEXT];
};

enum status frames_write(struct page_writer *out, const uint8_t *text, uint32_t length,
                         uint64_t *table)
{
    const struct libzstd *zstd = libzstd();
    if (!zstd)
        return STATUS_NO_LIBRARY;
    size_t count = (size_t)divide_up(length, FRAME_TEXT);
    uint64_t *offsets = calloc(count, sizeof *offsets);
    ZSTD_CCtx *context = zstd->ZSTD_createCCtx();
    bool sound = offsets && context;
    for (size_t i = 0; sound && i < count; i++) {
        uint8_t packed[FRAME_MOST];
        size_t size = zstd->ZSTD_compressCCtx(context, packed, sizeof packed, text + i * FRAME_TEXT,
                                              MIN(length - i * FRAME_TEXT, FRAME_TEXT), LEVEL);
        sound = zstd->ZSTD_getErrorCode(size) == ZSTD_error_no_error;
        offsets[i] = out->offset;
        page_write(out, packed, sound ? size : 0);
    }
    *table = out->offset;
    for (size_t i = 0; sound && i <= count; i++)
        page_write_u64(out, i < count ? offsets[i] : *table);
    zstd->ZSTD_freeCCtx(context);
    free(offsets);
    return sound ? out->status : STATUS_NO_MEMORY;
}

static enum status inflater_new(struct inflater **inflater)
{
    const struct libzstd *zstd = libzstd();
    if (!zstd)
        return STATUS_NO_LIBRARY;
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
    size_t length = inflater->zstd->ZSTD_decompressDCtx(inflater->context, inflater->text,
                                                        FRAME_TEXT, inflater->packed, (size_t)size);
    if (length != MIN(frames->length - number * FRAME_TEXT, FRAME_TEXT))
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
        uint32_t count = MIN(end - begin, FRAME_TEXT - begin % FRAME_TEXT);
        TRY(inflate_frame(frames, *inflater, begin / FRAME_TEXT));
        into = mempcpy(into, (*inflater)->text + begin % FRAME_TEXT, count);
        begin += count;
    }
    return STATUS_OK;
}
