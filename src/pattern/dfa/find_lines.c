/* Running a DFA over many lines, to find the first that matches.
 * Each step of a DFA waits for the load of the step before. So the text is cut at line ends into
 * lanes, which are stepped together and wait at the same time. */
#include "pattern/dfa/dfa.h"

#include "base/bytes.h"
#include "os/string.h"
#include "pattern/engine.h"

enum {
    LANES = 4,
    /* What later lanes have done is lost when an earlier one matches. So a search starts in one
     * lane, and no lane is much longer than the text that has already failed to match. */
    SOLO_BYTES = 256,
    MAX_LANE_BYTES = 8192,
};

/* Whole lines. A lane that has matched stays at a place in the matching line. */
struct lane {
    const uint8_t *begin;
    const uint8_t *at;
    const uint8_t *end;
    uint32_t state; /* or DFA_MATCH */
};

struct scan {
    struct dfa *dfa;
    struct classifier *classifier;
    const uint16_t *symbols;
    uint8_t line_end;
    bool splits_characters;
};

/* The character at `at`, which is above 0x7f, with the common cases in line. It cannot be cut
 * short, because a line end comes before `end`. */
static inline struct character decode(const uint8_t *at, const uint8_t *end)
{
    uint32_t lead = at[0];
    uint32_t second = at[1] ^ 0x80U;
    if (lead - 0xc2 < 0x1e && second < 0x40)
        return (struct character){(lead & 0x1f) << 6 | second, 2};
    if (lead - 0xe0 < 0x10 && second < 0x40 && (at[2] ^ 0x80U) < 0x40) {
        uint32_t value = (lead & 0xf) << 12 | second << 6 | (at[2] ^ 0x80U);
        if (value >= 0x800 && (value < 0xd800 || value > 0xdfff))
            return (struct character){value, 3};
    }
    return first_character((struct span){at, end}, true);
}

/* Take a step that the table alone cannot, and go on for as long as wide characters are near. */
static enum status step_with_care(const struct scan *scan, struct lane *lane)
{
    const uint16_t *symbols = scan->symbols;
    const uint8_t *at = lane->at;
    const uint8_t *place;
    uint32_t state = lane->state;
    do {
        place = at;
        uint32_t symbol = symbols[*at++];
        if (symbol == SYMBOL_UNDECODED) {
            struct character character =
                scan->splits_characters
                    ? (struct character){part_at((struct span){lane->begin, lane->end}, place), 1}
                    : decode(place, lane->end);
            TRY(classify_wide(scan->classifier, character.value, &symbol));
            at = place + character.length;
        }
        scan->dfa->steps++;
        TRY(dfa_step(scan->dfa, symbol, &state));
    } while (!(state & DFA_SPECIAL) && lane->end - at > 2 &&
             (symbols[at[0]] == SYMBOL_UNDECODED || symbols[at[2]] == SYMBOL_UNDECODED));
    lane->state = state;
    lane->at = state == DFA_MATCH ? place : at;
    if (state != DFA_DEAD)
        return STATUS_OK;
    lane->at = (const uint8_t *)os_rawmemchr(at, scan->line_end) + 1;
    return dfa_start(scan->dfa, SIDE_LINE_EDGE, &lane->state);
}

/* Take the steps that the table can. */
static void run_table(const struct scan *scan, struct lane *lane)
{
    const uint16_t *symbols = scan->symbols;
    const uint32_t *table = scan->dfa->table.items;
    const uint8_t *at = lane->at;
    size_t state = lane->state;
    for (; at < lane->end; at++) {
        uint32_t next = (table + symbols[*at])[state];
        if (next & DFA_SPECIAL)
            break;
        state = next;
    }
    scan->dfa->steps += (size_t)(at - lane->at);
    lane->at = at;
    lane->state = (uint32_t)state;
}

/* Run until the lane matches or ends. */
static enum status run_alone(const struct scan *scan, struct lane *lane)
{
    while (lane->state != DFA_MATCH && lane->at < lane->end) {
        if (scan->dfa->bit_steps_left)
            lane->at = dfa_run_bits(scan->dfa, (struct span){lane->at, lane->end}, &lane->state);
        else
            run_table(scan, lane);
        if (lane->at < lane->end)
            TRY(step_with_care(scan, lane));
    }
    return STATUS_OK;
}

/* Step all lanes `most` times, or until one of them needs care. Gives the steps not taken. */
static size_t step_together(const uint32_t *table, const uint16_t *symbols,
                            struct lane lanes[static LANES], size_t most)
{
    const uint8_t *ends[LANES];
    size_t states[LANES];
#pragma GCC unroll 4
    for (size_t i = 0; i < LANES; i++) {
        ends[i] = lanes[i].at + most;
        states[i] = lanes[i].state;
    }
    ptrdiff_t at = -(ptrdiff_t)most;
#pragma GCC unroll 2
    for (; at < 0; at++) {
        uint32_t nexts[LANES];
        uint32_t any = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < LANES; i++) {
            nexts[i] = table[states[i] + symbols[ends[i][at]]];
            any |= nexts[i];
        }
        if (any & DFA_SPECIAL)
            break;
#pragma GCC unroll 4
        for (size_t i = 0; i < LANES; i++)
            states[i] = nexts[i];
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < LANES; i++) {
        lanes[i].at = ends[i] + at;
        lanes[i].state = (uint32_t)states[i];
    }
    return (size_t)-at;
}

/* Run until some lane matches or ends, or the DFA is flushed. */
static enum status run_together(const struct scan *scan, struct lane lanes[static LANES])
{
    struct dfa *dfa = scan->dfa;
    for (uint64_t flushes = dfa->flushes;;) {
        size_t most = SIZE_MAX;
        for (size_t i = 0; i < LANES; i++)
            most = MIN(most, (size_t)(lanes[i].end - lanes[i].at));
        size_t left = step_together(dfa->table.items, scan->symbols, lanes, most);
        dfa->steps += LANES * (most - left);
        if (left == 0)
            return STATUS_OK;
        for (struct lane *lane = lanes; lane < lanes + LANES; lane++) {
            if (!(dfa->table.items[lane->state + scan->symbols[*lane->at]] & DFA_SPECIAL))
                continue;
            TRY(step_with_care(scan, lane));
            if (lane->state == DFA_MATCH || dfa->flushes != flushes)
                return STATUS_OK;
        }
    }
}

/* Make a lane of the first lines of *text, about `length` bytes of them, and take them off it. */
static enum status open_lane(const struct scan *scan, struct span *text, size_t length,
                             struct lane *lane)
{
    const uint8_t *end = text->end;
    if (length < (size_t)(end - text->begin))
        end = (const uint8_t *)os_rawmemchr(text->begin + length, scan->line_end) + 1;
    *lane = (struct lane){.begin = text->begin, .at = text->begin, .end = end};
    text->begin = end;
    return dfa_start(scan->dfa, SIDE_LINE_EDGE, &lane->state);
}

/* Search the next lines of *text, and take them off it. Sets *found if one matches. */
static enum status search_lanes(const struct scan *scan, struct span *text, size_t lane_length,
                                const uint8_t **found)
{
    struct lane lanes[LANES];
    for (size_t i = 0; i < LANES; i++)
        TRY(open_lane(scan, text, lane_length, &lanes[i]));
    uint64_t flushes = scan->dfa->flushes;
    TRY(run_together(scan, lanes));
    for (struct lane *lane = lanes; lane < lanes + LANES && !*found; lane++) {
        if (scan->dfa->flushes != flushes && lane->state != DFA_MATCH) {
            const uint8_t *before =
                os_memrchr(lane->begin, scan->line_end, (size_t)(lane->at - lane->begin));
            lane->at = before ? before + 1 : lane->begin;
            TRY(dfa_start(scan->dfa, SIDE_LINE_EDGE, &lane->state));
        }
        TRY(run_alone(scan, lane));
        if (lane->state == DFA_MATCH)
            *found = lane->at;
    }
    return STATUS_OK;
}

enum status dfa_find_line(struct dfa *dfa, struct span text, struct span *line)
{
    assert(dfa->mode == DFA_LINES);
    const struct alphabet *alphabet = dfa->classifier->alphabet;
    const struct scan scan = {dfa, dfa->classifier, alphabet->byte_symbols,
                              alphabet->syntax->options.line_end,
                              alphabet->syntax->splits_characters};
    const uint8_t *found = NULL;
    for (struct span rest = text; !found && rest.begin < rest.end;) {
        size_t passed = (size_t)(rest.begin - text.begin);
        size_t length = MIN(passed, (size_t)(rest.end - rest.begin) / LANES);
        if (length >= SOLO_BYTES) {
            TRY(search_lanes(&scan, &rest, MIN(length, (size_t)MAX_LANE_BYTES), &found));
            continue;
        }
        struct lane lane;
        TRY(open_lane(&scan, &rest, SOLO_BYTES, &lane));
        TRY(run_alone(&scan, &lane));
        if (lane.state == DFA_MATCH)
            found = lane.at;
    }
    *line = found ? line_around(text, found, scan.line_end) : (struct span){NULL, NULL};
    return STATUS_OK;
}
