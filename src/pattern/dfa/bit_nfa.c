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
    uint64_t *active; /* one of the two sets */
    uint64_t *spare;
    uint64_t sets[2][MAX_POSITION_WORDS];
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
    made->active = made->sets[0];
    made->spare = made->sets[1];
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

/* The positions that a step leaves, and those after which a match ends before it, each as the
 * union of its words. */
struct outcome {
    uint64_t active;
    uint64_t ending;
};

/* Work out the next set in bits->spare. `starts` has all bits or none. */
static inline struct outcome advance(const struct bit_nfa *bits, const struct bit_rule *rule,
                                     uint32_t symbol, uint64_t starts, size_t words)
{
    const uint64_t *restrict active = bits->active;
    uint64_t *restrict next = bits->spare;
    const uint64_t *readers = bits->readers.items + symbol * words;
    struct outcome outcome = {0, 0};
    uint64_t carry = 0;
    for (size_t i = 0; i < words; i++) {
        const struct rule_word *masks = &rule->words[i];
        next[i] = (((active[i] << 1 | carry) & masks->advances) | (active[i] & masks->stays) |
                   (starts & masks->first)) &
                  readers[i];
        carry = active[i] >> 63;
        outcome.active |= next[i];
        outcome.ending |= active[i] & masks->last;
    }
    for (size_t i = 0; i < rule->jumps.count; i++) {
        struct jump_table table = rule->jumps.items[i];
        size_t eight = (uint8_t)(active[table.position / 64] >> table.position % 64);
        if (table.width > 2 && eight == 0)
            continue;
        const uint64_t *row = table.rows + eight * table.width;
        for (size_t word = table.first_word; word < table.first_word + table.width; word++) {
            uint64_t reached = *row++ & readers[word];
            next[word] |= reached;
            outcome.active |= reached;
        }
    }
    return outcome;
}

static inline void commit(struct bit_nfa *bits, enum side behind)
{
    uint64_t *next = bits->spare;
    bits->spare = bits->active;
    bits->active = next;
    bits->behind = behind;
}

enum status bit_nfa_step(struct bit_nfa *bits, uint32_t symbol, bool starts, struct bit_step *step)
{
    if (symbol >= bits->sides.count)
        TRY(learn_symbols(bits, symbol));
    struct symbol_sides sides = bits->sides.items[symbol];
    const struct bit_rule *rule = bits->rules.by_context[bits->behind][sides.near];
    uint64_t mask = starts ? UINT64_MAX : 0;
    struct outcome outcome = bits->rules.words == 1
                                 ? advance(bits, rule, symbol, mask, 1)
                                 : advance(bits, rule, symbol, mask, bits->rules.words);
    commit(bits, sides.far);
    *step = (struct bit_step){outcome.ending != 0, rule->accepts_empty, outcome.active != 0,
                              sides.near == SIDE_LINE_EDGE, sides.far};
    return STATUS_OK;
}

static const uint8_t *run_many_words(struct bit_nfa *bits, struct span text, bool restarts)
{
    const uint16_t *symbols = bits->classifier->alphabet->byte_symbols;
    const uint8_t *at = text.begin;
    for (; at < text.end && symbols[*at] != SYMBOL_UNDECODED; at++) {
        enum side side = bits->sides.items[symbols[*at]].near;
        const struct bit_rule *rule = bits->rules.by_context[bits->behind][side];
        struct outcome outcome = advance(bits, rule, symbols[*at], UINT64_MAX, bits->rules.words);
        if (outcome.ending || rule->accepts_empty ||
            (!restarts && !outcome.active && side != SIDE_LINE_EDGE))
            break;
        commit(bits, side);
    }
    return at;
}

/* The same, with the set in a register. */
static const uint8_t *run_one_word(struct bit_nfa *bits, struct span text, bool restarts)
{
    const uint16_t *symbols = bits->classifier->alphabet->byte_symbols;
    const struct symbol_sides *sides = bits->sides.items;
    const uint64_t *readers = bits->readers.items;
    uint64_t active = bits->active[0];
    size_t behind = bits->behind;
    const uint8_t *at = text.begin;
    for (; at < text.end && symbols[*at] != SYMBOL_UNDECODED; at++) {
        size_t symbol = symbols[*at];
        size_t side = sides[symbol].near;
        const struct bit_rule *rule = bits->rules.by_context[behind][side];
        const struct rule_word *masks = rule->words;
        if ((active & masks->last) | rule->accepts_empty)
            break;
        uint64_t next = (active << 1 & masks->advances) | (active & masks->stays) | masks->first;
        for (size_t i = 0; i < rule->jumps.count; i++)
            next |= rule->jumps.items[i].rows[(uint8_t)(active >> rule->jumps.items[i].position)];
        next &= readers[symbol];
        if (!(next | restarts) && side != SIDE_LINE_EDGE)
            break;
        active = next;
        behind = side;
    }
    bits->active[0] = active;
    bits->behind = (enum side)behind;
    return at;
}

const uint8_t *bit_nfa_run(struct bit_nfa *bits, struct span text, bool restarts)
{
    assert(!bits->nfa->is_reversed);
    return bits->rules.words == 1 ? run_one_word(bits, text, restarts)
                                  : run_many_words(bits, text, restarts);
}
