/* Running a DFA across line ends, to pass over the text in which no match can start. */
#include "pattern/dfa/dfa.h"

enum status dfa_find_stretch(struct dfa *dfa, struct span text, struct span *stretch)
{
    const uint16_t *symbols = dfa->classifier->alphabet->byte_symbols;
    assert(dfa->mode == DFA_LINES && dfa->classifier->alphabet->syntax->reads_line_end);
    enum side after_newline = symbol_traits(dfa->classifier, symbols['\n']).side;
    const uint8_t *begin = text.begin;
    const uint8_t *at = text.begin;
    uint32_t state;
    TRY(dfa_start(dfa, SIDE_DOUBTFUL, &state));
    while (at < text.end && !(state & DFA_SPECIAL)) {
        /* In this state, no match is under way. */
        uint32_t idle;
        TRY(dfa_start(dfa, after_newline, &idle));
        const uint32_t *table = dfa->table.items;
        const uint8_t *from = at;
        for (uint32_t next;
             at < text.end && !((next = table[state + symbols[*at]]) & DFA_SPECIAL);) {
            at++;
            state = next;
            begin = state == idle ? at : begin;
        }
        dfa->steps += (size_t)(at - from) + 1;
        if (at == text.end)
            break;
        uint32_t symbol = symbols[*at];
        struct character character = {*at, 1};
        if (symbol == SYMBOL_UNDECODED) {
            character = first_character((struct span){at, text.end}, true);
            TRY(classify_wide(dfa->classifier, character.value, &symbol));
        }
        TRY(dfa_step(dfa, symbol, &state));
        at += character.length;
        begin = state == dfa->starts[after_newline] ? at : begin;
    }
    *stretch = (struct span){begin, state == DFA_DEAD ? text.end : at};
    return STATUS_OK;
}
