/* An NFA that is run on a vector of bits, after Navarro and Raffinot, "New techniques for regular
 * expression searching" (2005). A step costs the same however many sets of nodes a text leads to.
 *
 * Each node that reads a character is a position, and has a bit that says that it has just read
 * one. Most positions lead to the next or to themselves, which takes a shift and two masks. Where
 * else they lead is looked up, for eight at a time. */
#ifndef IDXGREP_PATTERN_DFA_BIT_NFA_H
#define IDXGREP_PATTERN_DFA_BIT_NFA_H

#include "pattern/dfa/subset.h"

/* One thread's tables, and the one run that it is making. */
struct bit_nfa;

/* STATUS_DECLINED if the tables would be too large. *bits is NULL after any failure. */
enum status bit_nfa_new(const struct nfa *nfa, struct classifier *classifier,
                        struct bit_nfa **bits);
void bit_nfa_free(struct bit_nfa *bits); /* takes NULL too */

/* Roughly what a step takes, in nanoseconds. */
unsigned bit_nfa_cost(const struct bit_nfa *bits);

/* Begin a run in which no match is under way. */
void bit_nfa_clear(struct bit_nfa *bits, enum side behind);

/* Take the run over from a move that has ended, and hand it back as one. */
void bit_nfa_load(struct bit_nfa *bits, enum side behind, const struct subset_move *move);
void bit_nfa_store(const struct bit_nfa *bits, struct subset_move *move);

struct bit_step {
    bool accepts;       /* a match that was under way ends just before the character */
    bool accepts_empty; /* the pattern matches the empty string there */
    bool is_under_way;  /* some position has read the character */
    bool ends_line;
    enum side behind; /* for the next step */
};

/* Read a character, at which a match may start if `starts` says so. */
enum status bit_nfa_step(struct bit_nfa *bits, uint32_t symbol, bool starts, struct bit_step *step);

/* Read narrow characters forwards, with matches starting anywhere. Gives the first byte not read:
 * one that is not narrow, or has a match ending before it, or, unless the pattern `restarts`,
 * leaves no match under way within a line. */
const uint8_t *bit_nfa_run(struct bit_nfa *bits, struct span text, bool restarts);

/* Likewise backwards, over at most 64 bytes, stopping only for one that is not narrow. Gives the
 * last byte read. Bit i of *marks is what `accepts` said of the byte i places above that. */
const uint8_t *bit_nfa_mark(struct bit_nfa *bits, struct span text, uint64_t *marks);

#endif
