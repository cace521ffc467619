/* Finding the leftmost-longest matches in a line with two DFAs: one reads the line backwards, once,
 * and marks where matches start; the other runs forwards from a mark to the longest match. */
#ifndef IDXGREP_PATTERN_DFA_FIND_SPANS_H
#define IDXGREP_PATTERN_DFA_FIND_SPANS_H

#include "pattern/dfa/dfa.h"

/* The working state of one thread. It starts zeroed. */
struct spanner {
    struct nfa reversed;
    struct dfa backward;
    struct dfa forward;
    struct ARRAY_OF(struct stretch) stretches; /* of the current line */
    const uint8_t *last_end;                   /* of its last match */
};

/* `nfa` reads forwards; `budget` is for each of the DFAs. It may be tried again after a failure. */
enum status spanner_init(struct spanner *spanner, const struct nfa *nfa,
                         struct classifier *classifier, size_t budget);
void spanner_free(struct spanner *spanner);

/* As matcher_find_match. */
enum status spanner_find(struct spanner *spanner, struct span line, const uint8_t *from,
                         struct span *match);

#endif
