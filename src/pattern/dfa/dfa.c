#include "pattern/dfa/dfa.h"

#include "base/bytes.h"
#include "base/costs.h"

enum {
    MAX_WIDE_COLUMNS = 72, /* enough for both cases of an alphabet such as Cyrillic */
    SPILL_BITS = 13,
    /* The text may change, so states get another try when the bit_nfa has spent this many times
     * what they wasted. */
    BIT_TURN_FACTOR = 32,
    QUICK_BIT_STEP_NS = 10,
    MAX_GROWN_BUDGET = 32 << 20,
};

/* The only states during a turn of the bit_nfa, by number. */
enum {
    HELD_IN_BITS,
    HELD_IN_BITS_ACCEPTING,
    FIRST_START, /* then one for each side */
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
    dfa->steps = dfa->moves_made = dfa->making_ns = 0;
    dfa->flushes++;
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
    bit_nfa_free(dfa->bits);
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

static uint32_t numbered_state(const struct dfa *dfa, uint32_t number)
{
    return number * (1 + dfa->columns) + 1;
}

static enum status find_moved_state(struct dfa *dfa, uint32_t *state)
{
    return find_state(dfa, (struct word_string){dfa->move.words, 1 + dfa->move.range_count}, state);
}

/* How many steps the bit_nfa should take, now that the states have filled the budget. */
static enum status plan_bit_turn(struct dfa *dfa, uint64_t *steps)
{
    *steps = 0;
    if (dfa->making_ns <= dfa->steps * BIT_NFA_WORD_NS)
        return STATUS_OK;
    if (!dfa->bits && !dfa->bits_declined) {
        enum status status = bit_nfa_new(dfa->move.nfa, dfa->classifier, &dfa->bits);
        dfa->bits_declined = status == STATUS_DECLINED;
        TRY(dfa->bits_declined ? STATUS_OK : status);
    }
    uint64_t cost = dfa->bits ? bit_nfa_cost(dfa->bits) : 0;
    bool bits_pay = dfa->bits && dfa->making_ns > dfa->steps * cost;
    /* Where most moves are already used again, more room may beat a slow bit_nfa by far. */
    bool room_may_pay = cost > QUICK_BIT_STEP_NS && dfa->steps > 2 * dfa->moves_made;
    if ((!bits_pay || room_may_pay) && dfa->budget > 0 && dfa->budget <= MAX_GROWN_BUDGET / 2)
        dfa->budget *= 2;
    else if (bits_pay)
        *steps = BIT_TURN_FACTOR * dfa->making_ns / cost;
    return STATUS_OK;
}

/* Flush, and go on from the set in dfa->move by whichever means is cheaper. */
static enum status make_room(struct dfa *dfa, uint32_t *next)
{
    uint64_t steps;
    TRY(plan_bit_turn(dfa, &steps));
    forget_states(dfa);
    if (steps == 0)
        return find_moved_state(dfa, next);
    for (uint32_t number = HELD_IN_BITS; number < FIRST_START; number++) {
        /* With a side that does not exist, no other state can have this key. */
        uint64_t header = state_header(SIDE_COUNT, number == HELD_IN_BITS_ACCEPTING);
        TRY(find_state(dfa, (struct word_string){&header, 1}, next));
    }
    for (enum side behind = 0; behind < SIDE_COUNT; behind++)
        TRY(dfa_make_start(dfa, behind));
    uint64_t header = dfa->move.words[0];
    bit_nfa_load(dfa->bits, (enum side)(header >> 1), &dfa->move);
    *next = numbered_state(dfa, header & 1 ? HELD_IN_BITS_ACCEPTING : HELD_IN_BITS);
    dfa->bit_steps_left = steps;
    dfa->bit_turns++;
    return STATUS_OK;
}

/* Make the bit_nfa hold the state, and say whether that is a start. */
static bool enter_bits(struct dfa *dfa, uint32_t state)
{
    uint32_t number = dfa->table.items[state - 1] >> 1;
    if (number >= FIRST_START)
        bit_nfa_clear(dfa->bits, (enum side)(number - FIRST_START));
    dfa->flushes++;
    return number >= FIRST_START;
}

static enum status make_bit_step(struct dfa *dfa, uint32_t state, uint32_t symbol, uint32_t *next)
{
    bool is_anchored = dfa->mode == DFA_ANCHORED;
    bool is_start = enter_bits(dfa, state);
    struct bit_step step;
    TRY(bit_nfa_step(dfa->bits, symbol, is_start || !is_anchored, &step));
    bool counts_empty = dfa->mode == DFA_LINES || (is_anchored && is_start);
    bool accepts = step.accepts || (step.accepts_empty && counts_empty);
    if (accepts && dfa->mode == DFA_LINES) {
        *next = DFA_MATCH;
    } else if (!accepts && !step.is_under_way && !dfa->restarts && !step.ends_line) {
        *next = DFA_DEAD;
    } else if (dfa->bit_steps_left == 1) {
        dfa->bit_steps_left = 0;
        forget_states(dfa);
        bit_nfa_store(dfa->bits, &dfa->move);
        dfa->move.words[0] = state_header(step.behind, accepts);
        return find_moved_state(dfa, next);
    } else if (dfa->mode == DFA_LINES && !step.is_under_way) {
        *next = dfa->starts[step.behind];
    } else {
        *next = numbered_state(dfa, accepts ? HELD_IN_BITS_ACCEPTING : HELD_IN_BITS);
    }
    dfa->bit_steps_left -= dfa->bit_steps_left > 1;
    return STATUS_OK;
}

const uint8_t *dfa_run_bits(struct dfa *dfa, struct span text, uint32_t *state)
{
    assert(dfa->mode == DFA_LINES && dfa->bit_steps_left > 0);
    enter_bits(dfa, *state);
    *state = numbered_state(dfa, HELD_IN_BITS);
    /* The last step of the turn is left to make_bit_step. */
    text.end = text.begin + MIN((uint64_t)(text.end - text.begin), dfa->bit_steps_left - 1);
    const uint8_t *at = bit_nfa_run(dfa->bits, text, dfa->restarts);
    dfa->bit_steps_left -= (uint64_t)(at - text.begin);
    return at;
}

const uint8_t *dfa_mark_bits(struct dfa *dfa, struct span text, uint32_t *state, uint64_t *marks)
{
    assert(dfa->mode == DFA_ANYWHERE && dfa->bit_steps_left > 0);
    enter_bits(dfa, *state);
    *state = numbered_state(dfa, HELD_IN_BITS);
    text.begin = text.end - MIN((uint64_t)(text.end - text.begin), dfa->bit_steps_left - 1);
    const uint8_t *at = bit_nfa_mark(dfa->bits, text, marks);
    dfa->bit_steps_left -= (uint64_t)(text.end - at);
    return at;
}

static enum status find_successor(struct dfa *dfa, uint32_t state, uint32_t symbol, uint32_t *next)
{
    struct traits ahead = traits_ahead(dfa->move.nfa, dfa->classifier, symbol);
    bool accepts = move_nodes(dfa, state, ahead);
    dfa->moves_made++;
    dfa->making_ns += DFA_MOVE_NS + DFA_RANGE_NS * dfa->move.range_count;
    if (accepts && dfa->mode == DFA_LINES) {
        *next = DFA_MATCH;
        return STATUS_OK;
    }
    if (!accepts && dfa->move.range_count == 0 && !dfa->restarts && ahead.side != SIDE_LINE_EDGE) {
        *next = DFA_DEAD;
        return STATUS_OK;
    }
    if (dfa->table.count * sizeof *dfa->table.items + interner_bytes(&dfa->states) > dfa->budget)
        return make_room(dfa, next);
    return find_moved_state(dfa, next);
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
    if (dfa->bit_steps_left)
        return make_bit_step(dfa, state, symbol, next);
    if (symbol >= dfa->columns)
        return make_spilled_step(dfa, state, symbol, next);
    uint64_t flushes = dfa->flushes;
    TRY(find_successor(dfa, state, symbol, next));
    if (dfa->flushes == flushes)
        dfa->table.items[state + symbol] = *next;
    return STATUS_OK;
}
