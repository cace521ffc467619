#include "decode/charset/character_length.h"

#include "base/bytes.h"

#include <iconv.h>

enum {
    LONGEST_SHAPE = 4,
    MOST_SHAPES = 3
};

/* The form of a character: for each of its bytes, the first and last of each range it may lie in.
 * None holds a line end or a space. */
typedef const char *const shape[LONGEST_SHAPE];

/* Encodings whose characters have the same shapes, known by what they make of a sample. */
struct family {
    const char *sample;
    const char *text;
    shape shapes[MOST_SHAPES]; /* where one starts another, the longer comes first */
    shape shifted;
    uint8_t shift_probe;
};

#define HIGH "\x81\xfe"
#define RIGHT "\xa1\xfe"
#define LEFT "\x21\x7e"
#define DIGIT "09"
#define EBCDIC_PAIR .shifted = {"\x41\xfe", "\x41\xfe"}, .shift_probe = 0xc1
#define ISO_2022_PAIR .shifted = {LEFT, LEFT}, .shift_probe = '0'

/* The shapes take in the characters that related encodings add, since text in one of those is the
 * usual cause of trouble. Only where ASCII is a normal second byte is it ever skipped. */
static const struct family families[] = {
    /* Shift JIS */
    {"\x82\xa0", "あ", .shapes = {{"\x81\x9f\xe0\xfc", "\x40\x7e\x80\xfc"}}},
    /* GBK and GB18030 */
    {"\x81\x40", "丂", .shapes = {{HIGH, DIGIT, HIGH, DIGIT}, {HIGH, "\x40\x7e\x80\xfe"}}},
    /* Big5 */
    {"\xa4\x40", "一", .shapes = {{HIGH, "\x40\x7e" RIGHT}}},
    /* CP949 */
    {"\x81\x41", "갂", .shapes = {{"\x81\xc6", "AZaz"}, {HIGH, HIGH}}},
    /* Johab */
    {"\x88\x61", "가", .shapes = {{"\x84\xd3", "\x41\x7e" HIGH}, {"\xd8\xf9", "\x31\x7e\x91\xfe"}}},
    /* EUC-JP, EUC-TW, EUC-KR and EUC-CN */
    {"\xb0\xa1", "亜", .shapes = {{"\x8f\x8f", RIGHT, RIGHT}, {"\x8e\x8f" RIGHT, RIGHT}}},
    {"\xc4\xa1", "一", .shapes = {{"\x8e\x8e", RIGHT, RIGHT, RIGHT}, {RIGHT, RIGHT}}},
    {"\xb0\xa1", "가", .shapes = {{RIGHT, HIGH}}},
    {"\xb0\xa1", "啊", .shapes = {{HIGH, DIGIT, HIGH, DIGIT}, {HIGH, "\x80\xfe"}}},
    /* ISO-2022-JP, -KR and -CN; an escape may shift a single character */
    {"\33$B0!", "亜", .shapes = {{"\33\33", "NN", "\x21\x7f"}}, ISO_2022_PAIR},
    {"\33$)C\0160!", "가", ISO_2022_PAIR},
    {"\33$)A\0160!", "啊", .shapes = {{"\33\33", "NO", LEFT, LEFT}}, ISO_2022_PAIR},
    /* EBCDIC for Chinese, Japanese and Korean */
    {"\16\x40\x40", "\u3000", EBCDIC_PAIR},
};

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

/* The length of what `converter` makes of the string `from`, or 0 if it fails. */
static size_t convert(iconv_t converter, const char *from, char *to, size_t room)
{
    size_t left = room;
    size_t result = iconv(converter, (char **)&from, &(size_t){strlen(from)}, &to, &left);
    return result == (size_t)-1 ? 0 : room - left;
}

bool decodes_as(const char *encoding, const char *bytes, const char *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (!is_open(converter))
        return false;
    char decoded[16];
    size_t length = convert(converter, bytes, decoded, sizeof decoded);
    iconv_close(converter);
    return length == strlen(text) && memcmp(decoded, text, length) == 0;
}

struct scheme scheme_of(const char *encoding)
{
    struct scheme scheme = {.unit = 1, .newline = '\n'};
    iconv_t encoder = iconv_open(encoding, "UTF-8");
    if (is_open(encoder)) {
        char newline[16];
        /* The first may come with a mark or an escape. */
        convert(encoder, "\n", newline, sizeof newline);
        size_t length = convert(encoder, "\n", newline, sizeof newline);
        if (length > 0)
            scheme = (struct scheme){length, (uint8_t)newline[0], NULL};
        iconv_close(encoder);
    }
    for (size_t i = 0; i < COUNT_OF(families) && scheme.unit == 1 && !scheme.family; i++)
        if (decodes_as(encoding, families[i].sample, families[i].text))
            scheme.family = &families[i];
    return scheme;
}

uint8_t scheme_shift_probe(const struct scheme *scheme)
{
    return scheme->family ? scheme->family->shift_probe : 0;
}

static bool in_ranges(const char *ranges, uint8_t byte)
{
    for (; *ranges; ranges += 2)
        if (byte >= (uint8_t)ranges[0] && byte <= (uint8_t)ranges[1])
            return true;
    return false;
}

/* The length of the shape if the bytes fit it as far as they go, and otherwise 0. */
static size_t fit(shape wanted, const uint8_t *bytes, size_t length)
{
    size_t at = 0;
    for (; at < LONGEST_SHAPE && wanted[at]; at++)
        if (at < length && !in_ranges(wanted[at], bytes[at]))
            return 0;
    return at;
}

size_t scheme_bad_length(const struct scheme *scheme, bool shifted, const uint8_t *bytes,
                         size_t length, bool ends)
{
    const struct family *family = scheme->family;
    size_t bad = family && shifted ? fit(family->shifted, bytes, length) : 0;
    for (size_t i = 0; family && i < MOST_SHAPES && bad == 0; i++) {
        bad = fit(family->shapes[i], bytes, length);
        bad = bad > length && ends ? 0 : bad;
    }
    bad = MAX(bad, scheme->unit);
    return bad <= length ? bad : ends ? length : 0;
}
