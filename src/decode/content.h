/* The forms that files come in, and the ways to read them. */
#ifndef IDXGREP_DECODE_CONTENT_H
#define IDXGREP_DECODE_CONTENT_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* These values are in the catalog's format. */
enum content_flag {
    /* From the first bytes. */
    CONTENT_COMPRESSED = 1 << 0,
    CONTENT_WIDE_MARK = 1 << 1, /* of UTF-16 or UTF-32 */
    CONTENT_UTF8_MARK = 1 << 2,
    /* From any of the text. */
    CONTENT_CRLF = 1 << 3,
    CONTENT_NOT_UTF8 = 1 << 4,
    /* What was done to the file's bytes to get the text. */
    CONTENT_DECOMPRESSED = 1 << 5,
    CONTENT_TRANSCODED = 1 << 6,
    /* From any of the text. */
    CONTENT_LONE_CR = 1 << 7,
    CONTENT_COLOUR = 1 << 8,
    /* Of an entry: the release that made it knew every format and flag that is listed here. */
    CONTENT_ALL_KNOWN = 1 << 9,
    /* From the first bytes, in place of CONTENT_COMPRESSED: --decompress would refuse it. */
    CONTENT_UNREADABLE = 1 << 10,

    CONTENT_MARKS = CONTENT_WIDE_MARK | CONTENT_UTF8_MARK,
    CONTENT_PACKED = CONTENT_COMPRESSED | CONTENT_UNREADABLE,
    CONTENT_FROM_START = CONTENT_PACKED | CONTENT_MARKS,
    CONTENT_DECODED = CONTENT_DECOMPRESSED | CONTENT_TRANSCODED,
};

/* Which stage reads a format. */
enum compression {
    COMPRESSION_NONE,
    COMPRESSION_MEMBERS, /* members.c, with the signature's codec */
    COMPRESSION_GZIP,    /* the same, but text may follow the last member */
    COMPRESSION_COMPRESS,
    COMPRESSION_ZIP,
};

struct signature {
    const char *bytes; /* what it starts with */
    size_t length;
    enum content_flag flag;
    enum compression compression;
    const struct codec_type *codec; /* or NULL */
    enum status refusal;            /* for CONTENT_UNREADABLE without a compression */
    const char *encoding;           /* for a mark */
    /* If there is more to it: whether `length` bytes, which may be too few, fit so far. */
    bool (*fits)(const uint8_t *bytes, size_t length);
    size_t full_length; /* the bytes that `fits` must see */
};

enum {
    LONGEST_SIGNATURE = 15
};

/* The signature that the bytes start with, or NULL. */
const struct signature *find_signature(const uint8_t *bytes, size_t length);

/* Whether more bytes could change what find_signature says. */
bool signature_is_open(const uint8_t *bytes, size_t length);

static inline unsigned content_of_start(const uint8_t *bytes, size_t length)
{
    const struct signature *signature = find_signature(bytes, length);
    return signature ? signature->flag : 0;
}

/* Brotli has no signature, so a file is taken for it by its name or path, which may be NULL.
 * The result is to be ORed with that of content_of_start. */
static inline unsigned content_of_name(const char *name)
{
    const char *dot = name ? strrchr(name, '.') : NULL;
    return dot && strcmp(dot, ".br") == 0 ? CONTENT_COMPRESSED : 0;
}

enum {
    ENCODING_NAME_SIZE = 64
};

/* How to get from a file's bytes to its text. Zeroed options take them as they are. */
struct decode_options {
    bool decompress;
    char encoding[ENCODING_NAME_SIZE]; /* "", "auto" or an iconv name */
};

static inline bool decode_options_equal(const struct decode_options *left,
                                        const struct decode_options *right)
{
    return left->decompress == right->decompress && strcmp(left->encoding, right->encoding) == 0;
}

static inline bool decodes_nothing(const struct decode_options *decode)
{
    return !decode->decompress && !decode->encoding[0];
}

/* What the options do to a file with these content flags, as bits of CONTENT_DECODED. */
unsigned decoding_for(const struct decode_options *decode, unsigned content);

/* Whether `wanted` gives the text that `recorded` gave, of a file with these content flags. */
bool same_text(const struct decode_options *recorded, unsigned content,
               const struct decode_options *wanted);

#endif
