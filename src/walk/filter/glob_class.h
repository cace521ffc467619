/* The square brackets of a glob. */
#ifndef IDXGREP_WALK_FILTER_GLOB_CLASS_H
#define IDXGREP_WALK_FILTER_GLOB_CLASS_H

#include "walk/filter/wildcards.h"

/* The byte itself, unless it is an ASCII letter. */
static inline uint8_t other_case(uint8_t byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z' ? byte ^ 0x20 : byte;
}

/* Parse what follows a [, under the wildcard flags. Gives what follows the ]; or NULL, and sets
 * *fault. */
const char *class_parse(const char *at, const char *end, unsigned flags, struct byte_class *class,
                        enum filter_fault_kind *fault);

#endif
