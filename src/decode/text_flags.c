#include "decode/text_flags.h"

#include "base/text/utf8.h"
#include "os/string.h"

static bool has_crlf(const uint8_t *bytes, size_t length)
{
    const uint8_t *end = bytes + length;
    for (const uint8_t *at = bytes; (at = memchr(at, '\r', (size_t)(end - at))) && ++at < end;)
        if (*at == '\n')
            return true;
    return false;
}

static bool has_stray_byte(const uint8_t *bytes, size_t length)
{
    enum {
        ENOUGH_CHARACTERS = 256
    };
    size_t at = utf8_ascii_prefix(bytes, length);
    for (size_t seen = 0; at < length && seen < ENOUGH_CHARACTERS; seen++) {
        uint32_t character;
        size_t step = utf8_decode(bytes + at, length - at, &character);
        if (step == 0)
            return true;
        at += step;
        at += utf8_ascii_prefix(bytes + at, length - at);
    }
    return false;
}

unsigned content_of_text(const uint8_t *bytes, size_t length, unsigned wanted)
{
    return ((wanted & CONTENT_CRLF) && has_crlf(bytes, length) ? CONTENT_CRLF : 0U) |
           ((wanted & CONTENT_COLOUR) && os_memmem(bytes, length, "\33[", 2) ? CONTENT_COLOUR
                                                                             : 0U) |
           ((wanted & CONTENT_NOT_UTF8) && has_stray_byte(bytes, length) ? CONTENT_NOT_UTF8 : 0U);
}
