/* A codec turns one buffer of bytes into another: a decompressor, or a change of encoding. */
#ifndef IDXGREP_DECODE_CODEC_H
#define IDXGREP_DECODE_CODEC_H

#include "base/bytes.h"
#include "base/library.h"
#include "decode/content.h"

/* The buffers of one call. A codec advances `in` and `out`, and counts their lengths down. */
struct transfer {
    const uint8_t *in;
    size_t in_left;
    bool in_ends; /* nothing will follow these bytes */
    uint8_t *out;
    size_t out_left;
};

static inline void transfer_advance(struct transfer *transfer, size_t taken, size_t given)
{
    assert(taken <= transfer->in_left && given <= transfer->out_left);
    transfer->in += taken;
    transfer->in_left -= taken;
    transfer->out += given;
    transfer->out_left -= given;
}

/* Output as many of the bytes as there is room for, and say how many. */
static inline size_t transfer_put(struct transfer *transfer, const void *bytes, size_t length)
{
    size_t count = MIN(length, transfer->out_left);
    memcpy(transfer->out, bytes, count);
    transfer_advance(transfer, 0, count);
    return count;
}

/* A codec needs room for at least this much. */
enum {
    CODEC_LEAST_ROOM = 16
};

/* Each codec's own struct begins with one of these. */
struct codec {
    const struct codec_type *type;
    uint64_t memory; /* to need more bytes than this is STATUS_ARCHIVE_TOO_LARGE */
    void (*free)(struct codec *codec); /* codec_free */
};

/* Only `size` and `run` are required. */
struct codec_type {
    size_t size; /* of the codec's own struct, which starts zeroed */
    /* Makes no progress only if it needs more input. Output before a failure is good. STATUS_END
     * once all the output of one member, frame or stream is out. It consumes nothing beyond that,
     * and may then be run on another. */
    enum status (*run)(struct codec *codec, struct transfer *transfer);
    struct library *library; /* loaded before any of the functions is called */
    enum status (*init)(struct codec *codec);
    void (*finish)(struct codec *codec); /* frees what the fields hold, even if `init` failed */
    uint64_t least_memory;
};

extern const struct codec_type brotli_codec, bzip2_codec, deflate_codec, gzip_codec, lz4_codec,
    lz4_legacy_codec, lzma_alone_codec, skippable_codec, xz_codec, zstd_codec;

/* *codec is NULL after a failure. codec_free takes NULL too. */
enum status codec_new(const struct codec_type *type, uint64_t memory, struct codec **codec);
void codec_free(struct codec *codec);

/* zlib's running checksum. deflate_codec.library must have been loaded. */
uint32_t deflate_crc32(uint32_t crc, const uint8_t *bytes, size_t length);

/* To UTF-8, less any byte-order mark. A character that cannot be decoded becomes U+FFFD.
 * STATUS_UNKNOWN_ENCODING if iconv has not heard of it. */
enum status transcoder_new(const char *encoding, struct codec **codec);

/* The same, as browsers do it, for an encoding that decode_set_label gave. If it sets *codec,
 * that must be freed, whatever the result. */
enum status web_transcoder_new(const char *encoding, struct codec **codec);

/* The same, for UTF-7 alone. */
enum status utf7_new(bool for_imap, struct codec **codec);

#endif
