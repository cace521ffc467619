#include "pattern/occurrence.h"

bool needle_has_class(const struct needle *needle)
{
    for (size_t i = 0; i < needle->length; i++)
        if (needle->units[i] >= NEEDLE_FIRST_CLASS)
            return true;
    return false;
}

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

const uint8_t *occurrence_end(const struct needle *needle, struct span text)
{
    const uint8_t *at = text.begin;
    for (size_t i = 0; i < needle->length; i++) {
        if (at == text.end)
            return NULL;
        const struct needle_class *class = unit_class(needle, needle->units[i]);
        size_t length =
            class ? spelled_length(class, at, (size_t)(text.end - at)) : *at == needle->units[i];
        if (length == 0)
            return NULL;
        at += length;
    }
    return at;
}
