/* lz4's frame format. */
#include "decode/codec.h"

#include <lz4frame.h>

#define EACH_FUNCTION(DO)                                                                          \
    DO(LZ4F_createDecompressionContext)                                                            \
    DO(LZ4F_freeDecompressionContext)                                                              \
    DO(LZ4F_decompress)                                                                            \
    DO(LZ4F_isError)                                                                               \
    DO(LZ4F_getErrorName)

static struct LIBRARY_TABLE(EACH_FUNCTION) liblz4;
static struct library library = LIBRARY(LZ4, EACH_FUNCTION, &liblz4);

enum {
    AT_BLOCK_SIZE = 5,
    BLOCK_HEADER_SIZE = 4
};

struct lz4 {
    struct codec codec;
    bool in_frame;
    LZ4F_dctx *context;
};

/* Room for a compressed block, for its text, and for earlier text that it may refer to. */
static uint64_t memory_for(const uint8_t *header)
{
    size_t block = (size_t)1 << (8 + 2 * (header[AT_BLOCK_SIZE] >> 4 & 7));
    return 2 * block + 128 * KIB;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct lz4 *self = (struct lz4 *)codec;
    if (!self->in_frame && transfer->in_left <= AT_BLOCK_SIZE)
        return STATUS_OK;
    if (!self->in_frame && memory_for(transfer->in) > codec->memory)
        return STATUS_ARCHIVE_TOO_LARGE;
    /* A call that fails does not report its output. So the first only writes, and the second's
     * input stops before the next block's header, which might be damaged. */
    size_t taken = 0;
    size_t given = transfer->out_left;
    size_t wanted =
        liblz4.LZ4F_decompress(self->context, transfer->out, &given, transfer->in, &taken, NULL);
    if (given == 0 && wanted != 0 && !liblz4.LZ4F_isError(wanted)) {
        taken = MIN(transfer->in_left, wanted > BLOCK_HEADER_SIZE ? wanted - BLOCK_HEADER_SIZE : 1);
        given = transfer->out_left;
        wanted = liblz4.LZ4F_decompress(self->context, transfer->out, &given, transfer->in, &taken,
                                        NULL);
    }
    if (liblz4.LZ4F_isError(wanted))
        return strstr(liblz4.LZ4F_getErrorName(wanted), "allocation") ? STATUS_NO_MEMORY
                                                                      : STATUS_ARCHIVE_CORRUPT;
    transfer_advance(transfer, taken, given);
    self->in_frame = wanted != 0;
    return self->in_frame ? STATUS_OK : STATUS_END;
}

static enum status init(struct codec *codec)
{
    LZ4F_dctx **context = &((struct lz4 *)codec)->context;
    return liblz4.LZ4F_createDecompressionContext(context, LZ4F_VERSION) == 0 ? STATUS_OK
                                                                              : STATUS_NO_MEMORY;
}

static void finish(struct codec *codec)
{
    liblz4.LZ4F_freeDecompressionContext(((struct lz4 *)codec)->context);
}

const struct codec_type lz4_codec = {sizeof(struct lz4), run, &library, init, .finish = finish};
