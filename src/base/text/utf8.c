#include "base/text/utf8.h"

#include "base/bytes.h"

size_t utf8_decode(const uint8_t *at, size_t available, uint32_t *character)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000, 0x200000, 0x4000000};
    size_t length = 8 - bit_width((uint8_t)~at[0]);
    if (length < 2 || length > UTF8_LONGEST || length > available)
        return 0;
    uint32_t value = at[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (at[i] & 0x3fU);
    }
    *character = value;
    return value < least[length] || (value >= 0xd800 && value <= 0xdfff) ? 0 : length;
}

size_t utf8_ascii_prefix(const uint8_t *bytes, size_t length)
{
    const uint64_t high_bits = 0x8080808080808080;
    size_t at = 0;
    while (length - at >= 32 && !((load_u64(bytes + at) | load_u64(bytes + at + 8) |
                                   load_u64(bytes + at + 16) | load_u64(bytes + at + 24)) &
                                  high_bits))
        at += 32;
    /* Near the end, the last word stands in for a short one. */
    while (at < length && length >= 8 && !(load_u64(bytes + MIN(at, length - 8)) & high_bits))
        at = MIN(at + 8, length);
    while (at < length && bytes[at] < 0x80)
        at++;
    return at;
}

bool utf8_is_valid(const uint8_t *bytes, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t character;
        size_t step = bytes[at] < 0x80 ? utf8_ascii_prefix(bytes + at, length - at)
                                       : utf8_decode(bytes + at, length - at, &character);
        if (step == 0)
            return false;
        at += step;
    }
    return true;
}

size_t utf8_unicode_prefix(const uint8_t *bytes, size_t length)
{
    size_t at = 0;
    while (at < length) {
        uint32_t character = 0;
        size_t step = bytes[at] < 0x80 ? utf8_ascii_prefix(bytes + at, length - at)
                                       : utf8_decode(bytes + at, length - at, &character);
        if (step == 0 || character > 0x10ffff)
            break;
        at += step;
    }
    return at;
}

size_t utf8_fault_length(const uint8_t *at, size_t available)
{
    uint8_t lead = at[0];
    uint8_t least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    uint8_t most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (lead < 0xe0 || lead > 0xf4 || available < 2 || at[1] < least || at[1] > most)
        return 1;
    return lead >= 0xf0 && available > 2 && (at[2] & 0xc0) == 0x80 ? 3 : 2;
}
