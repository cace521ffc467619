/* bzip2, through libbz2. */
#include "decode/codec.h"

#include <bzlib.h>
#include <limits.h>

/* What the largest blocks need, in the library's fast way and in its small one. */
#define FAST_MEMORY (3700 * KIB)
#define SMALL_MEMORY (2350 * KIB)

#define EACH_FUNCTION(DO) DO(BZ2_bzDecompressInit) DO(BZ2_bzDecompress) DO(BZ2_bzDecompressEnd)

static struct LIBRARY_TABLE(EACH_FUNCTION) libbz2;
static struct library library = LIBRARY(BZIP2, EACH_FUNCTION, &libbz2);

struct bzip2 {
    struct codec codec;
    bool in_stream;
    bz_stream stream;
};

static void end_stream(struct codec *codec)
{
    struct bzip2 *self = (struct bzip2 *)codec;
    if (self->in_stream)
        libbz2.BZ2_bzDecompressEnd(&self->stream);
    self->in_stream = false;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct bzip2 *self = (struct bzip2 *)codec;
    bz_stream *stream = &self->stream;
    bool is_small = codec->memory < FAST_MEMORY;
    if (!self->in_stream && libbz2.BZ2_bzDecompressInit(stream, 0, is_small) != BZ_OK)
        return STATUS_NO_MEMORY;
    self->in_stream = true;
    stream->next_in = (char *)transfer->in;
    stream->avail_in = (unsigned)MIN(transfer->in_left, UINT_MAX);
    stream->next_out = (char *)transfer->out;
    stream->avail_out = (unsigned)MIN(transfer->out_left, UINT_MAX);
    int result = libbz2.BZ2_bzDecompress(stream);
    transfer_advance(transfer, (size_t)((uint8_t *)stream->next_in - transfer->in),
                     (size_t)((uint8_t *)stream->next_out - transfer->out));
    switch (result) {
    case BZ_STREAM_END: end_stream(codec); return STATUS_END;
    case BZ_OK: return STATUS_OK;
    default: return result == BZ_MEM_ERROR ? STATUS_NO_MEMORY : STATUS_ARCHIVE_CORRUPT;
    }
}

const struct codec_type bzip2_codec = {sizeof(struct bzip2), run, &library, .finish = end_stream,
                                       .least_memory = SMALL_MEMORY};
