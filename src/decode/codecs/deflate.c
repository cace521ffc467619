/* Deflate: in gzip's wrapping, or bare as in a zip. */
#include "decode/codec.h"

#include <limits.h>
#define ZLIB_CONST
#include <zlib.h>

#define EACH_FUNCTION(DO) DO(inflateInit2_) DO(inflate) DO(inflateReset) DO(inflateEnd) DO(crc32_z)

static struct LIBRARY_TABLE(EACH_FUNCTION) libz;
static struct library library = LIBRARY(ZLIB, EACH_FUNCTION, &libz);

struct inflater {
    struct codec codec;
    z_stream stream;
};

static enum status run(struct codec *codec, struct transfer *transfer)
{
    z_stream *stream = &((struct inflater *)codec)->stream;
    stream->next_in = transfer->in;
    stream->avail_in = (uInt)MIN(transfer->in_left, UINT_MAX);
    stream->next_out = transfer->out;
    stream->avail_out = (uInt)MIN(transfer->out_left, UINT_MAX);
    int result = libz.inflate(stream, Z_NO_FLUSH);
    transfer_advance(transfer, (size_t)(stream->next_in - transfer->in),
                     (size_t)(stream->next_out - transfer->out));
    switch (result) {
    case Z_STREAM_END:
        return libz.inflateReset(stream) == Z_OK ? STATUS_END : STATUS_ARCHIVE_CORRUPT;
    case Z_OK:
    case Z_BUF_ERROR: return STATUS_OK;
    default: return result == Z_MEM_ERROR ? STATUS_NO_MEMORY : STATUS_ARCHIVE_CORRUPT;
    }
}

static enum status init(struct codec *codec)
{
    z_stream *stream = &((struct inflater *)codec)->stream;
    /* zlib's convention: 16 more for a gzip header, and negative for none. */
    int window_bits = codec->type == &gzip_codec ? MAX_WBITS + 16 : -MAX_WBITS;
    int result = libz.inflateInit2_(stream, window_bits, ZLIB_VERSION, sizeof *stream);
    return result == Z_OK ? STATUS_OK : STATUS_NO_MEMORY;
}

static void finish(struct codec *codec)
{
    libz.inflateEnd(&((struct inflater *)codec)->stream);
}

const struct codec_type gzip_codec = {sizeof(struct inflater), run, &library, init,
                                      .finish = finish};
const struct codec_type deflate_codec = {sizeof(struct inflater), run, &library, init,
                                         .finish = finish};

uint32_t deflate_crc32(uint32_t crc, const uint8_t *bytes, size_t length)
{
    assert(libz.crc32_z);
    return (uint32_t)libz.crc32_z(crc, bytes, length);
}
