/* What an index is asked to find: a string in which some places allow a few spellings. */
#ifndef IDXGREP_INDEX_NEEDLE_H
#define IDXGREP_INDEX_NEEDLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NEEDLE_FIRST_CLASS = 256,
    NEEDLE_MAX_SPELLINGS = 16,
};

/* One character: 1 to 4 bytes. */
struct spelling {
    uint8_t length;
    uint8_t bytes[4];
};

/* The case variants of a letter, or the members of a small bracket expression. All differ. */
struct needle_class {
    uint8_t count; /* 1 to NEEDLE_MAX_SPELLINGS */
    struct spelling spellings[NEEDLE_MAX_SPELLINGS];
};

/* A unit below NEEDLE_FIRST_CLASS is that byte; any other is classes[unit - NEEDLE_FIRST_CLASS].
 * A needle is never empty and never holds a newline, so each occurrence lies within one chunk. */
struct needle {
    const uint16_t *units;
    size_t length;
    const struct needle_class *classes;
};

/* The class that `unit` stands for, or NULL if it is a byte. */
static inline const struct needle_class *unit_class(const struct needle *needle, uint16_t unit)
{
    return unit < NEEDLE_FIRST_CLASS ? NULL : &needle->classes[unit - NEEDLE_FIRST_CLASS];
}

static inline unsigned spelling_count(const struct needle *needle, uint16_t unit)
{
    const struct needle_class *class = unit_class(needle, unit);
    return class ? class->count : 1;
}

static inline bool needle_has_class(const struct needle *needle)
{
    for (size_t i = 0; i < needle->length; i++)
        if (needle->units[i] >= NEEDLE_FIRST_CLASS)
            return true;
    return false;
}

#endif
