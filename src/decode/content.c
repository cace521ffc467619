#include "decode/content.h"

#include "base/bytes.h"
#include "decode/codecs/zip_records.h"

#include <strings.h>

static bool fits_skippable(const uint8_t *bytes, size_t length)
{
    return (bytes[0] & 0xf0) == 0x50 && memcmp(bytes + 1, "\x2a\x4d\x18", length - 1) == 0;
}

/* "BZh", a level, and the magic of a block or of the end. A block's is ASCII too, so it takes the
 * top byte of the block's first row, after the checksum, to tell it from text. */
static bool fits_bzip2(const uint8_t *bytes, size_t length, const char magic[static 6])
{
    return (length <= 3 || (bytes[3] >= '1' && bytes[3] <= '9')) &&
           (length <= 4 || memcmp(bytes + 4, magic, MIN(length - 4, 6)) == 0) &&
           (length <= 14 || (bytes[14] & 0x7f) < 8);
}

static bool fits_bzip2_block(const uint8_t *bytes, size_t length)
{
    return fits_bzip2(bytes, length, "1AY&SY");
}

static bool fits_bzip2_end(const uint8_t *bytes, size_t length)
{
    return fits_bzip2(bytes, length, "\x17\x72\x45\x38\x50\x90");
}

/* There is no magic: only a byte of properties, the dictionary's size (4 bytes), the text's size
 * (8) and the range coder's first byte. Other binary files can start with small numbers too, so a
 * stated size is believed only after the usual properties. Those that read as a newline are left
 * out, or an empty first line in a pipe would have to wait for the second. */
static bool fits_lzma(const uint8_t *bytes, size_t length)
{
    enum {
        USUAL_PROPERTIES = 0x5d
    };
    unsigned properties = bytes[0];
    if ((length > 1 && bytes[1] != 0) || (length > 2 && (bytes[2] & 0x0f) != 0) ||
        properties >= 9 * 5 * 5 || properties % 9 + properties / 9 % 5 > 4 || properties == '\n' ||
        (length >= 5 && load_u32(bytes + 1) == 0))
        return false;
    if (length < 14)
        return true;
    uint64_t size = load_u64(bytes + 5);
    return bytes[13] == 0 &&
           (size == UINT64_MAX || (properties == USUAL_PROPERTIES && size >> 40 == 0));
}

static bool fits_compress(const uint8_t *bytes, size_t length)
{
    return length <= 2 || ((bytes[2] & 0x7f) >= 9 && (bytes[2] & 0x7f) <= 16);
}

static bool fits_unreadable_zip(const uint8_t *bytes, size_t length)
{
    return length < 10 || zip_refusal(load_u16(bytes + 6), load_u16(bytes + 8)) != STATUS_OK;
}

#define STARTS(text) .bytes = (text), .length = sizeof(text) - 1
#define PACKED(name) .flag = CONTENT_COMPRESSED, .compression = COMPRESSION_##name
#define CODEC(name) PACKED(MEMBERS), .codec = &name##_codec
#define REFUSED(name) .flag = CONTENT_UNREADABLE, .refusal = STATUS_ARCHIVE_##name

/* Where one starts another, the longer comes first. */
static const struct signature signatures[] = {
    {STARTS("\x1f\x8b"), PACKED(GZIP), .codec = &gzip_codec},
    {STARTS("\xfd\x37\x7a\x58\x5a\x00"), CODEC(xz)},
    {STARTS("\x28\xb5\x2f\xfd"), CODEC(zstd)},
    {STARTS(""), CODEC(skippable), .fits = fits_skippable, .full_length = 4},
    {STARTS("\x04\x22\x4d\x18"), CODEC(lz4)},
    {STARTS("\x02\x21\x4c\x18"), CODEC(lz4_legacy)},
    {STARTS("BZh"), CODEC(bzip2), .fits = fits_bzip2_block, .full_length = 15},
    {STARTS("BZh"), CODEC(bzip2), .fits = fits_bzip2_end, .full_length = 10},
    {STARTS("\x1f\x9d"), PACKED(COMPRESS), .fits = fits_compress, .full_length = 3},
    /* Its later members may be readable. */
    {STARTS("PK\3\4"), .flag = CONTENT_UNREADABLE, .compression = COMPRESSION_ZIP,
     .fits = fits_unreadable_zip, .full_length = 10},
    {STARTS("PK\3\4"), PACKED(ZIP)},
    {STARTS("PK\5\6"), PACKED(ZIP)}, /* empty */
    {STARTS("PK\6\6"), PACKED(ZIP)},
    {STARTS("PK\7\10PK\3\4"), PACKED(ZIP)}, /* split, or meant to be */
    {STARTS("PK00PK\3\4"), PACKED(ZIP)},
    {STARTS("7z\xbc\xaf\x27\x1c"), REFUSED(7Z)},
    {STARTS("Rar!\x1a\x07"), REFUSED(RAR)},
    {STARTS("LZIP\1"), REFUSED(LZIP)},
    {STARTS("\x89LZO\0\r\n\x1a\n"), REFUSED(LZOP)},
    {STARTS("\xef\xbb\xbf"), .flag = CONTENT_UTF8_MARK, .encoding = "UTF-8"},
    {STARTS("\xff\xfe\x00\x00"), .flag = CONTENT_WIDE_MARK, .encoding = "UTF-32LE"},
    {STARTS("\x00\x00\xfe\xff"), .flag = CONTENT_WIDE_MARK, .encoding = "UTF-32BE"},
    {STARTS("\xff\xfe"), .flag = CONTENT_WIDE_MARK, .encoding = "UTF-16LE"},
    {STARTS("\xfe\xff"), .flag = CONTENT_WIDE_MARK, .encoding = "UTF-16BE"},
    {STARTS(""), CODEC(lzma_alone), .fits = fits_lzma, .full_length = 14},
};

static size_t length_of(const struct signature *signature)
{
    assert(MAX(signature->length, signature->full_length) <= LONGEST_SIGNATURE);
    return MAX(signature->length, signature->full_length);
}

/* Whether the bytes agree with it as far as they go. */
static bool agrees(const struct signature *signature, const uint8_t *bytes, size_t length)
{
    assert(length >= 1);
    if (signature->length > 0 && (bytes[0] != (uint8_t)signature->bytes[0] ||
                                  memcmp(bytes, signature->bytes, MIN(length, signature->length))))
        return false;
    return !signature->fits || signature->fits(bytes, MIN(length, signature->full_length));
}

const struct signature *find_signature(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (length >= length_of(&signatures[i]) && agrees(&signatures[i], bytes, length))
            return &signatures[i];
    return NULL;
}

bool signature_is_open(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(signatures) && length > 0; i++)
        if (agrees(&signatures[i], bytes, length))
            return length < length_of(&signatures[i]);
    return length == 0;
}

bool is_packed_by_name(const struct decode_options *decode, const char *name)
{
    static const char *const extensions[] = {"Z",    "br",  "bz2", "gz", "lz4", "lzma",
                                             "tbz2", "tgz", "txz", "xz", "zst", "zstd"};
    if (!decode->by_extension)
        return decode->decompress && content_of_name(name);
    const char *dot = name ? strrchr(name, '.') : NULL;
    for (size_t i = 0; dot && i < COUNT_OF(extensions); i++)
        if (strcmp(dot + 1, extensions[i]) == 0)
            return true;
    return false;
}

unsigned decoding_for(const struct decode_options *decode, unsigned content)
{
    bool is_auto = strcmp(decode->encoding, "auto") == 0;
    bool transcodes = (!is_auto && decode->encoding[0]) ||
                      ((is_auto || decode->obeys_marks) && (content & CONTENT_MARKS));
    return (decode->decompress && (content & CONTENT_PACKED) ? CONTENT_DECOMPRESSED : 0U) |
           (transcodes ? CONTENT_TRANSCODED : 0U);
}

/* ripgrep's conversions are not iconv's, so no converted text serves. */
static bool same_text_by_marks(unsigned content, const struct decode_options *wanted)
{
    if (wanted->encoding[0] || (content & (CONTENT_TRANSCODED | CONTENT_WIDE_MARK)))
        return false;
    /* A mark of UTF-16 under the compression is recorded only as not being UTF-8. */
    return !(content & CONTENT_DECOMPRESSED) ||
           (wanted->by_extension && !(content & CONTENT_NOT_UTF8));
}

bool same_text(const struct decode_options *recorded, unsigned content,
               const struct decode_options *wanted)
{
    if (wanted->obeys_marks)
        return same_text_by_marks(content, wanted);
    return decoding_for(wanted, content) == (content & CONTENT_DECODED) &&
           (!(content & CONTENT_TRANSCODED) ||
            strcasecmp(recorded->encoding, wanted->encoding) == 0);
}
