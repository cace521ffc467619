/* When a finder's candidates cost so much to verify that Aho-Corasick should take over.
 * Few searches ever need the automaton, so it is built only once verification has wasted as much
 * as building takes. Threads may share a fallback. */
#ifndef IDXGREP_PATTERN_STRINGS_FALLBACK_FALLBACK_H
#define IDXGREP_PATTERN_STRINGS_FALLBACK_FALLBACK_H

#include "pattern/strings/fallback/aho_corasick.h"

#include <stdatomic.h>

struct fallback {
    const struct needle *needles;
    size_t count;
    size_t table_bytes;
    uint64_t byte_ns; /* what the automaton takes, or would */
    uint64_t build_ns;
    atomic_uint_least64_t wasted_ns;
    _Atomic(struct aho_corasick *) automaton;
};

/* The needles must outlive it. */
void fallback_init(struct fallback *fallback, const struct needle *needles, size_t count);
void fallback_free(struct fallback *fallback);

/* The automaton, or NULL if it has not been built. */
static inline const struct aho_corasick *fallback_automaton(struct fallback *fallback)
{
    return atomic_load_explicit(&fallback->automaton, memory_order_acquire);
}

/* Take in work that the automaton would have saved, and give it as above. If there is no memory
 * for it, searches go on without. */
const struct aho_corasick *fallback_charge(struct fallback *fallback, uint64_t wasted_ns);

#endif
