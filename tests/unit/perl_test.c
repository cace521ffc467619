/* The engine for -P, and the literals that are taken from its patterns. */
#include "random.h"
#include "unit.h"

#include "base/bytes.h"
#include "pattern/engine.h"
#include "pattern/literals/literals.h"
#include "pattern/strings/needle_at.h"

#include <locale.h>
#include <stdio.h>

#define PICK(random, list) ((list)[random_below((random), COUNT_OF(list))])

struct compiled {
    struct program *program;
    struct runner *runner;
    struct syntax syntax;
    struct literals literals;
};

static struct pattern_options options_for(bool utf8, bool ignore_case)
{
    if (!setlocale(LC_CTYPE, utf8 ? "C.UTF-8" : "C"))
        skip_because("needs the locale C.UTF-8");
    return (struct pattern_options){
        .syntax = SYNTAX_PERL, .line_end = '\n', .utf8 = utf8, .ignore_case = ignore_case};
}

/* Gives whether the pattern is valid. */
static bool compile(const char *pattern, struct pattern_options options, struct compiled *compiled)
{
    *compiled = (struct compiled){.syntax.options = options};
    const uint8_t *bytes = (const uint8_t *)pattern;
    struct span text = {bytes, bytes + strlen(pattern)};
    assert_ok(parse_perl(&compiled->syntax, text));
    enum status status = perl_compile(text, &compiled->syntax, &compiled->program);
    if (status == STATUS_BAD_PATTERN) {
        program_free(compiled->program);
        syntax_free(&compiled->syntax);
        return false;
    }
    assert_ok(status);
    assert_ok(runner_new(compiled->program, &compiled->runner));
    assert_ok(literals_derive(&compiled->literals, &compiled->syntax));
    return true;
}

static void discard(struct compiled *compiled)
{
    runner_free(compiled->runner);
    program_free(compiled->program);
    literals_free(&compiled->literals);
    syntax_free(&compiled->syntax);
}

static struct span find_line(const struct compiled *compiled, struct span text)
{
    struct span line;
    assert_ok(compiled->program->engine->find_line(compiled->runner, text, &line));
    return line;
}

static bool satisfies(const struct query *query, struct span line)
{
    if (query->kind == QUERY_ANY)
        return true;
    if (query->kind == QUERY_NEEDLE) {
        while (line.begin < line.end && !occurrence_end(&query->needle, line))
            line.begin++;
        return line.begin < line.end;
    }
    for (size_t i = 0; i < query->child_count; i++)
        if (satisfies(&query->children[i], line) == (query->kind == QUERY_OR))
            return query->kind == QUERY_OR;
    return query->kind == QUERY_AND;
}

static void append(struct byte_array *bytes, const char *text)
{
    assert_ok(bytes_append(bytes, text, strlen(text)));
}

/* The text within an array that has slack at both ends. */
static struct span padded(const struct byte_array *bytes)
{
    return (struct span){bytes->items + MATCH_SLACK, bytes->items + bytes->count - MATCH_SLACK};
}

static void add_slack(struct byte_array *bytes)
{
    assert_ok(bytes_append(bytes, (uint8_t[MATCH_SLACK]){0}, MATCH_SLACK));
}

// clang-format off
static const char *const letters[] = {
    "a", "a", "a", "b", "b", "A", "B", "k", "s", "1", "2", " ", "-", "]", "{", "}", ",", "é", "É",
    "\u212a", "\u017f",
};
static const char *const oddities[] = {
    ".", "^", "$", "|", "|", "\\b", "\\B", "\\K", "\\A", "\\z", "\\Z", "\\G", "\\d", "\\D", "\\w",
    "\\W", "\\s", "\\S", "\\h", "\\H", "\\v", "\\V", "\\N", "\\R", "\\X", "\\pL", "\\P{Lu}", "\\n",
    "\\1", "\\g1", "\\g{-1}", "\\141", "\\12", "\\061", "\\x61", "\\x{e9}", "\\o{142}", "\\x6",
    "\\cJ", "\\-", "\\Q", "\\E", "\\Qa|\\E", "\\Q\\E", "(?#a)", "(?i)", "(?-i)", "(?^)", "(?x)",
    "(?s)", "(?-m)", "(*ACCEPT)", "(*COMMIT)", "(*F)", "[ab]", "[^a]", "[^a\\n]", "[]a]",
    "[a-k]", "[a-]", "[\\d-]", "[^\\s]", "[^\\S]", "[\\Qa]\\E]", "[[:alpha:]]", "[[:space:]]",
    "[[:^alpha:]]", "[[:<:]]", "[\\x00-a]", "[é\\]]", "[", "#",
};
static const char *const repeats[] = {
    "*", "+", "?", "*?", "+?", "??", "++", "?+", "{2}", "{0}", "{1,2}", "{2,}", "{,2}", "{ 1}",
};
static const char *const openings[] = {
    "(", "(", "(?:", "(?i:", "(?-i:", "(?>", "(?|", "(?=", "(?!", "(?<=", "(?<!", "(?<n>", "(?(1)",
};
// clang-format on

static void add_pattern(struct random *random, unsigned depth, struct byte_array *pattern)
{
    for (unsigned left = 1 + random_below(random, 4); left > 0; left--) {
        unsigned choice = random_below(random, depth ? 10 : 8);
        if (choice < 8) {
            append(pattern, choice < 5 ? PICK(random, letters) : PICK(random, oddities));
        } else {
            append(pattern, PICK(random, openings));
            add_pattern(random, depth - 1, pattern);
            append(pattern, ")");
        }
        if (random_below(random, 4) == 0)
            append(pattern, PICK(random, repeats));
    }
}

static struct byte_array random_text(struct random *random)
{
    struct byte_array text = {0};
    add_slack(&text);
    for (unsigned line = 0; line < 300; line++) {
        for (unsigned left = random_below(random, 9); left > 0; left--)
            append(&text, random_below(random, 300) ? PICK(random, letters) : "\xff");
        append(&text, "\n");
    }
    add_slack(&text);
    return text;
}

/* `single` is the same pattern in a form that the parser gives up on, so that it is run by line. */
static void check_lines(const char *pattern, const struct compiled *compiled,
                        const struct compiled *single, struct span text)
{
    for (struct span line;; text.begin = line.end) {
        line = find_line(single, text);
        if (find_line(compiled, text).begin != line.begin)
            fail_msg("%s finds other lines in a block", pattern);
        if (!line.begin)
            return;
        if (!satisfies(&compiled->literals.query, line))
            fail_msg("%s drops %.*s", pattern, (int)(line.end - line.begin), line.begin);
    }
}

static void shortcuts_lose_no_line(void **state)
{
    (void)state;
    static const char unparsed[] = "(?-x)";
    struct random random = random_seeded(1);
    struct byte_array text = random_text(&random);
    struct byte_array pattern = {0};
    unsigned compared = 0;
    for (unsigned round = 0; round < 6000; round++) {
        pattern.count = 0;
        append(&pattern, unparsed);
        add_pattern(&random, 2, &pattern);
        assert_ok(ARRAY_PUSH(&pattern, 0));
        struct pattern_options options = options_for(round % 2, round % 3 == 0);
        options.whole_words = round % 11 == 0;
        options.whole_lines = round % 13 == 0;
        const char *source = (const char *)pattern.items + strlen(unparsed);
        struct compiled compiled;
        struct compiled single;
        if (!compile(source, options, &compiled))
            continue;
        if (compile((const char *)pattern.items, options, &single)) {
            check_lines(source, &compiled, &single, padded(&text));
            compared++;
            discard(&single);
        }
        discard(&compiled);
    }
    assert_in_range(compared, 2000, 6000);
    ARRAY_FREE(&pattern);
    ARRAY_FREE(&text);
}

static void caseless_letters_keep_all_partners(void **state)
{
    (void)state;
    struct pattern_options options = options_for(true, true);
    struct byte_array text = {0};
    add_slack(&text);
    for (uint32_t character = ' '; character < 0xd800; character++) {
        struct spelling spelling = spell_character(character, true);
        assert_ok(bytes_append(&text, spelling.bytes, spelling.length));
        append(&text, "\n");
        /* Ideographs and syllables have no case. */
        character = character == 0x2fff ? 0xa5ff : character == 0xabff ? 0xd7ff : character;
    }
    add_slack(&text);
    for (unsigned character = 'A'; character < 0x600; character++) {
        char pattern[16];
        snprintf(pattern, sizeof pattern, "\\x{%x}", character);
        struct compiled compiled;
        assert_true(compile(pattern, options, &compiled));
        check_lines(pattern, &compiled, &compiled, padded(&text));
        discard(&compiled);
    }
    ARRAY_FREE(&text);
}

static void typical_patterns_give_literals(void **state)
{
    (void)state;
    static const char *const patterns[] = {
        "foo\\d+bar",    "(?i)pm_resume",  "\\bfoo\\b",   "(?:foo|bar)",     "x.*?foo",
        "(?:foo)++",     "\\Qf.o\\E",      "\\x41\\x42C", "[fg]o[a-c]",      "(?<!x)foo(?!y)",
        "(?<=key=)\\S+", "^\\s*key\\K\\w", "(?i)привет",  "(?<n>foo)\\k<n>", "[^\\]]+foo{2,}",
    };
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        struct compiled compiled;
        assert_true(compile(patterns[i], options_for(true, false), &compiled));
        if (compiled.literals.frequency > 0.01)
            fail_msg("%s gives no useful literal", patterns[i]);
        discard(&compiled);
    }
}

static void deep_nesting_is_unknown(void **state)
{
    (void)state;
    static uint8_t pattern[100 * MAX_NESTING];
    memset(pattern, '(', sizeof pattern);
    struct syntax syntax = {.options = options_for(false, false)};
    assert_ok(parse_perl(&syntax, (struct span){pattern, pattern + sizeof pattern}));
    assert_int_equal(syntax.nodes.items[syntax.root].kind, NODE_UNKNOWN);
    syntax_free(&syntax);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shortcuts_lose_no_line),
        cmocka_unit_test(caseless_letters_keep_all_partners),
        cmocka_unit_test(typical_patterns_give_literals),
        cmocka_unit_test(deep_nesting_is_unknown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
