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

    /* ripgrep's ways, which no index is built with. */
    bool by_extension; /* -z, in place of `decompress`: the name says whether a file is packed */
    bool obeys_marks;  /* of UTF-8 and UTF-16, even against `encoding`; all but -E none set this */
};

static inline bool decode_options_equal(const struct decode_options *left,
                                        const struct decode_options *right)
{
    /* Obeying marks alone changes only the files that have one, which an index records. */
    return left->decompress == right->decompress && strcmp(left->encoding, right->encoding) == 0 &&
           (!left->encoding[0] || left->obeys_marks == right->obeys_marks);
}

/* But for the rare file with a mark, if those are obeyed. */
static inline bool decodes_nothing(const struct decode_options *decode)
{
    return !decode->decompress && !decode->by_extension && !decode->encoding[0];
}

/* Whether the name or path, which may be NULL, is reason enough to decompress a file. */
bool is_packed_by_name(const struct decode_options *decode, const char *name);

/* Whether a text with these content flags was decompressed just if its name calls for that. */
static inline bool name_fits_content(const struct decode_options *decode, const char *name,
                                     unsigned content)
{
    return !decode->by_extension ||
           is_packed_by_name(decode, name) == ((content & CONTENT_DECOMPRESSED) != 0);
}

/* The length of a mark of UTF-8, if to skip that is all that the options do to the file; or 0. */
static inline size_t skipped_mark_length(const struct decode_options *decode, unsigned content)
{
    bool is_skipped = decode->obeys_marks && !decode->encoding[0] &&
                      (content & (CONTENT_UTF8_MARK | CONTENT_DECODED)) == CONTENT_UTF8_MARK;
    return is_skipped ? 3 : 0;
}

/* Set decode->encoding from one of the labels that browsers, and ripgrep's -E, know encodings by.
 * False if it is none of those, or if it cannot be decoded here as they do it. */
bool decode_set_label(struct decode_options *decode, const char *label);

/* What the options do to a file with these content flags, as bits of CONTENT_DECODED. What is
 * decompressed `by_extension` is left to is_packed_by_name. */
unsigned decoding_for(const struct decode_options *decode, unsigned content);

/* Whether `wanted` gives the text that `recorded` gave, of a file with these content flags,
 * or that text less a skipped mark. See also name_fits_content. */
bool same_text(const struct decode_options *recorded, unsigned content,
               const struct decode_options *wanted);

#endif
