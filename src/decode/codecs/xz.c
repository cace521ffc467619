/* LZMA: in xz's container, or alone as in a .lzma file. */
#include "decode/codec.h"

#include "base/library.h"
#include "config.h"

#include <lzma.h>
#include <stdlib.h>

#define EACH_FUNCTION(DO) DO(lzma_stream_decoder) DO(lzma_alone_decoder) DO(lzma_code) DO(lzma_end)

static struct LIBRARY_TABLE(EACH_FUNCTION) liblzma;
static struct library library = LIBRARY(LZMA_SONAME, EACH_FUNCTION, &liblzma);

struct xz {
    struct codec codec;
    uint64_t memory;
    bool is_alone;
    bool in_stream;
    lzma_stream stream;
};

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct xz *self = (struct xz *)codec;
    lzma_stream *stream = &self->stream;
    if (!self->in_stream &&
        (self->is_alone ? liblzma.lzma_alone_decoder(stream, self->memory)
                        : liblzma.lzma_stream_decoder(stream, self->memory, 0)) != LZMA_OK)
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

static void free_xz(struct codec *codec)
{
    liblzma.lzma_end(&((struct xz *)codec)->stream);
    free(codec);
}

static enum status open_xz(bool is_alone, uint64_t memory, struct codec **codec)
{
    TRY(library_load(&library));
    struct xz *self = malloc(sizeof *self);
    if (!self)
        return STATUS_NO_MEMORY;
    *self = (struct xz){{run, free_xz}, memory, is_alone, .stream = LZMA_STREAM_INIT};
    *codec = &self->codec;
    return STATUS_OK;
}

enum status xz_new(uint64_t memory, struct codec **codec)
{
    return open_xz(false, memory, codec);
}

enum status lzma_alone_new(uint64_t memory, struct codec **codec)
{
    return open_xz(true, memory, codec);
}
