/* Brotli, through libbrotlidec. */
#include "decode/codec.h"

#include <brotli/decode.h>
#include <stddef.h>
#include <stdlib.h>

#define EACH_FUNCTION(DO)                                                                          \
    DO(BrotliDecoderCreateInstance)                                                                \
    DO(BrotliDecoderDestroyInstance)                                                               \
    DO(BrotliDecoderSetParameter)                                                                  \
    DO(BrotliDecoderDecompressStream)                                                              \
    DO(BrotliDecoderHasMoreOutput)

static struct LIBRARY_TABLE(EACH_FUNCTION) libbrotli;
static struct library library = LIBRARY(BROTLI, EACH_FUNCTION, &libbrotli);

/* A call that fails withholds the text that it decoded, so each gets only this much input. */
enum {
    PORTION = 256
};

struct brotli {
    struct codec codec;
    uint64_t used;
    enum status shortage;
    BrotliDecoderState *state; /* NULL between streams */
};

/* The library has no limit of its own, and a large window may be of 1 GiB. Each block has its size
 * stored in front of it, for `release`. */
static void *allocate(void *context, size_t size)
{
    struct brotli *self = context;
    bool fits = self->used + size <= self->codec.memory;
    max_align_t *start = fits ? malloc(sizeof *start + size) : NULL;
    if (!start) {
        self->shortage = fits ? STATUS_NO_MEMORY : STATUS_ARCHIVE_TOO_LARGE;
        return NULL;
    }
    self->used += *(size_t *)start = size;
    return start + 1;
}

static void release(void *context, void *block)
{
    max_align_t *start = block ? (max_align_t *)block - 1 : NULL;
    ((struct brotli *)context)->used -= start ? *(size_t *)start : 0;
    free(start);
}

static void end_stream(struct codec *codec)
{
    struct brotli *self = (struct brotli *)codec;
    if (self->state)
        libbrotli.BrotliDecoderDestroyInstance(self->state);
    self->state = NULL;
}

static BrotliDecoderResult decode_portion(struct brotli *self, struct transfer *transfer)
{
    size_t offered =
        libbrotli.BrotliDecoderHasMoreOutput(self->state) ? 0 : MIN(transfer->in_left, PORTION);
    size_t left = offered;
    BrotliDecoderResult result = libbrotli.BrotliDecoderDecompressStream(
        self->state, &left, &transfer->in, &transfer->out_left, &transfer->out, NULL);
    transfer->in_left -= offered - left;
    return result;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct brotli *self = (struct brotli *)codec;
    if (!self->state) {
        self->state = libbrotli.BrotliDecoderCreateInstance(allocate, release, self);
        if (!self->state)
            return STATUS_NO_MEMORY;
        libbrotli.BrotliDecoderSetParameter(self->state, BROTLI_DECODER_PARAM_LARGE_WINDOW, 1);
    }
    BrotliDecoderResult result;
    do
        result = decode_portion(self, transfer);
    while (result == BROTLI_DECODER_RESULT_NEEDS_MORE_INPUT && transfer->in_left > 0 &&
           transfer->out_left > 0);
    switch (result) {
    case BROTLI_DECODER_RESULT_SUCCESS: end_stream(codec); return STATUS_END;
    case BROTLI_DECODER_RESULT_ERROR:
        return self->shortage != STATUS_OK ? self->shortage : STATUS_ARCHIVE_CORRUPT;
    default: return STATUS_OK;
    }
}

const struct codec_type brotli_codec = {sizeof(struct brotli), run, &library, .finish = end_stream};
