#include "output/json_text.h"

#include "base/text/utf8.h"

#include <assert.h>

static bool needs_escape(uint8_t byte)
{
    return byte < ' ' || byte == '"' || byte == '\\';
}

/* Likewise for any of eight bytes. A subtraction borrows only from a byte that is below it. */
static bool any_needs_escape(uint64_t word)
{
    const uint64_t ones = 0x0101010101010101;
    uint64_t borrows =
        (word - ones * ' ') | ((word ^ ones * '"') - ones) | ((word ^ ones * '\\') - ones);
    return (borrows & ~word & ones * 0x80) != 0;
}

static void print_escape(struct output *out, uint8_t byte)
{
    static const char letters[] = {['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f',
                                   ['\r'] = 'r', ['"'] = '"',  ['\\'] = '\\'};
    static const char digits[] = "0123456789abcdef";
    assert(byte < sizeof letters);
    if (letters[byte])
        output_bytes(out, (char[]){'\\', letters[byte]}, 2);
    else
        output_bytes(out, (char[]){'\\', 'u', '0', '0', digits[byte >> 4], digits[byte & 15]}, 6);
}

static void print_escaped(struct output *out, const uint8_t *bytes, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t begin = at;
        while (length - at >= 8 && !any_needs_escape(load_u64(bytes + at)))
            at += 8;
        while (at < length && !needs_escape(bytes[at]))
            at++;
        output_bytes(out, bytes + begin, at - begin);
        if (at < length)
            print_escape(out, bytes[at++]);
    }
}

static void print_base64(struct output *out, const uint8_t *bytes, size_t length)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < length; at += 3) {
        size_t count = MIN(length - at, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++)
            bits |= (uint32_t)bytes[at + i] << (16 - 8 * i);
        char group[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= count; i++)
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        output_bytes(out, group, sizeof group);
    }
}

void json_text(struct output *out, const void *bytes, size_t length)
{
    if (utf8_unicode_prefix(bytes, length) == length) {
        output_string(out, "{\"text\":\"");
        print_escaped(out, bytes, length);
    } else {
        output_string(out, "{\"bytes\":\"");
        print_base64(out, bytes, length);
    }
    output_string(out, "\"}");
}
