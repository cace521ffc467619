/* Choosing the engines for a pattern, and running them as a cascade of ever dearer tests. */
#include "pattern/pattern.h"

#include "base/bytes.h"
#include "pattern/automaton.h"
#include "pattern/empty_word.h"
#include "pattern/finder.h"
#include "pattern/fixed.h"
#include "pattern/literals.h"
#include "pattern/pcre.h"

enum {
    MAX_STAGES = 2,
    /* The literals are given a rest when, over a trial of so many lines, they have let a matcher
     * skip too few bytes for each to pay for starting and stopping. */
    TRIAL_LINES = 64,
    WORTHWHILE_SKIP = 24,
    REST_BYTES = 256 * 1024,
};

/* Literals that are guessed to be more frequent than this are not looked for in a scan. */
#define MAX_SCREEN_FREQUENCY 0.1

struct pattern {
    struct pattern_options options;
    struct syntax syntax;
    struct literals literals;
    const struct query *query;
    bool strips_cr;
    struct finder *screen; /* or NULL */
    size_t stage_count;
    struct program *stages[MAX_STAGES]; /* a line must pass all; the last is exact */
};

struct matcher {
    const struct pattern *pattern;
    void *states[MAX_STAGES];
    size_t trial_lines;
    size_t trial_skipped;
    size_t rest_left;
    struct byte_array stripped; /* a line without its CR, and MATCH_SLACK around it */
};

bool is_plain(const uint8_t *list, size_t length, enum pattern_syntax syntax)
{
    if (syntax == SYNTAX_FIXED || length == 0)
        return true;
    if (syntax == SYNTAX_PERL)
        return false;
    for (const char *special = syntax == SYNTAX_BASIC ? "$*.[\\^" : "$*.[\\^(+?{|"; *special;
         special++)
        if (memchr(list, *special, length))
            return false;
    return true;
}

/* grep drops repeats from its list before it counts the patterns. */
static bool is_one_pattern(const uint8_t *list, size_t length, size_t first_length)
{
    return length % (first_length + 1) == 0 &&
           memcmp(list, list + first_length + 1, length - first_length - 1) == 0;
}

static enum status compile_perl(struct pattern *pattern, const uint8_t *list, size_t length)
{
    size_t first_length = (size_t)((const uint8_t *)rawmemchr(list, '\n') - list);
    if (!is_one_pattern(list, length, first_length)) {
        pattern_complain(&pattern->options,
                         (struct pattern_complaint){.fault = FAULT_SEVERAL_PERL});
        return STATUS_BAD_PATTERN;
    }
    TRY(perl_compile(list, first_length, &pattern->options, &pattern->stages[0]));
    pattern->stage_count = 1;
    return parse_perl(&pattern->syntax, list, first_length);
}

static enum status compile_posix(struct pattern *pattern, const uint8_t *list, size_t length)
{
    TRY(parse_posix(&pattern->syntax, list, length));
    TRY(automaton_compile(&pattern->syntax, &pattern->stages[0]));
    pattern->stage_count = 1;
    if (pattern->syntax.has_backrefs)
        TRY(backref_compile(&pattern->syntax, &pattern->stages[1]));
    else if (empty_word_matters(&pattern->syntax))
        TRY(empty_word_compile(&pattern->syntax, pattern->stages[0], &pattern->stages[1]));
    pattern->stage_count += pattern->stages[1] != NULL;
    return STATUS_OK;
}

static enum status make_screen(struct pattern *pattern)
{
    const struct literals *literals = &pattern->literals;
    /* Frequencies add up to too much over a long list, which needs the screen most of all. */
    if (literals->frequency > MAX_SCREEN_FREQUENCY &&
        literals->screen.count <= NEEDLE_MAX_SPELLINGS)
        return STATUS_OK;
    TRY(finder_new(literals->screen.items, literals->screen.count, &pattern->screen));
    if (finder_cost(pattern->screen) >= pattern->stages[0]->cost) {
        finder_free(pattern->screen);
        pattern->screen = NULL;
    }
    return STATUS_OK;
}

static enum status compile(struct pattern *pattern, const uint8_t *list, size_t length)
{
    const struct pattern_options *options = &pattern->options;
    bool plain = is_plain(list, length, options->syntax);
    pattern->strips_cr = options->crlf && options->line_end == '\n' &&
                         (!plain || options->whole_lines || options->whole_words ||
                          (length > 0 && memchr(list, '\r', length)));
    if (plain) {
        TRY(fixed_compile(list, length, &pattern->options, &pattern->stages[0], &pattern->query));
        pattern->stage_count = 1;
        return STATUS_OK;
    }
    pattern->syntax.options = pattern->options;
    TRY(pattern->options.syntax == SYNTAX_PERL ? compile_perl(pattern, list, length)
                                               : compile_posix(pattern, list, length));
    struct literals *literals = &pattern->literals;
    TRY(literals_derive(literals, &pattern->syntax));
    pattern->query = &literals->query;
    return literals->query.kind == QUERY_ANY ? STATUS_OK : make_screen(pattern);
}

enum status pattern_compile(const uint8_t *list, size_t length,
                            const struct pattern_options *options, struct pattern **pattern)
{
    *pattern = calloc(1, sizeof **pattern);
    if (!*pattern)
        return STATUS_NO_MEMORY;
    (*pattern)->options = *options;
    enum status status = compile(*pattern, list, length);
    if (status != STATUS_OK) {
        pattern_free(*pattern);
        *pattern = NULL;
    }
    return status;
}

void pattern_free(struct pattern *pattern)
{
    if (!pattern)
        return;
    for (size_t i = 0; i < pattern->stage_count; i++)
        pattern->stages[i]->engine->program_free(pattern->stages[i]);
    finder_free(pattern->screen);
    literals_free(&pattern->literals);
    syntax_free(&pattern->syntax);
    free(pattern);
}

const struct query *pattern_query(const struct pattern *pattern)
{
    return pattern->query;
}

bool pattern_is_anchored(const struct pattern *pattern, bool at_end)
{
    bool anchored = pattern->options.whole_lines;
    for (size_t i = 0; i < pattern->syntax.nodes.count && !anchored; i++) {
        const struct node *node = &pattern->syntax.nodes.items[i];
        anchored =
            node->kind == NODE_ASSERTION && node->value == (at_end ? AT_LINE_END : AT_LINE_START);
    }
    return anchored;
}

unsigned pattern_scan_cost(const struct pattern *pattern)
{
    enum {
        TYPICAL_LINE = 50
    };
    unsigned cost = pattern->stages[0]->cost;
    if (!pattern->screen)
        return cost;
    double screened_in = MIN(pattern->literals.frequency * TYPICAL_LINE, 1);
    return finder_cost(pattern->screen) + (unsigned)(cost * screened_in);
}

enum status matcher_new(const struct pattern *pattern, struct matcher **matcher)
{
    *matcher = calloc(1, sizeof **matcher);
    if (!*matcher)
        return STATUS_NO_MEMORY;
    (*matcher)->pattern = pattern;
    for (size_t i = 0; i < pattern->stage_count; i++) {
        void *state;
        enum status status = pattern->stages[i]->engine->state_new(pattern->stages[i], &state);
        if (status != STATUS_OK) {
            matcher_free(*matcher);
            *matcher = NULL;
            return status;
        }
        (*matcher)->states[i] = state;
    }
    return STATUS_OK;
}

void matcher_free(struct matcher *matcher)
{
    for (size_t i = 0; matcher && i < MAX_STAGES; i++)
        if (matcher->states[i])
            matcher->pattern->stages[i]->engine->state_free(matcher->states[i]);
    if (matcher)
        ARRAY_FREE(&matcher->stripped);
    free(matcher);
}

static enum status run_stage(struct matcher *matcher, size_t stage, struct span text,
                             struct span *line)
{
    return matcher->pattern->stages[stage]->engine->find_line(matcher->states[stage], text, line);
}

static enum status run_cascade(struct matcher *matcher, struct span text, struct span *line)
{
    if (matcher->pattern->stage_count == 1)
        return run_stage(matcher, 0, text, line);
    for (struct span candidate;; text.begin = candidate.end) {
        TRY(run_stage(matcher, 0, text, &candidate));
        *line = candidate;
        if (candidate.begin)
            TRY(run_stage(matcher, 1, candidate, line));
        if (!candidate.begin || line->begin)
            return STATUS_OK;
    }
}

static bool ends_in_cr(struct span body)
{
    return body.end > body.begin && body.end[-1] == '\r';
}

/* The engines know one kind of line end, so each line with a CR is shown to them without it. */
static enum status run_stripped(struct matcher *matcher, struct span text, struct span *line)
{
    for (; text.begin < text.end; text.begin = line->end) {
        *line = (struct span){text.begin, (const uint8_t *)rawmemchr(text.begin, '\n') + 1};
        struct span shown = *line;
        if (ends_in_cr((struct span){line->begin, line->end - 1})) {
            size_t length = (size_t)(line->end - line->begin) - 1;
            TRY(ARRAY_RESERVE(&matcher->stripped, length + 2 * (size_t)MATCH_SLACK));
            uint8_t *copy = memcpy(matcher->stripped.items + MATCH_SLACK, line->begin, length);
            copy[length - 1] = '\n';
            shown = (struct span){copy, copy + length};
        }
        TRY(run_cascade(matcher, shown, &shown));
        if (shown.begin)
            return STATUS_OK;
    }
    *line = (struct span){NULL, NULL};
    return STATUS_OK;
}

static enum status run_stages(struct matcher *matcher, struct span text, struct span *line)
{
    return matcher->pattern->strips_cr ? run_stripped(matcher, text, line)
                                       : run_cascade(matcher, text, line);
}

/* Take in that the screen has skipped so many bytes to reach a line. */
static void judge_screen(struct matcher *matcher, size_t skipped)
{
    matcher->trial_skipped += skipped;
    if (++matcher->trial_lines < TRIAL_LINES)
        return;
    if (matcher->trial_skipped < (size_t)TRIAL_LINES * WORTHWHILE_SKIP)
        matcher->rest_left = REST_BYTES;
    matcher->trial_lines = matcher->trial_skipped = 0;
}

enum status matcher_find_line(struct matcher *matcher, struct span text, struct span *line)
{
    const struct pattern *pattern = matcher->pattern;
    if (!pattern->screen)
        return run_stages(matcher, text, line);
    while (matcher->rest_left == 0) {
        const uint8_t *place = text.begin < text.end ? finder_find(pattern->screen, text) : NULL;
        *line = (struct span){NULL, NULL};
        if (!place)
            return STATUS_OK;
        struct span candidate = line_around(text, place, pattern->options.line_end);
        judge_screen(matcher, (size_t)(candidate.begin - text.begin));
        TRY(run_stages(matcher, candidate, line));
        if (line->begin)
            return STATUS_OK;
        text.begin = candidate.end;
    }
    TRY(run_stages(matcher, text, line));
    size_t passed = (size_t)((line->begin ? line->end : text.end) - text.begin);
    matcher->rest_left -= MIN(passed, matcher->rest_left);
    return STATUS_OK;
}

enum status matcher_find_match(struct matcher *matcher, struct span line, const uint8_t *from,
                               struct span *match)
{
    line.end -= matcher->pattern->strips_cr && ends_in_cr(line);
    size_t last = matcher->pattern->stage_count - 1;
    return matcher->pattern->stages[last]->engine->find_match(matcher->states[last], line, from,
                                                              match);
}
