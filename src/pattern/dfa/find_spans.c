#include "pattern/dfa/find_spans.h"

#include "base/bytes.h"

enum {
    STRETCH_BYTES = 64 /* one word of marks */
};

/* A forward run may read far beyond its longest match, as `a|a.*b` does in a line of a's. A later
 * run that enters a stretch in the same state as that one did would find no more, and can stop. */
struct stretch {
    uint64_t starts;  /* a bit for each byte at which a non-empty match starts */
    uint64_t flushes; /* of the forward DFA, when `futile` was noted */
    uint32_t futile;  /* that state, or 0 */
};

enum status spanner_init(struct spanner *spanner, const struct nfa *nfa,
                         struct classifier *classifier, size_t budget)
{
    spanner_free(spanner); /* what a failed attempt left */
    TRY(nfa_build(&spanner->reversed, classifier->alphabet, true));
    TRY(dfa_init(&spanner->backward, DFA_ANYWHERE, &spanner->reversed, classifier, budget));
    return dfa_init(&spanner->forward, DFA_ANCHORED, nfa, classifier, budget);
}

void spanner_free(struct spanner *spanner)
{
    dfa_free(&spanner->backward);
    dfa_free(&spanner->forward);
    nfa_free(&spanner->reversed);
    ARRAY_FREE(&spanner->stretches);
}

struct sized_symbol {
    uint32_t symbol;
    unsigned length; /* of its character, in bytes */
};

/* Read the character at an offset in the line, or the `last` before it. Beyond either end is a
 * line end of no length. */
static inline enum status read_symbol(struct classifier *classifier, struct span line, size_t at,
                                      bool last, struct sized_symbol *next)
{
    const struct alphabet *alphabet = classifier->alphabet;
    struct span text = last ? (struct span){line.begin, line.begin + at}
                            : (struct span){line.begin + at, line.end};
    if (text.begin == text.end) {
        *next =
            (struct sized_symbol){alphabet->byte_symbols[alphabet->syntax->options.line_end], 0};
        return STATUS_OK;
    }
    *next = (struct sized_symbol){alphabet->byte_symbols[last ? text.end[-1] : *text.begin], 1};
    if (next->symbol != SYMBOL_UNDECODED)
        return STATUS_OK;
    if (alphabet->syntax->splits_characters)
        return classify_wide(classifier, part_at(line, line.begin + at - last), &next->symbol);
    struct character character = last ? last_character(text, true) : first_character(text, true);
    next->length = character.length;
    return classify_wide(classifier, character.value, &next->symbol);
}

/* Mark what the DFA's bit_nfa can of the stretch that holds offset `at`, from there down. Gives the
 * offset reached. */
static size_t mark_by_bits(struct spanner *spanner, struct span line, size_t at, uint32_t *state)
{
    /* The mark for an offset comes from reading the byte before it. */
    size_t lowest = MAX(at - at % STRETCH_BYTES, 1U);
    uint64_t marks;
    const uint8_t *last = dfa_mark_bits(
        &spanner->backward, (struct span){line.begin + lowest - 1, line.begin + at}, state, &marks);
    size_t reached = (size_t)(last - line.begin);
    spanner->stretches.items[at / STRETCH_BYTES].starts |= marks << (reached + 1) % STRETCH_BYTES;
    return reached;
}

static enum status mark_starts(struct spanner *spanner, struct span line)
{
    size_t at = (size_t)(line.end - line.begin);
    size_t count = at / STRETCH_BYTES + 1;
    spanner->stretches.count = 0;
    TRY(ARRAY_RESERVE(&spanner->stretches, count));
    spanner->stretches.count = count;
    struct stretch *stretches = memset(spanner->stretches.items, 0, count * sizeof *stretches);
    struct dfa *dfa = &spanner->backward;
    uint32_t state;
    TRY(dfa_start(dfa, SIDE_LINE_EDGE, &state));
    for (;;) {
        if (dfa->bit_steps_left && at > 0 && line.begin[at - 1] < 0x80)
            at = mark_by_bits(spanner, line, at, &state);
        /* On to the next stretch; but with bits, only over the character that stopped them. */
        size_t lowest = dfa->bit_steps_left ? at : at - at % STRETCH_BYTES;
        dfa->steps += at - lowest + 1;
        do {
            struct sized_symbol next;
            TRY(read_symbol(dfa->classifier, line, at, true, &next));
            TRY(dfa_step(dfa, next.symbol, &state));
            if (state == DFA_DEAD)
                return STATUS_OK;
            if (dfa_accepts(dfa, state))
                stretches[at / STRETCH_BYTES].starts |= (uint64_t)1 << at % STRETCH_BYTES;
            if (next.length == 0)
                return STATUS_OK;
            at -= next.length;
        } while (at >= lowest);
    }
}

/* The first marked offset from `from` on, or SIZE_MAX. */
static size_t next_start(const struct spanner *spanner, size_t from)
{
    uint64_t wanted = UINT64_MAX << from % STRETCH_BYTES;
    for (size_t i = from / STRETCH_BYTES; i < spanner->stretches.count; i++, wanted = UINT64_MAX) {
        uint64_t starts = spanner->stretches.items[i].starts & wanted;
        if (starts)
            return i * STRETCH_BYTES + (size_t)__builtin_ctzll(starts);
    }
    return SIZE_MAX;
}

/* Notes that prove wrong, because the run does match later, lie where no later run will look. */
static bool is_futile(struct stretch *stretch, const struct dfa *dfa, uint32_t state)
{
    if (stretch->futile == state && stretch->flushes == dfa->flushes)
        return true;
    stretch->futile = state;
    stretch->flushes = dfa->flushes;
    return false;
}

/* Move match->end on to the end of the longest match from match->begin. */
static enum status extend_match(struct spanner *spanner, struct span line, struct span *match)
{
    struct classifier *classifier = spanner->forward.classifier;
    struct dfa *dfa = &spanner->forward;
    struct sized_symbol next;
    uint32_t state;
    size_t at = (size_t)(match->begin - line.begin);
    TRY(read_symbol(classifier, line, at, true, &next));
    TRY(dfa_start(dfa, symbol_traits(classifier, next.symbol).far_side, &state));
    do {
        TRY(read_symbol(classifier, line, at, false, &next));
        TRY(dfa_step(dfa, next.symbol, &state));
        if (state == DFA_DEAD)
            break;
        if (dfa_accepts(dfa, state))
            match->end = line.begin + at;
        at += next.length;
        if (at % STRETCH_BYTES >= next.length)
            continue;
        dfa->steps += STRETCH_BYTES;
        if (is_futile(&spanner->stretches.items[at / STRETCH_BYTES], dfa, state))
            break;
    } while (next.length > 0);
    return STATUS_OK;
}

enum status spanner_find(struct spanner *spanner, struct span line, const uint8_t *from,
                         struct span *match)
{
    *match = (struct span){NULL, NULL};
    /* Going back into the last match would meet the wrong notes. */
    if (from == line.begin || from < spanner->last_end) {
        spanner->last_end = line.begin;
        TRY(mark_starts(spanner, line));
    }
    size_t start = next_start(spanner, (size_t)(from - line.begin));
    if (start == SIZE_MAX)
        return STATUS_OK;
    match->begin = match->end = line.begin + start;
    TRY(extend_match(spanner, line, match));
    spanner->last_end = match->end;
    return STATUS_OK;
}
