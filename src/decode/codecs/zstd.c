/* Zstandard, through libzstd. */
#include "decode/codec.h"

#include "decode/codecs/libzstd.h"

static struct libzstd api;
static struct library library = LIBRARY(ZSTD, EACH_ZSTD_FUNCTION, &api);

enum status libzstd_load(const struct libzstd **zstd)
{
    *zstd = &api;
    return library_load(&library);
}

struct zstd {
    struct codec codec;
    ZSTD_DCtx *context;
};

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct zstd *self = (struct zstd *)codec;
    /* A call that fails does not report its output. So one only writes, and another only reads. */
    ZSTD_inBuffer in = {transfer->in, 0, 0};
    ZSTD_outBuffer out = {transfer->out, transfer->out_left, 0};
    size_t result = api.ZSTD_decompressStream(self->context, &out, &in);
    if (out.pos == 0 && result != 0 && api.ZSTD_getErrorCode(result) == ZSTD_error_no_error) {
        in.size = transfer->in_left;
        out.size = 0;
        result = api.ZSTD_decompressStream(self->context, &out, &in);
    }
    transfer_advance(transfer, in.pos, out.pos);
    switch (api.ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error: return result == 0 ? STATUS_END : STATUS_OK;
    case ZSTD_error_frameParameter_windowTooLarge: return STATUS_ARCHIVE_TOO_LARGE;
    case ZSTD_error_memory_allocation: return STATUS_NO_MEMORY;
    default: return STATUS_ARCHIVE_CORRUPT;
    }
}

static enum status init(struct codec *codec)
{
    ZSTD_DCtx *context = ((struct zstd *)codec)->context = api.ZSTD_createDCtx();
    if (!context)
        return STATUS_NO_MEMORY;
    api.ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax, (int)bit_width(codec->memory) - 1);
    return STATUS_OK;
}

static void finish(struct codec *codec)
{
    api.ZSTD_freeDCtx(((struct zstd *)codec)->context);
}

const struct codec_type zstd_codec = {sizeof(struct zstd), run, &library, init, .finish = finish};
