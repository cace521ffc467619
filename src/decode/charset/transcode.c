/* The codec for --encoding: from any encoding to UTF-8, through iconv. */
#include "decode/codec.h"

#include "decode/charset/character_length.h"
#include "os/string.h"

#include <iconv.h>

static const char replacement[3] = {'\xef', '\xbf', '\xbd'};
static const char mark[3] = {'\xef', '\xbb', '\xbf'};

enum {
    SHIFT_IN = 0x0f,
    /* If their room runs out amid the characters that one code stands for, glibc's TSCII garbles
     * them and its Shift_JISX0213 repeats one for ever. So iconv is given portions that fit its own
     * buffer, and room for the most that they can become. */
    PORTION = 2000,
    MOST_GROWTH = 12,
};

struct transcoder {
    struct codec codec;
    iconv_t converter;
    char encoding[ENCODING_NAME_SIZE];
    struct scheme scheme; /* zeroed until it is needed */
    bool is_replaced;     /* the fault that the input stands at has its U+FFFD already */
    bool started;
    bool ended;
    size_t text_begin; /* the text of the latest portion that is yet to be given */
    size_t text_end;
    uint8_t text[(PORTION + 2) * MOST_GROWTH];
};

static const struct scheme *scheme_for(struct transcoder *self)
{
    if (self->scheme.unit == 0)
        self->scheme = scheme_of(self->encoding);
    return &self->scheme;
}

/* Convert one byte of our own, and drop the text. False if it is only the start of a character. */
static bool feed(struct transcoder *self, uint8_t byte)
{
    char text[CODEC_LEAST_ROOM];
    return iconv(self->converter, &(char *){(char *)&byte}, &(size_t){1}, &(char *){text},
                 &(size_t){sizeof text}) != (size_t)-1 ||
           errno != EINVAL;
}

/* Some encodings hold a letter back, in case an accent follows. */
static void flush(struct transcoder *self, struct transfer *transfer)
{
    iconv(self->converter, NULL, NULL, (char **)&transfer->out, &transfer->out_left);
}

/* What a byte stands for whatever the state, though iconv may refuse it; or 0. */
static char separator_of(const struct scheme *scheme, bool shifted, uint8_t byte)
{
    if (scheme->unit > 1)
        return 0;
    if (byte == scheme->newline)
        return '\n';
    bool is_blank = scheme->newline == '\n' && (byte == ' ' || byte == '\t');
    return (char)(shifted && (byte == '\r' || is_blank) ? byte : 0);
}

/* Deal with a fault. `moved` is whether iconv took any input before it failed. False if that needs
 * more input. */
static bool recover(struct transcoder *self, struct transfer *transfer, bool moved)
{
    assert(transfer->out_left >= sizeof replacement);
    const struct scheme *scheme = scheme_for(self);
    /* A flush also resets the state, of which these have no other. */
    if (scheme->unit == 1 && !scheme->family)
        flush(self, transfer);
    uint8_t probe = scheme_shift_probe(scheme);
    bool shifted = probe && !feed(self, probe);
    char separator = (char)(transfer->in_left ? separator_of(scheme, shifted, *transfer->in) : 0);
    if (separator && (shifted || !moved)) {
        if (separator == '\n' && shifted)
            feed(self, SHIFT_IN);
        transfer_put(transfer, &separator, 1);
        transfer_advance(transfer, 1, 0);
        self->is_replaced = false;
        return true;
    }
    if (!self->is_replaced)
        transfer_put(transfer, replacement, sizeof replacement);
    self->is_replaced = true;
    /* Some converters, such as CP949's, step over certain bad characters before they fail. Only
     * another call tells whether the input still stands at one. */
    if (moved)
        return true;
    size_t length =
        scheme_bad_length(scheme, shifted, transfer->in, transfer->in_left, transfer->in_ends);
    transfer_advance(transfer, length, 0);
    self->is_replaced = length == 0;
    return length > 0;
}

static void convert(struct transcoder *self, struct transfer *transfer)
{
    while (transfer->in_left > 0) {
        const uint8_t *before = transfer->in;
        size_t result = iconv(self->converter, (char **)&transfer->in, &transfer->in_left,
                              (char **)&transfer->out, &transfer->out_left);
        bool moved = transfer->in != before;
        self->is_replaced &= !moved;
        if (result != (size_t)-1)
            break;
        if (errno == E2BIG || (errno == EINVAL && !transfer->in_ends) ||
            !recover(self, transfer, moved))
            return;
    }
}

/* False if it takes more input to get any further. */
static bool convert_portion(struct transcoder *self, struct transfer *transfer)
{
    size_t offered = MIN(transfer->in_left, PORTION);
    /* ISO-2022-JP-2 would make a character of a newline after a single shift, so the portion is
     * made to end with the shift. */
    const uint8_t *shift = os_memmem(transfer->in, offered, "\33N\n", 3);
    bool is_cut = shift && scheme_shift_probe(scheme_for(self));
    offered = is_cut ? (size_t)(shift - transfer->in) + 2 : offered;
    bool is_last = transfer->in_ends && offered == transfer->in_left;
    struct transfer portion = {transfer->in, offered, is_last || is_cut, self->text,
                               sizeof self->text};
    convert(self, &portion);
    self->ended = is_last && portion.in_left == 0;
    if (self->ended)
        flush(self, &portion);
    transfer_advance(transfer, offered - portion.in_left, 0);
    self->text_end = sizeof self->text - portion.out_left;
    bool has_mark = !self->started && self->text_end >= sizeof mark &&
                    memcmp(self->text, mark, sizeof mark) == 0;
    self->text_begin = has_mark ? sizeof mark : 0;
    self->started |= self->text_end > 0;
    return portion.in_left < offered || self->text_end > 0 || self->ended;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct transcoder *self = (struct transcoder *)codec;
    do {
        self->text_begin += transfer_put(transfer, self->text + self->text_begin,
                                         self->text_end - self->text_begin);
        if (self->text_begin < self->text_end)
            return STATUS_OK;
    } while (!self->ended && convert_portion(self, transfer));
    return self->ended ? STATUS_END : STATUS_OK;
}

static void finish(struct codec *codec)
{
    iconv_close(((struct transcoder *)codec)->converter);
}

enum status transcoder_new(const char *encoding, struct codec **codec)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return errno == EINVAL ? STATUS_UNKNOWN_ENCODING : status_from_errno();
    static const struct codec_type type = {sizeof(struct transcoder), run, .finish = finish};
    bool is_imap = decodes_as(encoding, "&AOk-", "é");
    bool is_utf7 = is_imap || decodes_as(encoding, "+AOk-", "é");
    enum status status = is_utf7 ? utf7_new(is_imap, codec) : codec_new(&type, 0, codec);
    if (is_utf7 || status != STATUS_OK) {
        iconv_close(converter);
        return status;
    }
    struct transcoder *self = (struct transcoder *)*codec;
    self->converter = converter;
    memcpy(self->encoding, encoding, strnlen(encoding, sizeof self->encoding - 1));
    return STATUS_OK;
}
