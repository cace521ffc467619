/* lz4's legacy format, of which its library reads only the blocks: a magic, and then blocks, each
 * after its size. Nothing marks the end but a size that no block can have. */
#include "decode/codec.h"

#include <lz4.h>
#include <stdlib.h>

#define EACH_FUNCTION(DO) DO(LZ4_decompress_safe)

static struct LIBRARY_TABLE(EACH_FUNCTION) liblz4;
static struct library library = LIBRARY(LZ4, EACH_FUNCTION, &liblz4);

enum {
    FIELD_SIZE = 4,
    MOST_TEXT = 8 << 20,
    MOST_PACKED = LZ4_COMPRESSBOUND(MOST_TEXT)
};

struct legacy {
    struct codec codec;
    bool in_frame;
    size_t block_size; /* 0 between blocks */
    size_t gathered;
    size_t text_begin;
    size_t text_end;
    char *packed; /* MOST_PACKED bytes */
    char *text;   /* MOST_TEXT bytes, in the same allocation */
};

static enum status begin_block(struct legacy *self, struct transfer *transfer)
{
    bool has_size = transfer->in_left >= FIELD_SIZE;
    if (!has_size && !transfer->in_ends)
        return STATUS_OK;
    uint32_t size = has_size ? load_u32(transfer->in) : 0;
    if (self->in_frame && (size == 0 || size > MOST_PACKED)) {
        self->in_frame = false;
        return STATUS_END;
    }
    self->block_size = self->in_frame ? size : 0;
    self->gathered = 0;
    self->in_frame = true;
    transfer_advance(transfer, MIN(transfer->in_left, FIELD_SIZE), 0);
    return STATUS_OK;
}

static enum status gather_block(struct legacy *self, struct transfer *transfer)
{
    size_t count = MIN(transfer->in_left, self->block_size - self->gathered);
    memcpy(self->packed + self->gathered, transfer->in, count);
    transfer_advance(transfer, count, 0);
    self->gathered += count;
    if (self->gathered < self->block_size)
        return STATUS_OK;
    int length =
        liblz4.LZ4_decompress_safe(self->packed, self->text, (int)self->block_size, MOST_TEXT);
    if (length < 0)
        return STATUS_ARCHIVE_CORRUPT;
    self->block_size = self->text_begin = 0;
    self->text_end = (size_t)length;
    return STATUS_OK;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct legacy *self = (struct legacy *)codec;
    if (self->text_begin == self->text_end)
        return self->block_size ? gather_block(self, transfer) : begin_block(self, transfer);
    self->text_begin +=
        transfer_put(transfer, self->text + self->text_begin, self->text_end - self->text_begin);
    return STATUS_OK;
}

/* The buffers are not zeroed, so that a small file pays for few of their pages. */
static enum status init(struct codec *codec)
{
    struct legacy *self = (struct legacy *)codec;
    if (!(self->packed = malloc(MOST_PACKED + MOST_TEXT)))
        return STATUS_NO_MEMORY;
    self->text = self->packed + MOST_PACKED;
    return STATUS_OK;
}

static void finish(struct codec *codec)
{
    free(((struct legacy *)codec)->packed);
}

const struct codec_type lz4_legacy_codec = {
    sizeof(struct legacy), run, &library, init, finish, .least_memory = MOST_PACKED + MOST_TEXT};
