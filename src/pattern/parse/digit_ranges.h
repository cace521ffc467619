/* grep's two readings of a range of digits, such as [0-9], in a locale that collates.
 *
 * Its first pass over a line takes only ASCII digits. Its second goes by the collation, which takes
 * the likes of "½" too. The second pass finds spans, and judges the lines that the first lets
 * through if the pattern has a part that the first cannot run. */
#ifndef IDXGREP_PATTERN_PARSE_DIGIT_RANGES_H
#define IDXGREP_PATTERN_PARSE_DIGIT_RANGES_H

#include "pattern/parse/syntax.h"

/* A zeroed one may be freed. */
struct first_pass {
    bool differs;         /* from the second; if not, the rest is unused */
    bool is_decisive;     /* if not, `syntax` matches each ASCII line that the second pass does */
    struct syntax syntax; /* borrows from the pattern's tree */
};

/* Take the first pass's tree from *syntax, as parse_posix left it, which becomes the second's. */
enum status first_pass_derive(struct first_pass *first, struct syntax *syntax);
void first_pass_free(struct first_pass *first);

#endif
