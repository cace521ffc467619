#include "pattern/multibyte/to_utf8.h"

#include "base/bytes.h"

#include <limits.h>
#include <wchar.h>

enum {
    PLANE = 0x10000,
    PAIRS = 0x8000,
};

void recoder_free(struct recoder *recoder)
{
    free(recoder->pairs);
}

struct spelling spell_in_locale(uint32_t character)
{
    if (character < 0x80)
        return (struct spelling){1, {(uint8_t)character}};
    char bytes[2 * MB_LEN_MAX];
    mbstate_t state = {0};
    size_t length = wcrtomb(bytes, (wchar_t)character, &state);
    /* Big5-HKSCS holds some letters back, in case an accent follows. */
    if (length == 0)
        length = wcrtomb(bytes, L'\0', &state) - 1;
    struct spelling spelling = {0};
    if (length > 0 && length <= sizeof spelling.bytes && (uint8_t)bytes[0] >= 0x80) {
        spelling.length = (uint8_t)length;
        memcpy(spelling.bytes, bytes, length);
    }
    return spelling;
}

static struct recoded recode_afresh(struct span text)
{
    wchar_t wide;
    size_t room = MIN((size_t)(text.end - text.begin), sizeof(struct spelling) - 1);
    size_t length = mbrtowc(&wide, (const char *)text.begin, room, &(mbstate_t){0});
    if (length == 0 || length > room)
        return (struct recoded){{2, {STRAY_MARK, *text.begin}}, 1};
    uint32_t character = (uint32_t)wide;
    struct spelling usual = spell_in_locale(character);
    if (usual.length != length || memcmp(usual.bytes, text.begin, length) != 0) {
        uint32_t before_last = length > 1 ? text.begin[length - 2] : 0;
        character =
            FIRST_PRIVATE + (length > 2 ? PLANE : 0U) + (before_last << 8 | text.begin[length - 1]);
    }
    return (struct recoded){spell_character(character, true), (uint8_t)length};
}

struct recoded recode_character(struct recoder *recoder, struct span text)
{
    if (*text.begin < 0x80)
        return (struct recoded){{1, {*text.begin}}, 1};
    if (!recoder->pairs || text.end - text.begin < 2)
        return recode_afresh(text);
    struct recoded *known = &recoder->pairs[(text.begin[0] & 0x7f) << 8 | text.begin[1]];
    if (known->source_length > 0)
        return *known;
    struct recoded recoded = recode_afresh(text);
    if (recoded.source_length <= 2 && recoded.spelling.bytes[0] != STRAY_MARK)
        *known = recoded;
    return recoded;
}

enum status recode(struct recoder *recoder, struct span text, struct byte_array *utf8)
{
    if (!recoder->pairs && !(recoder->pairs = calloc(PAIRS, sizeof *recoder->pairs)))
        return STATUS_NO_MEMORY;
    while (text.begin < text.end) {
        if (*text.begin < 0x80) {
            size_t length = utf8_ascii_prefix(text.begin, (size_t)(text.end - text.begin));
            TRY(bytes_append(utf8, text.begin, length));
            text.begin += length;
            continue;
        }
        struct recoded next = recode_character(recoder, text);
        TRY(ARRAY_RESERVE(utf8, sizeof next.spelling.bytes));
        memcpy(utf8->items + utf8->count, next.spelling.bytes, sizeof next.spelling.bytes);
        utf8->count += next.spelling.length;
        text.begin += next.source_length;
    }
    return STATUS_OK;
}

enum status recode_back(struct span utf8, struct byte_array *text)
{
    while (utf8.begin < utf8.end) {
        if (*utf8.begin == STRAY_MARK && utf8.end - utf8.begin >= 2) {
            TRY(ARRAY_PUSH(text, utf8.begin[1]));
            utf8.begin += 2;
            continue;
        }
        struct character next = first_character(utf8, true);
        struct spelling spelling = spell_in_locale(next.value);
        TRY(bytes_append(text, spelling.bytes, spelling.length));
        utf8.begin += next.length;
    }
    return STATUS_OK;
}
