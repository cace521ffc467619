/* Deflate: in gzip's wrapping, or bare as in a zip. */
#include "decode/codec.h"

#include "decode/codecs/libz.h"

#include <limits.h>
#include <stdlib.h>

struct inflater {
    struct codec codec;
    const struct libz *zlib;
    z_stream stream;
};

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct inflater *self = (struct inflater *)codec;
    z_stream *stream = &self->stream;
    stream->next_in = transfer->in;
    stream->avail_in = (uInt)MIN(transfer->in_left, UINT_MAX);
    stream->next_out = transfer->out;
    stream->avail_out = (uInt)MIN(transfer->out_left, UINT_MAX);
    int result = self->zlib->inflate(stream, Z_NO_FLUSH);
    transfer_advance(transfer, (size_t)(stream->next_in - transfer->in),
                     (size_t)(stream->next_out - transfer->out));
    switch (result) {
    case Z_STREAM_END:
        return self->zlib->inflateReset(stream) == Z_OK ? STATUS_END : STATUS_ARCHIVE_CORRUPT;
    case Z_OK:
    case Z_BUF_ERROR: return STATUS_OK;
    default: return result == Z_MEM_ERROR ? STATUS_NO_MEMORY : STATUS_ARCHIVE_CORRUPT;
    }
}

static void free_inflater(struct codec *codec)
{
    struct inflater *self = (struct inflater *)codec;
    self->zlib->inflateEnd(&self->stream);
    free(self);
}

static enum status inflater_new(int window_bits, struct codec **codec)
{
    const struct libz *zlib = libz();
    if (!zlib)
        return STATUS_NO_LIBRARY;
    struct inflater *self = malloc(sizeof *self);
    if (!self)
        return STATUS_NO_MEMORY;
    *self = (struct inflater){.codec = {run, free_inflater}, .zlib = zlib};
    if (zlib->inflateInit2_(&self->stream, window_bits, ZLIB_VERSION, sizeof self->stream) !=
        Z_OK) {
        free(self);
        return STATUS_NO_MEMORY;
    }
    *codec = &self->codec;
    return STATUS_OK;
}

enum status gzip_new(uint64_t memory, struct codec **codec)
{
    (void)memory;
    enum {
        GZIP_HEADER = 16
    };
    return inflater_new(MAX_WBITS + GZIP_HEADER, codec);
}

enum status deflate_new(uint64_t memory, struct codec **codec)
{
    (void)memory;
    return inflater_new(-MAX_WBITS, codec);
}
