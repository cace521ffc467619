#include "base/utf8.h"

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

bool utf8_is_valid(const uint8_t *bytes, size_t length)
{
    const uint64_t high_bits = 0x8080808080808080;
    for (size_t at = 0; at < length;) {
        /* Near the end, the last word stands in for a short one. */
        if (length >= 8 && !(load_u64(bytes + MIN(at, length - 8)) & high_bits)) {
            at += 8;
            continue;
        }
        uint32_t character;
        size_t step = bytes[at] < 0x80 ? 1 : utf8_decode(bytes + at, length - at, &character);
        if (step == 0)
            return false;
        at += step;
    }
    return true;
}
