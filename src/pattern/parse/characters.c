#include "pattern/parse/characters.h"

#include "base/bytes.h"

#include <ctype.h>
#include <wctype.h>

struct character first_character(struct span text, bool utf8)
{
    uint32_t value = *text.begin;
    if (!utf8 || value < 0x80)
        return (struct character){value, 1};
    size_t length = utf8_decode(text.begin, (size_t)(text.end - text.begin), &value);
    return length ? (struct character){value, (unsigned)length}
                  : (struct character){STRAY_BYTE + *text.begin, 1};
}

struct character last_character(struct span text, bool utf8)
{
    const uint8_t *start = text.end - 1;
    while (utf8 && (*start & 0xc0) == 0x80 && start > text.begin && text.end - start < UTF8_LONGEST)
        start--;
    struct character found = first_character((struct span){start, text.end}, utf8);
    return start + found.length == text.end ? found
                                            : (struct character){STRAY_BYTE + text.end[-1], 1};
}

struct span character_around(struct span text, const uint8_t *place)
{
    const uint8_t *start = place;
    while ((*start & 0xc0) == 0x80 && start > text.begin && place - start < UTF8_LONGEST - 1)
        start--;
    const uint8_t *end = start + first_character((struct span){start, text.end}, true).length;
    return end > place ? (struct span){start, end} : (struct span){place, place + 1};
}

struct spelling spell_character(uint32_t character, bool utf8)
{
    if (!utf8 || character < 0x80 || character >= STRAY_BYTE)
        return (struct spelling){1, {(uint8_t)character}};
    unsigned length = (bit_width(character) + 3) / 5;
    struct spelling spelling = {0};
    if (length > sizeof spelling.bytes)
        return spelling;
    spelling.length = (uint8_t)length;
    for (unsigned i = length - 1; i > 0; i--, character >>= 6)
        spelling.bytes[i] = (uint8_t)(0x80 | (character & 0x3f));
    spelling.bytes[0] = (uint8_t)(0xff00U >> length | character);
    return spelling;
}

bool is_word_character(uint32_t character, bool utf8)
{
    if (!utf8 || character < 0x80)
        return character == '_' || isalnum((int)character);
    return character < STRAY_BYTE && iswalnum(character);
}

bool is_stray_letter(uint32_t character)
{
    return character >= STRAY_BYTE && iswalnum(character - STRAY_BYTE);
}

/* Lower-case letters that are not what their own capital turns back into, such as the long s. */
static const uint16_t second_lower_cases[] = {
    0x00b5, 0x0131, 0x017f, 0x01c5, 0x01c8, 0x01cb, 0x01f2, 0x0345, 0x03c2,
    0x03d0, 0x03d1, 0x03d5, 0x03d6, 0x03f0, 0x03f1, 0x03f5, 0x1e9b, 0x1fbe,
};

static uint32_t to_upper(uint32_t character, bool utf8)
{
    return utf8 ? towupper(character) : (uint32_t)toupper((int)character);
}

/* Two characters are variants of each other if they have the same capital. */
size_t case_variants(uint32_t character, bool utf8, uint32_t variants[static MAX_CASE_VARIANTS])
{
    size_t count = 0;
    variants[count++] = character;
    if (character >= STRAY_BYTE)
        return count;
    uint32_t upper = to_upper(character, utf8);
    uint32_t lower = utf8 ? towlower(upper) : (uint32_t)tolower((int)upper);
    if (upper != character)
        variants[count++] = upper;
    if (lower == upper)
        return count;
    if (lower != character && to_upper(lower, utf8) == upper)
        variants[count++] = lower;
    for (size_t i = 0; utf8 && i < COUNT_OF(second_lower_cases) && count < MAX_CASE_VARIANTS; i++) {
        uint32_t other = second_lower_cases[i];
        if (other != character && other != lower && towupper(other) == upper)
            variants[count++] = other;
    }
    return count;
}
