/* One step of decoding, behind a table of functions: a decompressor, or a change of encoding. */
#ifndef IDXGREP_DECODE_CODEC_H
#define IDXGREP_DECODE_CODEC_H

#include "base/status.h"
#include "decode/form.h"

/* A codec moves `in` and `out` on, and counts them down. */
struct transfer {
    const uint8_t *in;
    size_t in_left;
    bool in_ends; /* nothing will follow these bytes */
    uint8_t *out;
    size_t out_left;
};

static inline void transfer_advance(struct transfer *transfer, size_t taken, size_t given)
{
    transfer->in += taken;
    transfer->in_left -= taken;
    transfer->out += given;
    transfer->out_left -= given;
}

/* A codec needs room for at least this much. */
enum {
    CODEC_LEAST_ROOM = 16
};

/* Each codec's own struct begins with one of these. */
struct codec {
    /* Makes no progress only if it needs more input. STATUS_STOP once the input has ended where
     * it may, and all is given out. What it gave before a failure is good. */
    enum status (*run)(struct codec *codec, struct transfer *transfer);
    void (*free)(struct codec *codec);
};

/* An archive that needs more than `memory` bytes fails with STATUS_ARCHIVE_TOO_LARGE. */
enum status decompressor_new(enum compression compression, uint64_t memory, struct codec **codec);

/* To UTF-8, less any byte-order mark. What cannot be decoded becomes U+FFFD.
 * STATUS_UNKNOWN_ENCODING if iconv has not heard of it. */
enum status transcoder_new(const char *encoding, struct codec **codec);

#endif
