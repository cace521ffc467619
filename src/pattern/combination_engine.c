/* The engine for --and and --not: it asks a matcher for each of several patterns. */
#include "pattern/compiled.h"

#include "base/bytes.h"

enum {
    /* A part that scans at most so many times slower than the quickest may look ahead. */
    LEADER_COST_FACTOR = 3,
    /* How often a line may be gone through again for matches that others overlapped. */
    MOST_REPEATS = 64,
};

struct combination {
    struct program program;
    struct pattern **parts;
    size_t count;
    size_t required; /* the first so many must match, and the others must not */
    size_t leaders;  /* the first so many of those take turns to find the next candidate */
    struct query query;
    struct query *conjuncts;
};

struct state {
    struct runner runner;
    struct part_state {
        struct matcher *matcher;
        struct span next_match; /* in find_match's line */
    } * parts;
    size_t repeated; /* bytes of that line that were gone through again */
};

static const struct combination *combination_of(const struct state *state)
{
    return (const struct combination *)state->runner.program;
}

/* Each leader goes on from the line at which the last one stopped, until all stop at the same. The
 * text is passed once, and mostly by the pattern that is rarest in it. */
static enum status find_common_line(struct state *state, struct span text, struct span *line)
{
    size_t leaders = combination_of(state)->leaders;
    for (size_t turn = 0, agreed = 0; agreed < leaders; turn = (turn + 1) % leaders) {
        TRY(matcher_find_line(state->parts[turn].matcher, text, line));
        if (!line->begin)
            break;
        agreed = line->begin == text.begin ? agreed + 1 : 1;
        text.begin = line->begin;
    }
    return STATUS_OK;
}

static enum status find_line(void *opaque, struct span text, struct span *line)
{
    struct state *state = opaque;
    const struct combination *combination = combination_of(state);
    for (bool passes = false; !passes; text.begin = line->end) {
        TRY(find_common_line(state, text, line));
        passes = true;
        for (size_t i = combination->leaders; i < combination->count && line->begin && passes;
             i++) {
            struct span found;
            TRY(matcher_find_line(state->parts[i].matcher, *line, &found));
            passes = (found.begin != NULL) == (i < combination->required);
        }
    }
    return STATUS_OK;
}

static enum status find_match(void *opaque, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct state *state = opaque;
    *match = (struct span){NULL, NULL};
    state->repeated = from == line.begin ? 0 : state->repeated;
    for (size_t i = 0; i < combination_of(state)->required; i++) {
        struct span *next = &state->parts[i].next_match;
        if (from == line.begin) {
            TRY(matcher_find_match(state->parts[i].matcher, line, from, next));
        } else if (next->begin && next->begin < from) {
            /* As for several -e, an overlapped match makes way for any that starts within it. Long
             * ones could make that quadratic, and are then passed over whole. */
            const uint8_t *end = MAX(next->end, from);
            state->repeated += (size_t)(end - from);
            bool is_dear = state->repeated / MOST_REPEATS > (size_t)(line.end - line.begin);
            TRY(matcher_find_match(state->parts[i].matcher, line, is_dear ? end : from, next));
        }
        *match = leftmost_longest(*match, *next);
    }
    return STATUS_OK;
}

static enum status runner_init(void *opaque)
{
    struct state *state = opaque;
    const struct combination *combination = combination_of(state);
    if (!(state->parts = calloc(combination->count, sizeof *state->parts)))
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < combination->count; i++)
        TRY(matcher_new(combination->parts[i], &state->parts[i].matcher));
    return STATUS_OK;
}

static void runner_finish(void *opaque)
{
    struct state *state = opaque;
    for (size_t i = 0; state->parts && i < combination_of(state)->count; i++)
        matcher_free(state->parts[i].matcher);
    free(state->parts);
}

static void program_finish(void *program)
{
    struct combination *combination = program;
    free(combination->parts);
    free(combination->conjuncts);
}

static const struct engine combination_engine = {
    .program_size = sizeof(struct combination),
    .runner_size = sizeof(struct state),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
};

static void choose_leaders(struct combination *combination)
{
    struct pattern **parts = combination->parts;
    unsigned least = UINT32_MAX;
    for (size_t i = 0; i < combination->required; i++)
        least = MIN(least, pattern_scan_cost(parts[i]));
    for (size_t i = 0; i < combination->required; i++) {
        struct pattern *part = parts[i];
        if (pattern_scan_cost(part) / LEADER_COST_FACTOR > least)
            continue;
        parts[i] = parts[combination->leaders];
        parts[combination->leaders++] = part;
    }
    combination->program.cost = least;
}

static void make_query(struct combination *combination)
{
    size_t count = 0;
    for (size_t i = 0; i < combination->required; i++)
        if (pattern_query(combination->parts[i])->kind != QUERY_ANY)
            combination->conjuncts[count++] = *pattern_query(combination->parts[i]);
    if (count == 1)
        combination->query = combination->conjuncts[0];
    else if (count > 1)
        combination->query =
            (struct query){QUERY_AND, .children = combination->conjuncts, .child_count = count};
}

enum status combination_compile(struct pattern *const *parts, size_t count, size_t required,
                                struct program **program, const struct query **query)
{
    assert(required > 0 && required <= count);
    TRY(program_new(&combination_engine, program));
    struct combination *combination = (struct combination *)*program;
    combination->parts = calloc(count, sizeof(struct pattern *));
    combination->conjuncts = calloc(required, sizeof *combination->conjuncts);
    if (!combination->parts || !combination->conjuncts)
        return STATUS_NO_MEMORY;
    memcpy(combination->parts, parts, count * sizeof(struct pattern *));
    combination->count = count;
    combination->required = required;
    combination->query.kind = QUERY_ANY;
    choose_leaders(combination);
    make_query(combination);
    *query = &combination->query;
    return STATUS_OK;
}
