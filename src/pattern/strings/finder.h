/* Finds where any of a set of needles occurs. Threads may share a finder.
 *
 * A sieve, chosen to suit the set, picks out the few places worth a look, 64 at a time. Each is
 * then verified, against the one needle or through a trie of them all. Where that gets dear, as
 * with periodic needles in a text of their period, Aho-Corasick takes over for a while. */
#ifndef IDXGREP_PATTERN_STRINGS_FINDER_H
#define IDXGREP_PATTERN_STRINGS_FINDER_H

#include "os/cpu.h"
#include "pattern/strings/needle_at.h"

enum finder_engine {
    FINDER_AUTO,
    FINDER_PROBES,  /* compares a few rare bytes; for one needle only */
    FINDER_TEDDY,   /* looks bytes up by vector shuffles; for some dozens */
    FINDER_WINDOWS, /* looks hashed windows up in bit filters; for any number */
};

/* The needles must outlive the finder. There may be none, and they may repeat.
 * No spelling may be a prefix of another in its class; whole UTF-8 characters never are. */
struct finder;
enum status finder_new(const struct needle *needles, size_t count, struct finder **finder);

/* For tests: likewise, but with a given engine and a level that does not exceed cpu_level(). */
enum status finder_new_with(const struct needle *needles, size_t count, enum finder_engine engine,
                            enum cpu_level level, struct finder **finder);

/* For tests: make the fallback take over at every chance, with a table of that size; and say
 * whether it ever has. */
void finder_hasten_fallback(struct finder *finder, size_t table_bytes);
bool finder_has_fallen_back(const struct finder *finder);

/* Takes NULL too. */
void finder_free(struct finder *finder);

/* Roughly what finder_find takes for a KiB of text, in nanoseconds. */
unsigned finder_cost(const struct finder *finder);

/* The functions below see only occurrences that lie wholly in `text`, which must have MATCH_SLACK
 * readable bytes on each side. */

/* Where the leftmost occurrence starts, or NULL. */
const uint8_t *finder_find(const struct finder *finder, struct span text);

/* For a caller that has wasted so much time on occurrences that the filter rejects: a place in the
 * text, perhaps its start or end, before which no occurrence starts that the filter admits. */
const uint8_t *finder_skip(const struct finder *finder, struct span text, struct end_filter filter,
                           uint64_t wasted_ns);

/* Where the longest occurrence that starts at text.begin ends, or NULL. */
const uint8_t *finder_longest_at(const struct finder *finder, struct span text);

/* Visit each needle that occurs at text.begin, once, in no set order.
 * Gives true if the visitor stopped the walk. */
bool finder_visit_at(const struct finder *finder, struct span text, occurrence_visitor *visit,
                     void *context);

#endif
