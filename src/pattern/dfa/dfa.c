#include "pattern/dfa/dfa.h"

#include "base/bytes.h"

enum {
    MAX_WIDE_COLUMNS = 72, /* enough for both cases of an alphabet such as Cyrillic */
    SPILL_BITS = 13,
};

/* No state is 0, so a zeroed one is empty. */
struct spilled_move {
    uint32_t state;
    uint32_t symbol;
    uint32_t next;
};

static void forget_states(struct dfa *dfa)
{
    interner_clear(&dfa->states);
    dfa->table.count = 0;
    for (size_t i = 0; i < SIDE_COUNT; i++)
        dfa->starts[i] = DFA_UNKNOWN;
    free(dfa->spilled);
    dfa->spilled = NULL;
}

enum status dfa_init(struct dfa *dfa, enum dfa_mode mode, const struct nfa *nfa,
                     struct classifier *classifier, size_t budget)
{
    const struct alphabet *alphabet = classifier->alphabet;
    *dfa = (struct dfa){
        .columns = alphabet->narrow_end + MIN(alphabet->wide_guess, (uint32_t)MAX_WIDE_COLUMNS),
        .mode = mode,
        .classifier = classifier,
        .budget = MIN(budget, DFA_SPECIAL),
    };
    forget_states(dfa);
    if (subset_init(&dfa->move, nfa) != STATUS_OK) {
        dfa_free(dfa);
        return STATUS_NO_MEMORY;
    }
    dfa->restarts = mode != DFA_ANCHORED && !subset_is_anchored(&dfa->move);
    return STATUS_OK;
}

void dfa_free(struct dfa *dfa)
{
    ARRAY_FREE(&dfa->table);
    interner_free(&dfa->states);
    subset_free(&dfa->move);
    free(dfa->spilled);
    *dfa = (struct dfa){0};
}

static uint64_t state_header(enum side behind, bool accepts)
{
    return (uint64_t)behind << 1 | accepts;
}

static enum status find_state(struct dfa *dfa, struct word_string key, uint32_t *state)
{
    size_t row_length = 1 + (size_t)dfa->columns;
    TRY(ARRAY_RESERVE(&dfa->table, row_length));
    uint32_t number;
    TRY(interner_add(&dfa->states, key, &number));
    size_t row = number * row_length;
    if (row == dfa->table.count) {
        memset(dfa->table.items + row, 0xff, row_length * sizeof *dfa->table.items);
        dfa->table.items[row] = number << 1 | (key.words[0] & 1);
        dfa->table.count += row_length;
    }
    *state = (uint32_t)row + 1;
    return STATUS_OK;
}

/* Where matches start anywhere, every move adds the NFA's start, so no state has to hold it. */
enum status dfa_make_start(struct dfa *dfa, enum side behind)
{
    uint32_t start = dfa->move.nfa->start;
    uint64_t words[] = {state_header(behind, false), node_range(start, start)};
    return find_state(dfa, (struct word_string){words, dfa->mode == DFA_ANCHORED ? 2 : 1},
                      &dfa->starts[behind]);
}

/* Leave the successor's key in dfa->move, and say whether it accepts. */
static bool move_nodes(struct dfa *dfa, uint32_t state, struct traits ahead)
{
    struct subset_move *move = &dfa->move;
    struct word_string key = interner_key(&dfa->states, dfa->table.items[state - 1] >> 1);
    enum side behind = (enum side)(key.words[0] >> 1);
    subset_begin(move, behind, ahead);
    for (size_t i = 1; i < key.length; i++)
        subset_add(move, key.words[i]);
    bool accepts_non_empty = move->accepts;
    if (dfa->mode != DFA_ANCHORED)
        subset_add(move, node_range(move->nfa->start, move->nfa->start));
    subset_end(move);
    bool accepts = dfa->mode == DFA_LINES ? move->accepts : accepts_non_empty;
    move->words[0] = state_header(ahead.far_side, accepts);
    return accepts;
}

static enum status find_successor(struct dfa *dfa, uint32_t state, uint32_t symbol, uint32_t *next)
{
    struct traits ahead = symbol_traits(dfa->classifier, symbol);
    if (dfa->move.nfa->is_reversed)
        ahead =
            (struct traits){ahead.character, ahead.part, ahead.far_side, ahead.side, ahead.sets};
    bool accepts = move_nodes(dfa, state, ahead);
    if (accepts && dfa->mode == DFA_LINES) {
        *next = DFA_MATCH;
        return STATUS_OK;
    }
    if (!accepts && dfa->move.range_count == 0 && !dfa->restarts && ahead.side != SIDE_LINE_EDGE) {
        *next = DFA_DEAD;
        return STATUS_OK;
    }
    if (dfa->table.count * sizeof *dfa->table.items + interner_bytes(&dfa->states) > dfa->budget) {
        forget_states(dfa);
        dfa->flushes++;
    }
    return find_state(dfa, (struct word_string){dfa->move.words, 1 + dfa->move.range_count}, next);
}

static enum status make_spilled_step(struct dfa *dfa, uint32_t state, uint32_t symbol,
                                     uint32_t *next)
{
    if (!dfa->spilled && !(dfa->spilled = calloc((size_t)1 << SPILL_BITS, sizeof *dfa->spilled)))
        return STATUS_NO_MEMORY;
    size_t slot = ((state * 0x9e3779b1U >> (32 - SPILL_BITS)) + symbol) % (1U << SPILL_BITS);
    if (dfa->spilled[slot].state == state && dfa->spilled[slot].symbol == symbol) {
        *next = dfa->spilled[slot].next;
        return STATUS_OK;
    }
    TRY(find_successor(dfa, state, symbol, next));
    if (dfa->spilled) /* unless there was a flush */
        dfa->spilled[slot] = (struct spilled_move){state, symbol, *next};
    return STATUS_OK;
}

enum status dfa_make_step(struct dfa *dfa, uint32_t state, uint32_t symbol, uint32_t *next)
{
    if (symbol >= dfa->columns)
        return make_spilled_step(dfa, state, symbol, next);
    uint64_t flushes = dfa->flushes;
    TRY(find_successor(dfa, state, symbol, next));
    if (dfa->flushes == flushes)
        dfa->table.items[state + symbol] = *next;
    return STATUS_OK;
}
