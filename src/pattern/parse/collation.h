/* Bracket expressions whose members depend on LC_COLLATE. The C library does not publish the order
 * that ranges follow, so its own matcher, which grep uses, is asked about each character. */
#ifndef IDXGREP_PATTERN_PARSE_COLLATION_H
#define IDXGREP_PATTERN_PARSE_COLLATION_H

#include "base/array.h"
#include "pattern/interner.h"
#include "pattern/pattern.h"

/* One such expression. Threads may share it. */
struct collation;

/* The owner of a pattern's expressions, which makes each distinct one once. Zeroed, it is empty. */
struct collations {
    struct interner texts;
    struct ARRAY_OF(struct collation *) made;
};

/* `bracket` runs from "[" to "]", and locale_load_collation must have said yes.
 * *fault is set for STATUS_BAD_PATTERN. */
enum status collations_add(struct collations *all, struct span bracket,
                           const struct pattern_options *options, struct collation **collation,
                           enum pattern_fault *fault);
void collations_free(struct collations *all);

/* Whether the whole expression matches the character, given its "^" and -i. */
bool collation_has(struct collation *collation, uint32_t character);

#endif
