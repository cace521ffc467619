/* grep's rule for an empty match under -w, for a regular expression in a UTF-8 locale.
 *
 * There grep takes the longest match at each place and retries with shorter ones, but never with
 * the empty one. So an empty match counts only where no longer one starts. */
#include "pattern/engine.h"

struct empty_word {
    struct program program;
    const struct program *words;
    struct syntax bare_syntax; /* shares the nodes, and leaves out the assertions of -w */
    struct program *bare;
    bool matches_empty[2][2]; /* away from words: by whether it is at the line's start, and end */
};

struct state {
    struct runner runner;
    struct runner *words;
    struct runner *bare;
};

/* Recursive: MAX_TREE_DEPTH bounds it. */
static bool matches_empty(const struct syntax *syntax, uint32_t number, bool at_start, bool at_end)
{
    const struct node *node = &syntax->nodes.items[number];
    if (node->kind == NODE_CHARACTER || node->kind == NODE_SET)
        return false;
    if (node->kind == NODE_ASSERTION)
        return node->value == AT_LINE_START ? at_start
               : node->value == AT_LINE_END ? at_end
                                            : node->value >= NOT_AT_WORD_EDGE;
    if (node->kind == NODE_REPEAT && node->least == 0)
        return true;
    bool needs_all = node->kind != NODE_CHOICE;
    for (uint32_t child = node->child; child != NO_NODE; child = syntax->nodes.items[child].next)
        if (matches_empty(syntax, child, at_start, at_end) != needs_all)
            return !needs_all;
    return needs_all;
}

bool empty_word_matters(const struct syntax *syntax)
{
    const struct pattern_options *options = &syntax->options;
    return options->utf8 && options->whole_words && !options->whole_lines &&
           !syntax->has_backrefs && matches_empty(syntax, syntax->root, true, true);
}

static enum status find_match(void *opaque, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct state *state = opaque;
    return state->words->program->engine->find_match(state->words, line, from, match);
}

static enum status has_empty_word(struct state *state, struct span body, bool *found)
{
    const struct empty_word *rule = (const struct empty_word *)state->runner.program;
    struct span longer; /* the next non-empty match, word or not */
    TRY(rule->bare->engine->find_match(state->bare, body, body.begin, &longer));
    bool after_word = false;
    for (const uint8_t *at = body.begin;;) {
        struct character next = {0, 0};
        if (at < body.end)
            next = first_character((struct span){at, body.end}, true);
        bool before_word = is_word_character(next.value, true);
        *found =
            !after_word && !before_word && rule->matches_empty[at == body.begin][at == body.end];
        if (*found && longer.begin && longer.begin < at)
            TRY(rule->bare->engine->find_match(state->bare, body, at, &longer));
        *found &= longer.begin != at;
        if (*found || at == body.end)
            return STATUS_OK;
        after_word = before_word;
        at += next.length;
    }
}

static enum status find_line(void *state, struct span text, struct span *line)
{
    struct span body = {text.begin, text.end - 1};
    struct span word;
    TRY(find_match(state, body, body.begin, &word));
    bool found = word.begin;
    if (!found)
        TRY(has_empty_word(state, body, &found));
    *line = found ? text : (struct span){NULL, NULL};
    return STATUS_OK;
}

static enum status runner_init(void *opaque)
{
    struct state *state = opaque;
    const struct empty_word *rule = (const struct empty_word *)state->runner.program;
    TRY(runner_new(rule->words, &state->words));
    return runner_new(rule->bare, &state->bare);
}

static void runner_finish(void *opaque)
{
    struct state *state = opaque;
    runner_free(state->words);
    runner_free(state->bare);
}

static void program_finish(void *program)
{
    program_free(((struct empty_word *)program)->bare);
}

static const struct engine empty_word_engine = {
    .program_size = sizeof(struct empty_word),
    .runner_size = sizeof(struct state),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
};

enum status empty_word_compile(const struct syntax *syntax, const struct program *words,
                               struct program **program)
{
    TRY(program_new(&empty_word_engine, program));
    struct empty_word *rule = (struct empty_word *)*program;
    *rule = (struct empty_word){
        .program = {&empty_word_engine, words->cost}, .words = words, .bare_syntax = *syntax};
    const struct node *nodes = syntax->nodes.items;
    rule->bare_syntax.root = nodes[nodes[syntax->root].child].next;
    for (size_t place = 0; place < 4; place++)
        rule->matches_empty[place / 2][place % 2] =
            matches_empty(syntax, syntax->root, place / 2, place % 2);
    return automaton_compile(&rule->bare_syntax, &rule->bare);
}
