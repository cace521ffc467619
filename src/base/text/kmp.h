/* Counting the occurrences of a string, overlapping ones too, in text that comes in parts. After
 * Knuth, Morris and Pratt, "Fast pattern matching in strings": no byte is looked at again. */
#ifndef IDXGREP_BASE_TEXT_KMP_H
#define IDXGREP_BASE_TEXT_KMP_H

#include "base/status.h"

#include <stddef.h>
#include <stdint.h>

struct kmp {
    const uint8_t *pattern;
    size_t length;
    size_t *borders; /* by the length of a prefix: the longest shorter one that it ends with */
    size_t matched;  /* bytes of an unfinished occurrence; set it to 0 at a gap in the text */
};

/* The `length` >= 1 bytes stay the caller's. *kmp may be freed even after a failure. */
enum status kmp_init(struct kmp *kmp, const uint8_t *pattern, size_t length);
void kmp_free(struct kmp *kmp);

/* The number of occurrences that end in the next part of the text. */
size_t kmp_feed(struct kmp *kmp, const uint8_t *text, size_t length);

/* The least shift at which the pattern agrees with itself. */
static inline size_t kmp_period(const struct kmp *kmp)
{
    return kmp->length - kmp->borders[kmp->length];
}

#endif
