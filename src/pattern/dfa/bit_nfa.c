#include "pattern/dfa/bit_nfa.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "pattern/dfa/bit_rules.h"

/* As in struct traits, for the direction in which the NFA reads. */
struct symbol_sides {
    uint8_t near;
    uint8_t far;
};

struct bit_nfa {
    const struct nfa *nfa;
    struct classifier *classifier;
    struct bit_rules rules;
    struct ARRAY_OF(struct symbol_sides) sides; /* by symbol, for as many as have been met */
    struct ARRAY_OF(uint64_t) readers;          /* likewise, the positions that read it */

    enum side behind;
    uint64_t active[MAX_POSITION_WORDS];
};

static enum status learn_symbols(struct bit_nfa *bits, uint32_t last)
{
    const struct bit_rules *rules = &bits->rules;
    while (bits->sides.count <= last) {
        uint32_t symbol = (uint32_t)bits->sides.count;
        struct traits traits = symbol == SYMBOL_UNDECODED
                                   ? (struct traits){.side = SIDE_LINE_EDGE}
                                   : traits_ahead(bits->nfa, bits->classifier, symbol);
        TRY(ARRAY_RESERVE(&bits->readers, rules->words));
        TRY(ARRAY_PUSH(&bits->sides,
                       (struct symbol_sides){(uint8_t)traits.side, (uint8_t)traits.far_side}));
        uint64_t *readers = bits->readers.items + bits->readers.count;
        bits->readers.count += rules->words;
        memset(readers, 0, rules->words * sizeof *readers);
        for (size_t position = 0; position < rules->nodes.count; position++)
            if (node_reads(&bits->nfa->nodes.items[rules->nodes.items[position]], &traits))
                add_position(readers, position);
    }
    return STATUS_OK;
}

enum status bit_nfa_new(const struct nfa *nfa, struct classifier *classifier, struct bit_nfa **bits)
{
    struct bit_nfa *made = calloc(1, sizeof *made);
    *bits = NULL;
    if (!made)
        return STATUS_NO_MEMORY;
    made->nfa = nfa;
    made->classifier = classifier;
    enum status status = bit_rules_build(&made->rules, nfa);
    if (status == STATUS_OK)
        status = learn_symbols(made, classifier->alphabet->narrow_end - 1);
    if (status == STATUS_OK)
        *bits = made;
    else
        bit_nfa_free(made);
    return status;
}

void bit_nfa_free(struct bit_nfa *bits)
{
    if (!bits)
        return;
    bit_rules_free(&bits->rules);
    ARRAY_FREE(&bits->sides);
    ARRAY_FREE(&bits->readers);
    free(bits);
}

unsigned bit_nfa_cost(const struct bit_nfa *bits)
{
    return (unsigned)(bits->rules.words * BIT_NFA_WORD_NS +
                      bits->rules.most_jump_words * BIT_NFA_JUMP_NS);
}

void bit_nfa_clear(struct bit_nfa *bits, enum side behind)
{
    bits->behind = behind;
    memset(bits->active, 0, bits->rules.words * sizeof *bits->active);
}

static uint32_t node_after(const struct bit_nfa *bits, size_t position)
{
    return bits->nfa->nodes.items[bits->rules.nodes.items[position]].next;
}

/* Positions that lead to the same node have the same future, so it is no matter which one did. */
void bit_nfa_load(struct bit_nfa *bits, enum side behind, const struct subset_move *move)
{
    bit_nfa_clear(bits, behind);
    for (size_t position = 0; position < bits->rules.nodes.count; position++)
        if (subset_has(move, node_after(bits, position)))
            add_position(bits->active, position);
}

void bit_nfa_store(const struct bit_nfa *bits, struct subset_move *move)
{
    move->range_count = 0;
    for (size_t position = bits->rules.nodes.count; position-- > 0;) {
        uint32_t node = node_after(bits, position);
        if (has_position(bits->active, position))
            move->words[++move->range_count] = node_range(node, node);
    }
    subset_end(move);
}

/* The functions below are compiled for each small number of words, to keep a set in registers. */
#define SIZED static inline __attribute__((always_inline))
#define CALL_SIZED(function, bits, ...)                                                            \
    ((bits)->rules.words == 1   ? function(1, bits, __VA_ARGS__)                                   \
     : (bits)->rules.words == 2 ? function(2, bits, __VA_ARGS__)                                   \
     : (bits)->rules.words == FEW_WORDS                                                            \
         ? function(FEW_WORDS, bits, __VA_ARGS__)                                                  \
         : function(MAX((bits)->rules.words, FEW_WORDS + 1U), bits, __VA_ARGS__))

SIZED void copy_set(size_t words, uint64_t *to, const uint64_t *from)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++)
        to[i] = from[i];
}

SIZED void add_jumps(size_t words, const struct bit_rule *rule, const uint64_t *active,
                     uint64_t *next)
{
    for (size_t i = 0; i < rule->jumps.count; i++) {
        const struct jump_table *table = &rule->jumps.items[i];
        size_t eight =
            (uint8_t)(active[words == 1 ? 0 : table->position / 64] >> table->position % 64);
        if (words <= FEW_WORDS) {
#pragma GCC unroll 4
            for (size_t word = 0; word < words; word++)
                next[word] |= table->rows[eight * words + word];
        } else if (eight) {
            for (size_t word = 0; word < table->width; word++)
                next[table->first_word + word] |= table->rows[eight * table->width + word];
        }
    }
}

/* Work out the set that follows `active`, and leave *bits alone. */
SIZED struct bit_step advance(size_t words, const struct bit_nfa *bits, enum side behind,
                              uint32_t symbol, bool starts, const uint64_t *active, uint64_t *next)
{
    struct symbol_sides sides = bits->sides.items[symbol];
    const struct bit_rule *rule = bits->rules.by_context[behind][sides.near];
    uint64_t ending = 0;
    uint64_t carry = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++) {
        const struct rule_word *masks = &rule->words[i];
        next[i] = ((active[i] << 1 | carry) & masks->advances) | (active[i] & masks->stays) |
                  (starts ? masks->first : 0);
        carry = active[i] >> 63;
        ending |= active[i] & masks->last;
    }
    add_jumps(words, rule, active, next);
    uint64_t any = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++)
        any |= next[i] &= bits->readers.items[symbol * words + i];
    return (struct bit_step){ending != 0, rule->accepts_empty, any != 0,
                             sides.near == SIDE_LINE_EDGE, sides.far};
}

SIZED struct bit_step step_sized(size_t words, struct bit_nfa *bits, uint32_t symbol, bool starts)
{
    uint64_t next[MAX_POSITION_WORDS];
    struct bit_step step = advance(words, bits, bits->behind, symbol, starts, bits->active, next);
    copy_set(words, bits->active, next);
    bits->behind = step.behind;
    return step;
}

enum status bit_nfa_step(struct bit_nfa *bits, uint32_t symbol, bool starts, struct bit_step *step)
{
    if (symbol >= bits->sides.count)
        TRY(learn_symbols(bits, symbol));
    *step = CALL_SIZED(step_sized, bits, symbol, starts);
    return STATUS_OK;
}

SIZED const uint8_t *run_sized(size_t words, struct bit_nfa *bits, struct span text, bool restarts)
{
    const uint16_t *symbols = bits->classifier->alphabet->byte_symbols;
    uint64_t active[MAX_POSITION_WORDS];
    uint64_t next[MAX_POSITION_WORDS];
    copy_set(words, active, bits->active);
    enum side behind = bits->behind;
    const uint8_t *at = text.begin;
    for (; at < text.end && symbols[*at] != SYMBOL_UNDECODED; at++) {
        struct bit_step step = advance(words, bits, behind, symbols[*at], true, active, next);
        if (step.accepts || step.accepts_empty || !(restarts | step.is_under_way | step.ends_line))
            break;
        copy_set(words, active, next);
        behind = step.behind;
    }
    copy_set(words, bits->active, active);
    bits->behind = behind;
    return at;
}

const uint8_t *bit_nfa_run(struct bit_nfa *bits, struct span text, bool restarts)
{
    return CALL_SIZED(run_sized, bits, text, restarts);
}

SIZED const uint8_t *mark_sized(size_t words, struct bit_nfa *bits, struct span text,
                                uint64_t *marks)
{
    const uint16_t *symbols = bits->classifier->alphabet->byte_symbols;
    uint64_t active[MAX_POSITION_WORDS];
    uint64_t next[MAX_POSITION_WORDS];
    copy_set(words, active, bits->active);
    enum side behind = bits->behind;
    uint64_t marked = 0;
    const uint8_t *at = text.end;
    for (; at > text.begin && symbols[at[-1]] != SYMBOL_UNDECODED; at--) {
        struct bit_step step = advance(words, bits, behind, symbols[at[-1]], true, active, next);
        marked = marked << 1 | step.accepts;
        copy_set(words, active, next);
        behind = step.behind;
    }
    copy_set(words, bits->active, active);
    bits->behind = behind;
    *marks = marked;
    return at;
}

const uint8_t *bit_nfa_mark(struct bit_nfa *bits, struct span text, uint64_t *marks)
{
    assert(text.end - text.begin <= 64);
    return CALL_SIZED(mark_sized, bits, text, marks);
}
