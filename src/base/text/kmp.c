#include "base/text/kmp.h"

#include <stdlib.h>

static inline size_t advance(const struct kmp *kmp, size_t matched, uint8_t byte)
{
    while (matched > 0 && kmp->pattern[matched] != byte)
        matched = kmp->borders[matched];
    return matched + (kmp->pattern[matched] == byte);
}

enum status kmp_init(struct kmp *kmp, const uint8_t *pattern, size_t length)
{
    *kmp = (struct kmp){pattern, length, calloc(length + 1, sizeof *kmp->borders), 0};
    if (!kmp->borders)
        return STATUS_NO_MEMORY;
    for (size_t end = 1; end < length; end++)
        kmp->borders[end + 1] = advance(kmp, kmp->borders[end], pattern[end]);
    return STATUS_OK;
}

void kmp_free(struct kmp *kmp)
{
    free(kmp->borders);
}

size_t kmp_feed(struct kmp *kmp, const uint8_t *text, size_t length)
{
    size_t count = 0;
    size_t matched = kmp->matched;
    for (size_t i = 0; i < length; i++) {
        matched = advance(kmp, matched, text[i]);
        if (matched == kmp->length) {
            count++;
            matched = kmp->borders[matched];
        }
    }
    kmp->matched = matched;
    return count;
}
