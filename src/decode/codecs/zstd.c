#include "decode/codec.h"

#include "decode/codecs/libzstd.h"

#include <stdlib.h>

struct zstd {
    struct codec codec;
    const struct libzstd *library;
    ZSTD_DCtx *context;
};

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct zstd *self = (struct zstd *)codec;
    const struct libzstd *library = self->library;
    /* A call that fails does not say what it gave. So one only gives, and another only takes. */
    ZSTD_inBuffer in = {transfer->in, 0, 0};
    ZSTD_outBuffer out = {transfer->out, transfer->out_left, 0};
    size_t result = library->ZSTD_decompressStream(self->context, &out, &in);
    if (out.pos == 0 && result != 0 && library->ZSTD_getErrorCode(result) == ZSTD_error_no_error) {
        in.size = transfer->in_left;
        out.size = 0;
        result = library->ZSTD_decompressStream(self->context, &out, &in);
    }
    transfer_advance(transfer, in.pos, out.pos);
    switch (library->ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error: return result == 0 ? STATUS_END : STATUS_OK;
    case ZSTD_error_frameParameter_windowTooLarge: return STATUS_ARCHIVE_TOO_LARGE;
    case ZSTD_error_memory_allocation: return STATUS_NO_MEMORY;
    default: return STATUS_ARCHIVE_CORRUPT;
    }
}

static void free_zstd(struct codec *codec)
{
    struct zstd *self = (struct zstd *)codec;
    self->library->ZSTD_freeDCtx(self->context);
    free(self);
}

enum status zstd_new(uint64_t memory, struct codec **codec)
{
    const struct libzstd *library = libzstd();
    if (!library)
        return STATUS_NO_LIBRARY;
    struct zstd *self = malloc(sizeof *self);
    ZSTD_DCtx *context = self ? library->ZSTD_createDCtx() : NULL;
    if (!context) {
        free(self);
        return STATUS_NO_MEMORY;
    }
    library->ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax, (int)bit_width(memory) - 1);
    *self = (struct zstd){{run, free_zstd}, library, context};
    *codec = &self->codec;
    return STATUS_OK;
}
