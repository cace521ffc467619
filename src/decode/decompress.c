/* gzip, xz and zstd, each of any number of members. */
#include "decode/codec.h"

#include "base/bytes.h"
#include "config.h"
#include "decode/libzstd.h"

#include <limits.h>
#include <lzma.h>
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

#define EACH_ZLIB_FUNCTION(DO) DO(inflateInit2_) DO(inflate) DO(inflateReset) DO(inflateEnd)
#define EACH_LZMA_FUNCTION(DO) DO(lzma_stream_decoder) DO(lzma_code) DO(lzma_end)

static struct LIBRARY_TABLE(EACH_ZLIB_FUNCTION) libz;
static struct LIBRARY_TABLE(EACH_LZMA_FUNCTION) liblzma;
static struct library zlib_library = LIBRARY(ZLIB_SONAME, EACH_ZLIB_FUNCTION, &libz);
static struct library lzma_library = LIBRARY(LZMA_SONAME, EACH_LZMA_FUNCTION, &liblzma);

struct decompressor {
    struct codec codec;
    bool between_members;
    bool in_trailer; /* gzip: what follows the last member is passed on as it is, as zgrep does */
    union {
        z_stream gzip;
        lzma_stream xz;
        ZSTD_DCtx *zstd;
    };
};

static enum status inflate_some(struct decompressor *self, struct transfer *transfer)
{
    z_stream *stream = &self->gzip;
    stream->next_in = transfer->in;
    stream->avail_in = (uInt)MIN(transfer->in_left, UINT_MAX);
    stream->next_out = transfer->out;
    stream->avail_out = (uInt)MIN(transfer->out_left, UINT_MAX);
    int result = libz.inflate(stream, Z_NO_FLUSH);
    transfer_advance(transfer, (size_t)(stream->next_in - transfer->in),
                     (size_t)(stream->next_out - transfer->out));
    self->between_members = result == Z_STREAM_END;
    switch (result) {
    case Z_STREAM_END:
        return libz.inflateReset(stream) == Z_OK ? STATUS_OK : STATUS_ARCHIVE_CORRUPT;
    case Z_OK: return STATUS_OK;
    case Z_BUF_ERROR: return transfer->in_ends ? STATUS_ARCHIVE_TRUNCATED : STATUS_OK;
    default: return result == Z_MEM_ERROR ? STATUS_NO_MEMORY : STATUS_ARCHIVE_CORRUPT;
    }
}

static enum status run_gzip(struct codec *codec, struct transfer *transfer)
{
    struct decompressor *self = (struct decompressor *)codec;
    if (self->between_members && !self->in_trailer) {
        if (transfer->in_left < 2 && !transfer->in_ends)
            return STATUS_OK;
        self->in_trailer = transfer->in_left == 0 ||
                           memcmp(transfer->in, "\x1f\x8b", MIN(transfer->in_left, 2)) != 0;
    }
    if (!self->in_trailer)
        return inflate_some(self, transfer);
    size_t count = MIN(transfer->in_left, transfer->out_left);
    memcpy(transfer->out, transfer->in, count);
    transfer_advance(transfer, count, count);
    return transfer->in_left == 0 && transfer->in_ends ? STATUS_STOP : STATUS_OK;
}

static void free_gzip(struct codec *codec)
{
    libz.inflateEnd(&((struct decompressor *)codec)->gzip);
    free(codec);
}

static enum status open_gzip(struct decompressor *self, uint64_t memory)
{
    (void)memory;
    enum {
        GZIP_HEADER = 16
    };
    TRY(library_load(&zlib_library));
    self->codec = (struct codec){run_gzip, free_gzip};
    int result =
        libz.inflateInit2_(&self->gzip, MAX_WBITS + GZIP_HEADER, ZLIB_VERSION, sizeof self->gzip);
    return result == Z_OK ? STATUS_OK : STATUS_NO_MEMORY;
}

static enum status run_xz(struct codec *codec, struct transfer *transfer)
{
    lzma_stream *stream = &((struct decompressor *)codec)->xz;
    stream->next_in = transfer->in;
    stream->avail_in = transfer->in_left;
    stream->next_out = transfer->out;
    stream->avail_out = transfer->out_left;
    lzma_ret result = liblzma.lzma_code(stream, transfer->in_ends ? LZMA_FINISH : LZMA_RUN);
    size_t taken = transfer->in_left - stream->avail_in;
    size_t given = transfer->out_left - stream->avail_out;
    transfer_advance(transfer, taken, given);
    switch (result) {
    case LZMA_STREAM_END: return STATUS_STOP;
    case LZMA_OK:
    case LZMA_BUF_ERROR:
        return transfer->in_ends && taken + given == 0 ? STATUS_ARCHIVE_TRUNCATED : STATUS_OK;
    case LZMA_MEMLIMIT_ERROR: return STATUS_ARCHIVE_TOO_LARGE;
    default: return result == LZMA_MEM_ERROR ? STATUS_NO_MEMORY : STATUS_ARCHIVE_CORRUPT;
    }
}

static void free_xz(struct codec *codec)
{
    liblzma.lzma_end(&((struct decompressor *)codec)->xz);
    free(codec);
}

static enum status open_xz(struct decompressor *self, uint64_t memory)
{
    TRY(library_load(&lzma_library));
    self->codec = (struct codec){run_xz, free_xz};
    return liblzma.lzma_stream_decoder(&self->xz, memory, LZMA_CONCATENATED) == LZMA_OK
               ? STATUS_OK
               : STATUS_NO_MEMORY;
}

static enum status run_zstd(struct codec *codec, struct transfer *transfer)
{
    struct decompressor *self = (struct decompressor *)codec;
    if (self->between_members && transfer->in_left == 0)
        return transfer->in_ends ? STATUS_STOP : STATUS_OK;
    /* A call that fails does not say what it gave. So one call only gives, and another only takes.
     */
    ZSTD_inBuffer in = {transfer->in, 0, 0};
    ZSTD_outBuffer out = {transfer->out, transfer->out_left, 0};
    size_t result =
        self->between_members ? 1 : libzstd()->ZSTD_decompressStream(self->zstd, &out, &in);
    if (out.pos == 0 && result != 0 &&
        libzstd()->ZSTD_getErrorCode(result) == ZSTD_error_no_error) {
        in.size = transfer->in_left;
        out.size = 0;
        result = libzstd()->ZSTD_decompressStream(self->zstd, &out, &in);
    }
    transfer_advance(transfer, in.pos, out.pos);
    self->between_members = result == 0;
    switch (libzstd()->ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error:
        return transfer->in_ends && in.pos + out.pos == 0 && result != 0 ? STATUS_ARCHIVE_TRUNCATED
                                                                         : STATUS_OK;
    case ZSTD_error_frameParameter_windowTooLarge: return STATUS_ARCHIVE_TOO_LARGE;
    case ZSTD_error_memory_allocation: return STATUS_NO_MEMORY;
    default: return STATUS_ARCHIVE_CORRUPT;
    }
}

static void free_zstd(struct codec *codec)
{
    libzstd()->ZSTD_freeDCtx(((struct decompressor *)codec)->zstd);
    free(codec);
}

static enum status open_zstd(struct decompressor *self, uint64_t memory)
{
    if (!libzstd())
        return STATUS_NO_LIBRARY;
    self->codec = (struct codec){run_zstd, free_zstd};
    self->zstd = libzstd()->ZSTD_createDCtx();
    if (!self->zstd)
        return STATUS_NO_MEMORY;
    libzstd()->ZSTD_DCtx_setParameter(self->zstd, ZSTD_d_windowLogMax, (int)bit_width(memory) - 1);
    return STATUS_OK;
}

enum status decompressor_new(enum compression compression, uint64_t memory, struct codec **codec)
{
    static enum status (*const openers[])(struct decompressor *, uint64_t) = {
        [COMPRESSION_GZIP] = open_gzip, [COMPRESSION_XZ] = open_xz, [COMPRESSION_ZSTD] = open_zstd};
    struct decompressor *self = calloc(1, sizeof *self);
    enum status status = self ? openers[compression](self, memory) : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        *codec = &self->codec;
    else
        free(self);
    return status;
}
