/* A DFA whose states are made from sets of NFA nodes as the text calls for them, and are all
 * forgotten when they outgrow a budget. A match shows one character late, because assertions
 * have to see what comes after it.
 *
 * When the states are forgotten before they have paid for their making, a bit_nfa takes the steps
 * for a while. Callers need not know: to them, each such step is one that flushes. */
#ifndef IDXGREP_PATTERN_DFA_DFA_H
#define IDXGREP_PATTERN_DFA_DFA_H

#include "pattern/dfa/bit_nfa.h"

/* A state is the index of its row in the table. These are not states, and have DFA_SPECIAL set. */
#define DFA_SPECIAL ((uint32_t)1 << 31)
#define DFA_UNKNOWN UINT32_MAX     /* in the table only: ask dfa_step */
#define DFA_MATCH (UINT32_MAX - 1) /* for DFA_LINES: this line matches */
#define DFA_DEAD (UINT32_MAX - 2)  /* the rest of this line has nothing to show */

enum dfa_mode {
    DFA_LINES,    /* matches start anywhere; a line end leads back to the start state */
    DFA_ANYWHERE, /* matches start anywhere, and only non-empty ones count */
    DFA_ANCHORED, /* matches start where the run does */
};

struct dfa {
    /* table[state + symbol] is where a symbol below `columns` leads, and table[state - 1] is the
     * state's number times two, plus one if it accepts. The table may move in any call. */
    struct u32_array table;
    uint32_t columns;
    uint64_t flushes; /* states are good only while this stays the same */

    enum dfa_mode mode;
    struct classifier *classifier; /* NULL until dfa_init succeeds */
    size_t budget;
    bool restarts; /* a match may start within the line */
    uint32_t starts[SIDE_COUNT];
    struct interner states; /* a word for the side behind and for accepting, then the ranges */
    struct subset_move move;
    struct spilled_move *spilled; /* NULL, or a cache for the symbols that have no column */

    /* Since the last flush. Callers count the steps, roughly, and may do so in bulk. */
    uint64_t steps;
    uint64_t moves_made;
    uint64_t making_ns;
    struct bit_nfa *bits; /* NULL until it is first wanted */
    bool bits_declined;
    uint64_t bit_steps_left; /* if not 0, the table has no moves, and `bits` takes the steps */
    uint64_t bit_turns;      /* how often it has taken over */
};

/* `budget` is in bytes. A failure leaves *dfa zeroed, as dfa_free does; such a one may be freed. */
enum status dfa_init(struct dfa *dfa, enum dfa_mode mode, const struct nfa *nfa,
                     struct classifier *classifier, size_t budget);
void dfa_free(struct dfa *dfa);

/* As matcher_find_line, in mode DFA_LINES. It is in find_lines.c. */
enum status dfa_find_line(struct dfa *dfa, struct span text, struct span *line);

/* In mode DFA_LINES too, for a tree that reads line ends. No match starts in `text` before
 * stretch->begin, and the first may end at stretch->end. Anything may come before the text. */
enum status dfa_find_stretch(struct dfa *dfa, struct span text, struct span *stretch);

/* In mode DFA_LINES, while there are bit_steps_left: pass over text in which nothing happens, as
 * the table otherwise would. Gives the first byte not read. Flushes. */
const uint8_t *dfa_run_bits(struct dfa *dfa, struct span text, uint32_t *state);

/* Likewise in mode DFA_ANYWHERE, as bit_nfa_mark. */
const uint8_t *dfa_mark_bits(struct dfa *dfa, struct span text, uint32_t *state, uint64_t *marks);

/* For the two functions below. */
enum status dfa_make_start(struct dfa *dfa, enum side behind);
enum status dfa_make_step(struct dfa *dfa, uint32_t state, uint32_t symbol, uint32_t *next);

/* The state in which to begin a run. Never flushes. */
static inline enum status dfa_start(struct dfa *dfa, enum side behind, uint32_t *state)
{
    if (dfa->starts[behind] == DFA_UNKNOWN)
        TRY(dfa_make_start(dfa, behind));
    *state = dfa->starts[behind];
    return STATUS_OK;
}

/* Replace *state with the next one, or DFA_MATCH or DFA_DEAD. May flush all other states. */
static inline enum status dfa_step(struct dfa *dfa, uint32_t symbol, uint32_t *state)
{
    uint32_t next = symbol < dfa->columns ? dfa->table.items[*state + symbol] : DFA_UNKNOWN;
    if (next == DFA_UNKNOWN) {
        uint32_t made;
        TRY(dfa_make_step(dfa, *state, symbol, &made));
        next = made;
    }
    *state = next;
    return STATUS_OK;
}

/* Whether a match ended just before the character that led to this state. Not for DFA_LINES. */
static inline bool dfa_accepts(const struct dfa *dfa, uint32_t state)
{
    return dfa->table.items[state - 1] & 1;
}

#endif
