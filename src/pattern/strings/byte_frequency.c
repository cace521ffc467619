#include "pattern/strings/byte_frequency.h"

/* clang-format off */
static const uint16_t letters[26] = {
/*  a    b   c    d    e    f    g    h    i    j   k   l    m */
    400, 90, 220, 220, 650, 150, 110, 170, 390, 10, 50, 220, 150,
/*  n    o    p    q   r    s    t    u    v   w   x   y   z */
    370, 350, 160, 12, 370, 360, 480, 170, 70, 70, 60, 75, 14,
};

static const uint16_t others[128] = {
    ['\0'] = 200, ['\t'] = 250, ['\n'] = 250, ['\r'] = 30, [' '] = 1500,
    ['0'] = 300, ['1'] = 160, ['2'] = 120, ['3'] = 80, ['4'] = 70,
    ['5'] = 60,  ['6'] = 60,  ['7'] = 45,  ['8'] = 55, ['9'] = 45,
    ['_'] = 250, [','] = 130, ['.'] = 130, ['-'] = 100, ['/'] = 90, ['('] = 80, [')'] = 80,
    ['*'] = 70,  [';'] = 70,  ['='] = 60,  ['"'] = 60,  [':'] = 60, ['>'] = 40, ['#'] = 25,
    ['{'] = 20,  ['}'] = 20,  ['<'] = 20,  ['['] = 20,  [']'] = 20, ['\''] = 15, ['&'] = 15,
    ['+'] = 10,  ['\\'] = 8,  ['|'] = 8,   ['%'] = 6,   ['!'] = 6,  ['@'] = 4,  ['?'] = 4,
    ['$'] = 4,   ['`'] = 3,   ['~'] = 2,   ['^'] = 2,
};
/* clang-format on */

unsigned byte_frequency(uint8_t byte)
{
    if (byte >= 'a' && byte <= 'z')
        return letters[byte - 'a'];
    if (byte >= 'A' && byte <= 'Z')
        return letters[byte - 'A'] / 5U + 3;
    if (byte < 0x80)
        return others[byte] ? others[byte] : 1;
    /* A script shares a few UTF-8 lead bytes, so the bytes after them tell more. */
    return byte < 0xc0 ? 40 : 300;
}
