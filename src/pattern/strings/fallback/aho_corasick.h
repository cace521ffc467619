/* A search for a set of needles in time that is linear in the text, however they overlap, after
 * Aho and Corasick, "Efficient string matching" (1975). It reads the symbols of byte_groups.h, so
 * where those say too little it leaves the decision to the caller. Threads may share it. */
#ifndef IDXGREP_PATTERN_STRINGS_FALLBACK_AHO_CORASICK_H
#define IDXGREP_PATTERN_STRINGS_FALLBACK_AHO_CORASICK_H

#include "base/status.h"
#include "pattern/strings/needle_at.h"

/* The needles must outlive it. The nodes nearest the root get rows in a table of at most
 * `table_bytes`, and the others are slower. *automaton is NULL after a failure. */
struct aho_corasick;
enum status aho_corasick_new(const struct needle *needles, size_t count, size_t table_bytes,
                             struct aho_corasick **automaton);
void aho_corasick_free(struct aho_corasick *automaton); /* takes NULL too */

/* No occurrence starts before `doubtful.begin`. One starts there if `is_found`; otherwise the
 * automaton has no more to say of the places in `doubtful`, which may be empty. */
struct clearance {
    struct span doubtful;
    bool is_found;
};

/* Clear the start of the text: up to a possible occurrence, or else at least `wanted` bytes or all
 * that there are. Only occurrences that the filter admits count, unless it is NULL. */
struct clearance aho_corasick_clear(const struct aho_corasick *automaton, struct span text,
                                    size_t wanted, const struct end_filter *filter);

/* A walk over the needles that occur at one place. */
struct needle_visit {
    occurrence_visitor *visit;
    void *context;
    bool is_one_enough; /* the visitor stops at the first */
    bool stopped;       /* it has */
    uint64_t spent_ns;  /* roughly */
};

/* As finder_visit_at. Gives false, having visited nothing, if the text may have an odd spelling. */
bool aho_corasick_visit_at(const struct aho_corasick *automaton, struct span text,
                           struct needle_visit *visit);

#endif
