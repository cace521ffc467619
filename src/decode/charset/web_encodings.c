/* The encodings of ripgrep's -E, which are named and decoded as in the WHATWG Encoding Standard.
 * That differs from iconv in what a fault becomes. Those whose tables differ too, such as GBK, Big5
 * and EUC-JP, are left out. */
#include "decode/codec.h"

#include "base/text/utf8.h"

#include <iconv.h>

enum {
    LEADS_PAIR = 1,
    REPLACEMENT = 0xfffd,
    BYTE_ORDER_MARK = 0xfeff,
    LONGEST_CHARACTER = 4,
};

/* An iconv name, and its labels, each between spaces. */
static const struct labelled {
    const char *encoding;
    const char *labels;
} encodings[] = {
    {"UTF-8", " utf-8 utf8 unicode-1-1-utf-8 "},
    {"UTF-16LE", " utf-16le utf-16 ucs-2 unicode "},
    {"UTF-16BE", " utf-16be "},
    {"CP1250", " windows-1250 cp1250 "},
    {"CP1251", " windows-1251 cp1251 "},
    {"CP1252", " windows-1252 cp1252 latin1 l1 iso-8859-1 iso8859-1 iso88591 iso_8859-1 ascii "
               "us-ascii "},
    {"CP1253", " windows-1253 cp1253 "},
    {"CP1254", " windows-1254 cp1254 latin5 l5 iso-8859-9 iso8859-9 iso88599 "},
    {"CP1256", " windows-1256 cp1256 "},
    {"CP1257", " windows-1257 cp1257 "},
    {"CP1258", " windows-1258 cp1258 "},
    {"CP874", " windows-874 tis-620 iso-8859-11 iso8859-11 iso885911 "},
    {"CP866", " ibm866 cp866 866 "},
    {"ISO-8859-2", " iso-8859-2 iso8859-2 iso88592 latin2 l2 "},
    {"ISO-8859-3", " iso-8859-3 iso8859-3 iso88593 latin3 l3 "},
    {"ISO-8859-4", " iso-8859-4 iso8859-4 iso88594 latin4 l4 "},
    {"ISO-8859-5", " iso-8859-5 iso8859-5 iso88595 cyrillic "},
    {"ISO-8859-6", " iso-8859-6 iso8859-6 iso88596 arabic "},
    {"ISO-8859-7", " iso-8859-7 iso8859-7 iso88597 greek "},
    {"ISO-8859-8", " iso-8859-8 iso8859-8 iso88598 hebrew "},
    {"ISO-8859-10", " iso-8859-10 iso8859-10 iso885910 latin6 l6 "},
    {"ISO-8859-13", " iso-8859-13 iso8859-13 iso885913 "},
    {"ISO-8859-14", " iso-8859-14 iso8859-14 iso885914 "},
    {"ISO-8859-15", " iso-8859-15 iso8859-15 iso885915 l9 "},
    {"ISO-8859-16", " iso-8859-16 "},
    {"KOI8-R", " koi8-r koi8_r koi8 koi "},
    {"CP932", " shift_jis shift-jis sjis ms932 windows-31j "},
    {"CP949", " euc-kr korean windows-949 "},
};

struct web_transcoder {
    struct codec codec;
    /* Gives the length of the character or fault at the start of the input, which is not empty; or
     * 0 if that depends on bytes that are yet to come. */
    size_t (*next)(const struct web_transcoder *self, const struct transfer *transfer,
                   uint32_t *character);
    bool is_big_endian;
    bool has_started;
    bool has_converter;
    iconv_t converter;
    uint32_t upper_half[0x80]; /* what each byte is on its own, or LEADS_PAIR */
};

/* REPLACEMENT if the bytes are no character. */
static uint32_t look_up(iconv_t converter, const uint8_t *bytes, size_t length)
{
    char text[CODEC_LEAST_ROOM];
    char *end = text;
    size_t room = sizeof text;
    iconv(converter, (char **)&bytes, &length, &end, &room);
    /* Some encodings hold a letter back, in case an accent follows. */
    iconv(converter, NULL, NULL, &end, &room);
    uint32_t character;
    return end > text && utf8_decode((uint8_t *)text, (size_t)(end - text), &character)
               ? character
               : REPLACEMENT;
}

static size_t next_of_bytes(const struct web_transcoder *self, const struct transfer *transfer,
                            uint32_t *character)
{
    uint8_t byte = *transfer->in;
    *character = byte < 0x80 ? byte : self->upper_half[byte - 0x80];
    if (byte < 0x80 || *character != LEADS_PAIR)
        return 1;
    *character = transfer->in_left < 2 ? REPLACEMENT : look_up(self->converter, transfer->in, 2);
    if (transfer->in_left < 2)
        return transfer->in_ends;
    return *character == REPLACEMENT && transfer->in[1] < 0x80 ? 1 : 2;
}

static size_t next_of_utf8(const struct web_transcoder *self, const struct transfer *transfer,
                           uint32_t *character)
{
    (void)self;
    *character = *transfer->in;
    size_t length = *character < 0x80 ? 1 : utf8_decode(transfer->in, transfer->in_left, character);
    if (length > 0 && *character <= 0x10ffff)
        return length;
    *character = REPLACEMENT;
    length = utf8_fault_length(transfer->in, transfer->in_left);
    return length == transfer->in_left && !transfer->in_ends ? 0 : length;
}

static uint32_t unit_at(const struct web_transcoder *self, const uint8_t *at)
{
    return (uint32_t)at[!self->is_big_endian] << 8 | at[self->is_big_endian];
}

static size_t next_of_utf16(const struct web_transcoder *self, const struct transfer *transfer,
                            uint32_t *character)
{
    *character = REPLACEMENT;
    uint32_t unit = transfer->in_left < 2 ? 0 : unit_at(self, transfer->in);
    bool is_high = (unit & 0xfc00) == 0xd800;
    if (transfer->in_left < (is_high ? 4U : 2U))
        return transfer->in_ends ? transfer->in_left : 0;
    uint32_t low = is_high ? unit_at(self, transfer->in + 2) : 0;
    if ((low & 0xfc00) == 0xdc00) {
        *character = 0x10000 + ((unit & 0x3ff) << 10 | (low & 0x3ff));
        return 4;
    }
    if ((unit & 0xf800) != 0xd800)
        *character = unit;
    return 2;
}

static size_t encode(uint32_t character, uint8_t *into)
{
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        into[i] = (uint8_t)(0x80 | (character & 0x3f));
    into[0] = (uint8_t)(leads[length] | character);
    return length;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct web_transcoder *self = (struct web_transcoder *)codec;
    while (transfer->in_left > 0 && transfer->out_left >= LONGEST_CHARACTER) {
        uint32_t character;
        size_t taken = self->next(self, transfer, &character);
        if (taken == 0)
            break;
        bool is_mark = character == BYTE_ORDER_MARK && !self->has_started;
        self->has_started = true;
        transfer_advance(transfer, taken, is_mark ? 0 : encode(character, transfer->out));
    }
    return transfer->in_left == 0 && transfer->in_ends ? STATUS_END : STATUS_OK;
}

static bool leads_pair(const char *encoding, uint8_t byte)
{
    if (strcmp(encoding, "CP932") == 0)
        return (byte > 0x80 && byte < 0xa0) || (byte >= 0xe0 && byte <= 0xfc);
    return strcmp(encoding, "CP949") == 0 && byte > 0x80 && byte < 0xff;
}

static enum status load_upper_half(struct web_transcoder *self, const char *encoding)
{
    self->converter = iconv_open("UTF-8", encoding);
    self->has_converter = (intptr_t)self->converter != -1;
    if (!self->has_converter)
        return errno == EINVAL ? STATUS_UNKNOWN_ENCODING : status_from_errno();
    for (size_t i = 0; i < COUNT_OF(self->upper_half); i++) {
        uint8_t byte = (uint8_t)(0x80 + i);
        uint32_t character = look_up(self->converter, &byte, 1);
        /* The gaps that Windows left among the control codes stand for those. */
        if (character == REPLACEMENT && byte < 0xa0 && strcmp(encoding, "CP949") != 0)
            character = byte;
        self->upper_half[i] = leads_pair(encoding, byte) ? LEADS_PAIR : character;
    }
    return STATUS_OK;
}

static void finish(struct codec *codec)
{
    struct web_transcoder *self = (struct web_transcoder *)codec;
    if (self->has_converter)
        iconv_close(self->converter);
}

enum status web_transcoder_new(const char *encoding, struct codec **codec)
{
    static const struct codec_type type = {sizeof(struct web_transcoder), run, .finish = finish};
    TRY(codec_new(&type, 0, codec));
    struct web_transcoder *self = (struct web_transcoder *)*codec;
    self->is_big_endian = strcmp(encoding, "UTF-16BE") == 0;
    self->next = strcmp(encoding, "UTF-8") == 0        ? next_of_utf8
                 : strncmp(encoding, "UTF-16", 6) == 0 ? next_of_utf16
                                                       : next_of_bytes;
    return self->next == next_of_bytes ? load_upper_half(self, encoding) : STATUS_OK;
}

bool decode_set_label(struct decode_options *decode, const char *label)
{
    char word[ENCODING_NAME_SIZE] = " ";
    size_t length = strlen(label);
    if (length + 3 > sizeof word || strchr(label, ' '))
        return false;
    for (size_t i = 0; i < length; i++)
        word[i + 1] = (char)(label[i] >= 'A' && label[i] <= 'Z' ? label[i] - 'A' + 'a' : label[i]);
    word[length + 1] = ' ';
    for (const struct labelled *at = encodings; at < encodings + COUNT_OF(encodings); at++) {
        if (!strstr(at->labels, word))
            continue;
        struct codec *codec;
        bool is_here = web_transcoder_new(at->encoding, &codec) == STATUS_OK;
        codec_free(codec);
        if (is_here)
            memcpy(decode->encoding, at->encoding, strlen(at->encoding) + 1);
        return is_here;
    }
    return false;
}
