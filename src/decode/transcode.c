#include "decode/codec.h"

#include "base/bytes.h"

#include <iconv.h>
#include <stdlib.h>

static const char replacement[3] = {'\xef', '\xbf', '\xbd'};
static const char mark[3] = {'\xef', '\xbb', '\xbf'};

struct transcoder {
    struct codec codec;
    iconv_t converter;
    size_t unit; /* the bytes to skip, to get past a fault and stay in step */
    bool started;
};

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

/* The size of a newline, leaving aside any mark before the first. */
static size_t unit_of(const char *encoding)
{
    iconv_t encoder = iconv_open(encoding, "UTF-8");
    if (!is_open(encoder))
        return 1;
    size_t unit = 1;
    for (size_t round = 0; round < 2; round++) {
        char newline[] = "\n";
        char encoded[16];
        size_t room = sizeof encoded;
        if (iconv(encoder, &(char *){newline}, &(size_t){1}, &(char *){encoded}, &room) !=
            (size_t)-1)
            unit = MAX(sizeof encoded - room, 1);
    }
    iconv_close(encoder);
    return unit;
}

static enum status convert(struct transcoder *self, struct transfer *transfer)
{
    while (transfer->in_left > 0) {
        if (iconv(self->converter, (char **)&transfer->in, &transfer->in_left,
                  (char **)&transfer->out, &transfer->out_left) != (size_t)-1)
            break;
        if (errno == E2BIG || (errno == EINVAL && !transfer->in_ends) ||
            transfer->out_left < sizeof replacement)
            return STATUS_OK;
        memcpy(transfer->out, replacement, sizeof replacement);
        transfer_advance(transfer, MIN(self->unit, transfer->in_left), sizeof replacement);
    }
    /* Some encodings hold a letter back, in case an accent follows. */
    return transfer->in_ends && iconv(self->converter, NULL, NULL, (char **)&transfer->out,
                                      &transfer->out_left) != (size_t)-1
               ? STATUS_STOP
               : STATUS_OK;
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct transcoder *self = (struct transcoder *)codec;
    uint8_t *start = transfer->out;
    enum status status = convert(self, transfer);
    size_t given = (size_t)(transfer->out - start);
    if (!self->started && given >= sizeof mark && memcmp(start, mark, sizeof mark) == 0) {
        memmove(start, start + sizeof mark, given - sizeof mark);
        transfer->out -= sizeof mark;
        transfer->out_left += sizeof mark;
    }
    self->started |= given > 0;
    return status;
}

static void free_transcoder(struct codec *codec)
{
    iconv_close(((struct transcoder *)codec)->converter);
    free(codec);
}

enum status transcoder_new(const char *encoding, struct codec **codec)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (!is_open(converter))
        return errno == EINVAL ? STATUS_UNKNOWN_ENCODING : status_from_errno();
    struct transcoder *self = malloc(sizeof *self);
    if (!self) {
        iconv_close(converter);
        return STATUS_NO_MEMORY;
    }
    *self = (struct transcoder){{run, free_transcoder}, converter, unit_of(encoding), false};
    *codec = &self->codec;
    return STATUS_OK;
}
