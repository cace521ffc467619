/* The engine for any pattern. It follows all ways through the steps at once, a byte at a time and
 * in order of preference, as in Pike, "The text editor sam" (1987). So a search takes time in
 * proportion to the text, and memory in proportion to the pattern. */
#include "pattern/rg/engines.h"

#include "base/costs.h"
#include "pattern/rg/assertions.h"
#include "pattern/rg/parse/class.h"
#include "pattern/rg/steps.h"

struct pike {
    struct program program;
    const struct syntax *syntax;
    struct steps steps;
    struct start_finder starts;      /* or zeroed */
    const struct program *automaton; /* or NULL */
    bool takes_lone_lines;
};

/* One way through the steps. */
struct thread {
    uint32_t step; /* which reads or accepts */
    uint32_t wait; /* or else the next to follow, after so many more bytes of a wide character */
};

/* In order of preference. */
struct threads {
    struct ARRAY_OF(struct thread) list;
    struct ARRAY_OF(const uint8_t *) marks; /* `width` for each */
};

/* What follow has put off: a step to take, or else a mark to put back. */
struct task {
    uint32_t step; /* or NO_NODE */
    uint32_t mark;
    const uint8_t *place;
};

struct pike_runner {
    struct runner runner;
    const struct pike *pike;
    struct span subject;
    struct runner *automaton; /* or NULL */
    const uint8_t *horizon;   /* how far that has read in this search, or NULL */
    size_t width; /* marks that are kept: the match's start alone, or two for each group */
    struct threads now;
    struct threads then;
    uint64_t round;   /* one for each place */
    uint64_t *visits; /* for each step, the last round that came to it; NULL until first used */
    struct task *tasks;
    const uint8_t **fresh; /* the marks of a thread that is about to start */
    const uint8_t **best;  /* and those of the match */
};

static inline enum status add_thread(struct pike_runner *self, struct thread thread,
                                     const uint8_t *const *marks)
{
    struct threads *threads = &self->then;
    TRY(ARRAY_RESERVE(&threads->marks, self->width));
    for (size_t i = 0; i < self->width; i++)
        threads->marks.items[threads->marks.count++] = marks[i];
    return ARRAY_PUSH(&threads->list, thread);
}

/* Add to self->then all that a step leads to at `place` without reading, and that no thread has
 * reached before. The marks are changed on the way, and changed back. */
static enum status follow(struct pike_runner *self, uint32_t number, const uint8_t *place,
                          const uint8_t **marks)
{
    const struct step *steps = self->pike->steps.list.items;
    for (size_t waiting = 0;;) {
        while (number == NO_NODE || self->visits[number] == self->round) {
            if (waiting == 0)
                return STATUS_OK;
            const struct task *task = &self->tasks[--waiting];
            if ((number = task->step) == NO_NODE)
                marks[task->mark] = task->place;
        }
        self->visits[number] = self->round;
        const struct step *step = &steps[number];
        if (step->kind <= STEP_ACCEPT) {
            TRY(add_thread(self, (struct thread){number, 0}, marks));
        } else if (step->kind == STEP_FORK) {
            self->tasks[waiting++].step = step->value;
            number = step->next;
        } else if (step->kind == STEP_MARK) {
            if (step->value < self->width) {
                self->tasks[waiting++] = (struct task){NO_NODE, step->value, marks[step->value]};
                marks[step->value] = place;
            }
            number = step->next;
        } else if (step->kind == STEP_ASSERTION &&
                   rg_assertion_holds(self->pike->syntax->unicode, step->value, self->subject,
                                      place)) {
            number = step->next;
        }
    }
}

/* How many bytes a step reads at `place`, which is in the subject; 0 if it fails. */
static unsigned bytes_read(const struct pike_runner *self, const struct step *step,
                           const uint8_t *place)
{
    if (step->kind == STEP_BYTE)
        return *place == step->value;
    const struct class *class = self->pike->syntax->sets.items[step->value].class;
    if (*place < 0x80 || class->of_bytes)
        return class->narrow[*place];
    struct character next = first_character((struct span){place, self->subject.end}, true);
    return class_has(class, next.value) ? next.length : 0;
}

/* Move the threads over the byte at `place`, up to the first that accepts, which sets *end. */
static enum status advance(struct pike_runner *self, const uint8_t *place, const uint8_t **end)
{
    struct threads arrived = self->then;
    self->then = self->now;
    self->now = arrived;
    self->then.list.count = self->then.marks.count = 0;
    self->round++;
    for (size_t i = 0; i < arrived.list.count; i++) {
        struct thread thread = arrived.list.items[i];
        const uint8_t **marks = arrived.marks.items + i * self->width;
        if (thread.wait == 0) {
            const struct step *step = &self->pike->steps.list.items[thread.step];
            if (step->kind == STEP_ACCEPT) {
                memcpy((void *)self->best, (const void *)marks, self->width * sizeof *marks);
                *end = place;
                break;
            }
            if (place == self->subject.end || !(thread.wait = bytes_read(self, step, place)))
                continue;
            thread.step = step->next;
        }
        TRY(--thread.wait ? add_thread(self, thread, marks)
                          : follow(self, thread.step, place + 1, marks));
    }
    return STATUS_OK;
}

/* Move *place on to where a match may start, or make it NULL. */
static enum status next_start(struct pike_runner *self, const uint8_t **place)
{
    const struct pike *pike = self->pike;
    struct span rest = {*place, self->subject.end};
    if (pike->starts.finder) {
        *place = finder_find(pike->starts.finder, rest);
        return STATUS_OK;
    }
    for (;; rest.begin++) {
        if (pike->automaton && (!self->horizon || rest.begin > self->horizon)) {
            struct span stretch;
            TRY(automaton_find_stretch(self->automaton, rest, &stretch));
            rest.begin = stretch.begin;
            self->horizon = stretch.end;
        }
        if (pike->steps.may_be_empty || rest.begin == rest.end ||
            pike->steps.first_bytes[*rest.begin])
            break;
    }
    *place = pike->steps.may_be_empty || rest.begin < rest.end ? rest.begin : NULL;
    return STATUS_OK;
}

/* The memory waits until it is needed, since most searches ask for no spans. */
static enum status allocate(struct pike_runner *self)
{
    const struct pike *pike = self->pike;
    size_t most_marks = 2 * ((size_t)pike->syntax->group_count + 1);
    if ((!self->tasks && !(self->tasks = calloc(pike->steps.list.count, sizeof *self->tasks))) ||
        (!self->fresh && !(self->fresh = (const uint8_t **)calloc(2 * most_marks, sizeof(void *)))))
        return STATUS_NO_MEMORY;
    self->best = self->fresh + most_marks;
    self->visits = calloc(pike->steps.list.count, sizeof *self->visits);
    return self->visits ? STATUS_OK : STATUS_NO_MEMORY;
}

static enum status prepare(struct pike_runner *self, struct span subject, size_t width)
{
    self->subject = subject;
    self->width = width;
    self->horizon = NULL;
    self->then.list.count = self->then.marks.count = 0;
    return self->visits ? STATUS_OK : allocate(self);
}

/* Find the first match that starts from starts.begin to starts.end, both included. */
static enum status search(struct pike_runner *self, struct span starts, struct span *match)
{
    const uint8_t *end = NULL;
    const uint8_t *start = starts.begin;
    if (starts.begin < starts.end)
        TRY(next_start(self, &start));
    for (const uint8_t *place = NULL;; place++) {
        if (end || (start && start > starts.end))
            start = NULL;
        if (self->then.list.count == 0) {
            if (!start)
                break;
            place = start;
            self->round++;
        }
        if (place == start) {
            self->fresh[0] = place;
            TRY(follow(self, self->pike->steps.start, place, self->fresh));
        }
        TRY(advance(self, place, &end));
        if (place == start && !end && ++start < starts.end)
            TRY(next_start(self, &start));
    }
    *match = (struct span){end ? self->best[0] : NULL, end};
    return unicode_failure(self->pike->syntax->unicode);
}

static enum status find_match(void *runner, struct span subject, const uint8_t *from,
                              struct span *match)
{
    TRY(prepare(runner, subject, 1));
    return search(runner, (struct span){from, subject.end}, match);
}

static enum status find_groups(void *runner, struct span subject, struct span match,
                               struct span *groups)
{
    struct pike_runner *self = runner;
    size_t count = 1 + (size_t)self->pike->syntax->group_count;
    TRY(prepare(self, subject, 2 * count));
    TRY(search(self, (struct span){match.begin, match.begin}, &groups[0]));
    assert(groups[0].begin == match.begin && groups[0].end == match.end);
    for (size_t i = 1; i < count; i++)
        groups[i] = (struct span){self->best[2 * i], self->best[2 * i + 1]};
    return STATUS_OK;
}

static enum status find_line(void *runner, struct span text, struct span *line)
{
    const struct pike *pike = ((struct pike_runner *)runner)->pike;
    const struct pattern_options *options = &pike->syntax->options;
    for (; text.begin < text.end; text.begin = line->end) {
        const uint8_t *line_end = os_rawmemchr(text.begin, options->line_end);
        *line = (struct span){text.begin, line_end + 1};
        struct span subject = pike->takes_lone_lines ? lone_line(*line, options) : *line;
        struct span starts = {line->begin, pike->takes_lone_lines ? subject.end : line_end};
        struct span match;
        TRY(prepare(runner, subject, 1));
        TRY(search(runner, starts, &match));
        if (match.begin)
            return STATUS_OK;
    }
    *line = (struct span){NULL, NULL};
    return STATUS_OK;
}

static enum status runner_init(void *runner)
{
    struct pike_runner *self = runner;
    self->pike = (const struct pike *)self->runner.program;
    return self->pike->automaton ? runner_new(self->pike->automaton, &self->automaton) : STATUS_OK;
}

static void runner_finish(void *runner)
{
    struct pike_runner *self = runner;
    runner_free(self->automaton);
    ARRAY_FREE(&self->now.list);
    ARRAY_FREE(&self->now.marks);
    ARRAY_FREE(&self->then.list);
    ARRAY_FREE(&self->then.marks);
    free(self->visits);
    free(self->tasks);
    free((void *)self->fresh);
}

static void program_finish(void *program)
{
    struct pike *pike = program;
    steps_free(&pike->steps);
    start_finder_free(&pike->starts);
}

static const struct engine pike_engine = {
    .program_size = sizeof(struct pike),
    .runner_size = sizeof(struct pike_runner),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
    .find_groups = find_groups,
};

enum status rg_pike_compile(const struct syntax *syntax, const struct survey *survey,
                            struct pike_guide guide, struct program **program)
{
    TRY(program_new(&pike_engine, program));
    struct pike *pike = (struct pike *)*program;
    pike->program.cost = PIKE_NS_PER_KIB;
    pike->syntax = syntax;
    pike->takes_lone_lines = survey->has_text_anchor || syntax->options.line_end != '\n';
    TRY(steps_build(&pike->steps, syntax));
    pike->automaton = guide.automaton;
    return guide.literals ? start_finder_init(&pike->starts, guide.literals) : STATUS_OK;
}
