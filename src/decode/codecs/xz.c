/* LZMA: in xz's container, or alone as in a .lzma file. */
#include "decode/codec.h"

#include <lzma.h>

#define EACH_FUNCTION(DO) DO(lzma_stream_decoder) DO(lzma_alone_decoder) DO(lzma_code) DO(lzma_end)

static struct LIBRARY_TABLE(EACH_FUNCTION) liblzma;
static struct library library = LIBRARY(LZMA, EACH_FUNCTION, &liblzma);

struct xz {
    struct codec codec;
    bool in_stream;
    lzma_stream stream;
};

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct xz *self = (struct xz *)codec;
    lzma_stream *stream = &self->stream;
    if (!self->in_stream &&
        (codec->type == &lzma_alone_codec
             ? liblzma.lzma_alone_decoder(stream, codec->memory)
             : liblzma.lzma_stream_decoder(stream, codec->memory, 0)) != LZMA_OK)
        return STATUS_NO_MEMORY;
    stream->next_in = transfer->in;
    stream->avail_in = transfer->in_left;
    stream->next_out = transfer->out;
    stream->avail_out = transfer->out_left;
    lzma_ret result = liblzma.lzma_code(stream, LZMA_RUN);
    transfer_advance(transfer, transfer->in_left - stream->avail_in,
                     transfer->out_left - stream->avail_out);
    self->in_stream = result != LZMA_STREAM_END;
    switch (result) {
    case LZMA_STREAM_END: return STATUS_END;
    case LZMA_OK:
    case LZMA_BUF_ERROR: return STATUS_OK;
    case LZMA_MEMLIMIT_ERROR: return STATUS_ARCHIVE_TOO_LARGE;
    default: return result == LZMA_MEM_ERROR ? STATUS_NO_MEMORY : STATUS_ARCHIVE_CORRUPT;
    }
}

static void finish(struct codec *codec)
{
    liblzma.lzma_end(&((struct xz *)codec)->stream);
}

const struct codec_type xz_codec = {sizeof(struct xz), run, &library, .finish = finish};
const struct codec_type lzma_alone_codec = {sizeof(struct xz), run, &library, .finish = finish};
