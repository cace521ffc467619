#include "pattern/strings/needle_at.h"

/* The length of the spelling that starts the text, or 0. */
static size_t spelled_length(const struct needle_class *class, const uint8_t *text, size_t room)
{
    for (size_t i = 0; i < class->count; i++) {
        const struct spelling *spelling = &class->spellings[i];
        size_t same = 0;
        while (same < spelling->length && same < room && text[same] == spelling->bytes[same])
            same++;
        if (same == spelling->length)
            return same;
    }
    return 0;
}

struct agreement needle_agreement(const struct needle *needle, struct span text)
{
    size_t size = (size_t)(text.end - text.begin);
    struct agreement agreed = {0, 0};
    for (; agreed.units < needle->length && agreed.bytes < size; agreed.units++) {
        uint16_t unit = needle->units[agreed.units];
        const struct needle_class *class = unit_class(needle, unit);
        const uint8_t *at = text.begin + agreed.bytes;
        size_t length = class ? spelled_length(class, at, size - agreed.bytes) : *at == unit;
        if (length == 0)
            break;
        agreed.bytes += length;
    }
    return agreed;
}

const uint8_t *occurrence_end(const struct needle *needle, struct span text)
{
    struct agreement agreed = needle_agreement(needle, text);
    return agreed.units == needle->length ? text.begin + agreed.bytes : NULL;
}
