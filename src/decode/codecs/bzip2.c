#include "decode/codec.h"

#include "base/library.h"
#include "config.h"

#include <bzlib.h>
#include <limits.h>
#include <stdlib.h>

/* What the largest blocks need, in the library's fast way and in its small one. */
#define FAST_MEMORY (3700 * KIB)
#define SMALL_MEMORY (2350 * KIB)

#define EACH_FUNCTION(DO) DO(BZ2_bzDecompressInit) DO(BZ2_bzDecompress) DO(BZ2_bzDecompressEnd)

static struct LIBRARY_TABLE(EACH_FUNCTION) libbz2;
static struct library library = LIBRARY(BZIP2_SONAME, EACH_FUNCTION, &libbz2);

struct bzip2 {
    struct codec codec;
    bool is_small;
    bool in_stream;
    bz_stream stream;
};

static void end_stream(struct bzip2 *self)
{
    if (self->in_stream)
        libbz2.BZ2_bzDecompressEnd(&self->stream);
    self->in_stream = false;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct bzip2 *self = (struct bzip2 *)codec;
    bz_stream *stream = &self->stream;
    if (!self->in_stream && libbz2.BZ2_bzDecompressInit(stream, 0, self->is_small) != BZ_OK)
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
    case BZ_STREAM_END: end_stream(self); return STATUS_END;
    case BZ_OK: return STATUS_OK;
    default: return result == BZ_MEM_ERROR ? STATUS_NO_MEMORY : STATUS_ARCHIVE_CORRUPT;
    }
}

static void free_bzip2(struct codec *codec)
{
    end_stream((struct bzip2 *)codec);
    free(codec);
}

enum status bzip2_new(uint64_t memory, struct codec **codec)
{
    if (memory < SMALL_MEMORY)
        return STATUS_ARCHIVE_TOO_LARGE;
    TRY(library_load(&library));
    struct bzip2 *self = malloc(sizeof *self);
    if (!self)
        return STATUS_NO_MEMORY;
    *self = (struct bzip2){.codec = {run, free_bzip2}, .is_small = memory < FAST_MEMORY};
    *codec = &self->codec;
    return STATUS_OK;
}
