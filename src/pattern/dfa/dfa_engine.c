/* The engine for BREs and EREs: a DFA that is built as the text calls for its states.
 * Its time is linear in the text, and its spans are POSIX's leftmost-longest ones. */
#include "pattern/engine.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "pattern/dfa/find_spans.h"

enum {
    BASE_BUDGET = 2 << 20,
    BUDGET_PER_NODE = 64,
    NODES_PER_NANOSECOND = 16,
};

struct automaton {
    struct program program;
    struct alphabet alphabet;
    struct nfa nfa;
    size_t budget;
};

/* The DFAs are set up on first use: many searches ask for no spans, and some threads get no line.
 */
struct dfa_runner {
    struct runner runner;
    const struct automaton *automaton;
    struct classifier classifier;
    struct dfa lines;
    struct spanner spans;
};

static enum status prepare_lines(struct dfa_runner *self)
{
    return self->lines.classifier ? STATUS_OK
                                  : dfa_init(&self->lines, DFA_LINES, &self->automaton->nfa,
                                             &self->classifier, self->automaton->budget);
}

static enum status find_line(void *runner, struct span text, struct span *line)
{
    struct dfa_runner *self = runner;
    TRY(prepare_lines(self));
    return dfa_find_line(&self->lines, text, line);
}

enum status automaton_find_stretch(struct runner *runner, struct span text, struct span *stretch)
{
    struct dfa_runner *self = (struct dfa_runner *)runner;
    TRY(prepare_lines(self));
    return dfa_find_stretch(&self->lines, text, stretch);
}

static enum status find_match(void *runner, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct dfa_runner *self = runner;
    if (!self->spans.forward.classifier)
        TRY(spanner_init(&self->spans, &self->automaton->nfa, &self->classifier,
                         self->automaton->budget));
    return spanner_find(&self->spans, line, from, match);
}

static enum status runner_init(void *runner)
{
    struct dfa_runner *self = runner;
    self->automaton = (const struct automaton *)self->runner.program;
    self->classifier.alphabet = &self->automaton->alphabet;
    return STATUS_OK;
}

static void runner_finish(void *runner)
{
    struct dfa_runner *self = runner;
    spanner_free(&self->spans);
    dfa_free(&self->lines);
    classifier_free(&self->classifier);
}

static void program_finish(void *program)
{
    struct automaton *automaton = program;
    nfa_free(&automaton->nfa);
    alphabet_free(&automaton->alphabet);
}

static const struct engine dfa_engine = {
    .program_size = sizeof(struct automaton),
    .runner_size = sizeof(struct dfa_runner),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
};

enum status automaton_compile(const struct syntax *syntax, struct program **program)
{
    TRY(program_new(&dfa_engine, program));
    struct automaton *automaton = (struct automaton *)*program;
    TRY(alphabet_init(&automaton->alphabet, syntax));
    TRY(nfa_build(&automaton->nfa, &automaton->alphabet, false));
    size_t nodes = automaton->nfa.nodes.count;
    (*program)->cost = (unsigned)MIN(SMALL_DFA_NS_PER_KIB + nodes / NODES_PER_NANOSECOND,
                                     (size_t)LARGE_DFA_NS_PER_KIB);
    automaton->budget = BASE_BUDGET + BUDGET_PER_NODE * nodes;
    return STATUS_OK;
}

void automaton_set_budget(struct program *program, size_t bytes)
{
    assert(program->engine == &dfa_engine);
    ((struct automaton *)program)->budget = bytes;
}

struct bit_turns automaton_bit_turns(const struct runner *runner)
{
    const struct dfa_runner *self = (const struct dfa_runner *)runner;
    return (struct bit_turns){self->lines.bit_turns, self->spans.backward.bit_turns,
                              self->spans.forward.bit_turns};
}
