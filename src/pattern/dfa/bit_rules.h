/* The tables of a bit_nfa: where each position leads. */
#ifndef IDXGREP_PATTERN_DFA_BIT_RULES_H
#define IDXGREP_PATTERN_DFA_BIT_RULES_H

#include "pattern/dfa/nfa.h"

enum {
    MAX_POSITION_WORDS = 256,
    FEW_WORDS = 4, /* up to here, their number is a power of two, and jump tables have them all */
    CONTEXT_COUNT = SIDE_COUNT * SIDE_COUNT,
};

/* Where eight adjacent positions lead, other than to themselves and to the next. */
struct jump_table {
    uint32_t position;   /* the first of the eight */
    uint32_t first_word; /* of the words that they lead into */
    uint32_t width;
    uint64_t *rows; /* `width` words for each of the 256 sets of the eight */
};

/* One word of each of four sets of positions. */
struct rule_word {
    uint64_t first;    /* a match can start with these */
    uint64_t last;     /* and end after these */
    uint64_t advances; /* these follow the position below */
    uint64_t stays;    /* and these themselves */
};

/* What holds between two characters, once the assertions are decided. */
struct bit_rule {
    struct rule_word *words;
    struct ARRAY_OF(struct jump_table) jumps;
    bool accepts_empty;
};

struct bit_rules {
    struct u32_array nodes;                                    /* by position */
    size_t words;                                              /* in a set of positions */
    const struct bit_rule *by_context[SIDE_COUNT][SIDE_COUNT]; /* behind, then ahead */
    struct bit_rule distinct[CONTEXT_COUNT];
    size_t distinct_count;
    size_t most_jump_words; /* that one step can look up */
};

/* *rules starts zeroed, must not move, and must be freed even on failure. STATUS_DECLINED if they
 * would be too large. */
enum status bit_rules_build(struct bit_rules *rules, const struct nfa *nfa);
void bit_rules_free(struct bit_rules *rules);

static inline void add_position(uint64_t *set, size_t position)
{
    set[position / 64] |= (uint64_t)1 << position % 64;
}

static inline bool has_position(const uint64_t *set, size_t position)
{
    return set[position / 64] >> position % 64 & 1;
}

#endif
