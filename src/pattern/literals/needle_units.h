/* Turning characters, and small sets of them, into the units of needles. */
#ifndef IDXGREP_PATTERN_LITERALS_NEEDLE_UNITS_H
#define IDXGREP_PATTERN_LITERALS_NEEDLE_UNITS_H

#include "base/array.h"
#include "pattern/parse/characters.h"

struct units ARRAY_OF(uint16_t);

/* The classes that the units made so far refer to. A zeroed table is empty. */
struct class_table {
    struct ARRAY_OF(struct needle_class) classes;
    uint16_t recent[1024]; /* by hash: the unit of the last class that had it, or 0 */
};

/* Append the units for any one of 1 to NEEDLE_MAX_SPELLINGS different characters.
 * STATUS_DECLINED, with nothing appended, if a needle cannot say that. */
enum status append_choice(struct units *units, struct class_table *table,
                          const uint32_t *characters, size_t count, bool utf8);

#endif
