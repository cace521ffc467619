/* One step of decoding, behind a table of functions: a decompressor, or a change of encoding. */
#ifndef IDXGREP_DECODE_CODEC_H
#define IDXGREP_DECODE_CODEC_H

#include "base/bytes.h"
#include "base/status.h"
#include "decode/content.h"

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

/* Pass on up to `most` bytes as they are, and say how many. */
static inline size_t transfer_copy(struct transfer *transfer, uint64_t most)
{
    size_t count = (size_t)MIN(most, MIN(transfer->in_left, transfer->out_left));
    memcpy(transfer->out, transfer->in, count);
    transfer_advance(transfer, count, count);
    return count;
}

/* A codec needs room for at least this much. */
enum {
    CODEC_LEAST_ROOM = 16
};

/* Each codec's own struct begins with one of these. */
struct codec {
    /* Makes no progress only if it needs more input. STATUS_END once it has come to an end and
     * given all out. What it gave before a failure is good. */
    enum status (*run)(struct codec *codec, struct transfer *transfer);
    void (*free)(struct codec *codec);
};

/* A decompressor stops at the end of one member, frame or stream, and takes nothing beyond it. It
 * may then be run on another. One that needs more than `memory` bytes fails with
 * STATUS_ARCHIVE_TOO_LARGE. */
typedef enum status decompressor_new(uint64_t memory, struct codec **codec);

decompressor_new brotli_new, bzip2_new, deflate_new, gzip_new, lz4_new, lz4_legacy_new,
    lzma_alone_new, skippable_new, xz_new, zstd_new;

/* To UTF-8, less any byte-order mark. A character that cannot be decoded becomes U+FFFD.
 * STATUS_UNKNOWN_ENCODING if iconv has not heard of it. */
enum status transcoder_new(const char *encoding, struct codec **codec);

/* The same, for UTF-7 alone. */
enum status utf7_new(bool for_imap, struct codec **codec);

#endif
