#include "pattern/dfa/dfa_engine.h"

#include "base/bytes.h"
#include "pattern/dfa/find_lines.h"
#include "pattern/dfa/find_spans.h"

enum {
    BASE_BUDGET = 2 << 20,
    BUDGET_PER_NODE = 64,
    /* Nanoseconds for a KiB. The states of a large NFA are slow to make, and miss the caches. */
    SMALL_COST = 600,
    LARGE_COST = 10000,
    NODES_PER_NANOSECOND = 16,
};

struct automaton {
    struct program program;
    struct alphabet alphabet;
    struct nfa nfa;
    size_t budget;
};

/* Many searches ask for no spans, and some threads never get a line. */
struct runner {
    const struct automaton *automaton;
    struct classifier classifier;
    bool has_lines;
    struct dfa lines;
    struct spanner *spanner; /* or NULL */
};

static enum status runner_new(const struct program *program, void **state)
{
    struct runner *runner = calloc(1, sizeof *runner);
    if (!runner)
        return STATUS_NO_MEMORY;
    runner->automaton = (const struct automaton *)program;
    runner->classifier.alphabet = &runner->automaton->alphabet;
    *state = runner;
    return STATUS_OK;
}

static void runner_free(void *state)
{
    struct runner *runner = state;
    spanner_free(runner->spanner);
    if (runner->has_lines)
        dfa_free(&runner->lines);
    classifier_free(&runner->classifier);
    free(runner);
}

static enum status find_line(void *state, struct span text, struct span *line)
{
    struct runner *runner = state;
    if (!runner->has_lines) {
        enum status status = dfa_init(&runner->lines, DFA_LINES, &runner->automaton->nfa,
                                      &runner->classifier, runner->automaton->budget);
        if (status != STATUS_OK) {
            dfa_free(&runner->lines);
            return status;
        }
        runner->has_lines = true;
    }
    return dfa_find_line(&runner->lines, &runner->classifier, text, line);
}

static enum status find_match(void *state, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct runner *runner = state;
    if (!runner->spanner)
        TRY(spanner_new(&runner->automaton->nfa, &runner->classifier, runner->automaton->budget,
                        &runner->spanner));
    return spanner_find(runner->spanner, line, from, match);
}

static void automaton_free(struct program *program)
{
    struct automaton *automaton = (struct automaton *)program;
    nfa_free(&automaton->nfa);
    alphabet_free(&automaton->alphabet);
    free(automaton);
}

static const struct engine automaton_engine = {
    .state_new = runner_new,
    .state_free = runner_free,
    .find_line = find_line,
    .find_match = find_match,
    .program_free = automaton_free,
};

enum status automaton_compile(const struct syntax *syntax, struct program **program)
{
    struct automaton *automaton = calloc(1, sizeof *automaton);
    if (!automaton)
        return STATUS_NO_MEMORY;
    enum status status = alphabet_init(&automaton->alphabet, syntax);
    if (status == STATUS_OK)
        status = nfa_build(&automaton->nfa, &automaton->alphabet, false);
    if (status != STATUS_OK) {
        automaton_free(&automaton->program);
        return status;
    }
    size_t nodes = automaton->nfa.nodes.count;
    size_t cost = MIN(SMALL_COST + nodes / NODES_PER_NANOSECOND, (size_t)LARGE_COST);
    automaton->program = (struct program){&automaton_engine, (unsigned)cost};
    automaton->budget = BASE_BUDGET + BUDGET_PER_NODE * nodes;
    *program = &automaton->program;
    return STATUS_OK;
}

void automaton_set_budget(struct program *program, size_t bytes)
{
    ((struct automaton *)program)->budget = bytes;
}
