/* A skippable frame: a magic, a length, and that many bytes. It needs no library, so it does not
 * matter whether it belongs to zstd or to lz4. */
#include "decode/codec.h"

enum {
    HEADER_SIZE = 8
};

struct skipper {
    struct codec codec;
    uint64_t left; /* of the frame; 0 between frames */
};

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct skipper *self = (struct skipper *)codec;
    if (self->left == 0) {
        if (transfer->in_left < HEADER_SIZE)
            return STATUS_OK;
        self->left = HEADER_SIZE + (uint64_t)load_u32(transfer->in + 4);
    }
    size_t count = (size_t)MIN(self->left, transfer->in_left);
    transfer_advance(transfer, count, 0);
    self->left -= count;
    return self->left == 0 ? STATUS_END : STATUS_OK;
}

const struct codec_type skippable_codec = {sizeof(struct skipper), .run = run};
