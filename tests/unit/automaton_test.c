/* The automaton, and the literals derived from a tree, against a brute-force reading of the tree.
 */
#include "base/bytes.h"
#include "pattern/engine.h"
#include "pattern/literals/literals.h"
#include "pattern/strings/needle_at.h"

#include "random.h"
#include "unit.h"

#include <locale.h>

enum {
    MAX_LINE_CHARACTERS = 60,
    LINES = 24,
};

/* Sets of places between the characters of a line are the bits of a word. */
struct oracle {
    const struct syntax *syntax;
    size_t length;
    uint32_t characters[MAX_LINE_CHARACTERS];
    const uint8_t *places[MAX_LINE_CHARACTERS + 1];
};

static struct oracle read_line(const struct syntax *syntax, struct span line)
{
    struct oracle oracle = {.syntax = syntax, .places = {line.begin}};
    while (line.begin < line.end) {
        assert_true(oracle.length < MAX_LINE_CHARACTERS);
        struct character character = first_character(line, syntax->options.utf8);
        oracle.characters[oracle.length++] = character.value;
        oracle.places[oracle.length] = line.begin += character.length;
    }
    return oracle;
}

static uint64_t all_places(const struct oracle *oracle)
{
    return ((uint64_t)2 << oracle->length) - 1;
}

static bool holds_at(const struct oracle *oracle, enum assertion assertion, size_t at)
{
    bool utf8 = oracle->syntax->options.utf8;
    bool before = at > 0 && is_word_character(oracle->characters[at - 1], utf8);
    bool after = at < oracle->length && is_word_character(oracle->characters[at], utf8);
    if (assertion != NOT_AFTER_WORD && assertion != NOT_BEFORE_WORD) {
        before |= at > 0 && is_stray_letter(oracle->characters[at - 1]);
        after |= at < oracle->length && is_stray_letter(oracle->characters[at]);
    }
    const bool verdicts[] = {
        [AT_LINE_START] = at == 0,          [AT_LINE_END] = at == oracle->length,
        [AT_WORD_START] = !before && after, [AT_WORD_END] = before && !after,
        [AT_WORD_EDGE] = before != after,   [NOT_AT_WORD_EDGE] = before == after,
        [NOT_AFTER_WORD] = !before,         [NOT_BEFORE_WORD] = !after,
    };
    return verdicts[assertion];
}

static uint64_t leaf_ends(const struct oracle *oracle, const struct node *node, uint64_t starts)
{
    const struct syntax *syntax = oracle->syntax;
    uint64_t ends = 0;
    for (; starts; starts &= starts - 1) {
        size_t at = (size_t)__builtin_ctzll(starts);
        if (node->kind == NODE_ASSERTION)
            ends |= (uint64_t)holds_at(oracle, node->value, at) << at;
        else if (at < oracle->length &&
                 (node->kind == NODE_SET ? charset_has(&syntax->sets.items[node->value],
                                                       oracle->characters[at], syntax->options.utf8)
                                         : node->value == oracle->characters[at]))
            ends |= (uint64_t)2 << at;
    }
    return ends;
}

/* Where a subtree can end, if it may start at any of `starts`. */
static uint64_t ends_of(const struct oracle *oracle, uint32_t number, uint64_t starts)
{
    const struct node *tree = oracle->syntax->nodes.items;
    const struct node *node = &tree[number];
    uint64_t ends = 0;
    switch (node->kind) {
    case NODE_GROUP:
    case NODE_SEQUENCE:
        for (uint32_t child = node->child; child != NO_NODE; child = tree[child].next)
            starts = ends_of(oracle, child, starts);
        return starts;
    case NODE_CHOICE:
        for (uint32_t child = node->child; child != NO_NODE; child = tree[child].next)
            ends |= ends_of(oracle, child, starts);
        return ends;
    case NODE_REPEAT:
        for (unsigned i = 0; i < node->least; i++)
            starts = ends_of(oracle, node->child, starts);
        for (unsigned i = node->least; i < node->most && starts; i++) {
            ends |= starts;
            starts = ends_of(oracle, node->child, starts) & ~ends;
        }
        return ends | starts;
    case NODE_BACKREF:
    case NODE_UNKNOWN: return (starts | -starts) & all_places(oracle);
    default: return leaf_ends(oracle, node, starts);
    }
}

static bool oracle_accepts(const struct oracle *oracle)
{
    return ends_of(oracle, oracle->syntax->root, all_places(oracle)) != 0;
}

static struct span oracle_match(const struct oracle *oracle, const uint8_t *from)
{
    for (size_t at = 0; at < oracle->length; at++) {
        if (oracle->places[at] < from)
            continue;
        uint64_t ends = ends_of(oracle, oracle->syntax->root, (uint64_t)1 << at);
        if (ends >> at > 1)
            return (struct span){oracle->places[at], oracle->places[bit_width(ends) - 1]};
    }
    return (struct span){NULL, NULL};
}

static void append(struct byte_array *text, const char *string)
{
    assert_ok(bytes_append(text, string, strlen(string)));
}

#define PICK(random, choices) ((choices)[random_below(random, COUNT_OF(choices))])

/* The long s and the Kelvin sign are relatives of ASCII letters; the last two are stray bytes. */
static const char *random_letter(struct random *random)
{
    static const char *const common[] = {"a", "a", "b", "b", "s", " "};
    static const char *const rare[] = {"A", "S",  "k", "_",      "-",          "1",    "é",   "É",
                                       "ſ", "語", "…", "\u212a", "\U00010400", "\xc3", "\xa9"};
    return random_below(random, 4) ? PICK(random, common) : PICK(random, rare);
}

static void write_choice(struct random *random, unsigned depth, struct byte_array *pattern);

static void write_piece(struct random *random, unsigned depth, struct byte_array *pattern)
{
    static const char *const sets[] = {".",   "[ab]", "[^a]", "[a-s]",       "\\w",
                                       "\\W", "\\s",  "[sé]", "[[:upper:]]", "[^[:alpha:]_]"};
    static const char *const anchors[] = {"^", "$", "\\<", "\\>", "\\b", "\\B"};
    static const char *const repeats[] = {"*",    "+",   "?",     "{2}",   "{0,3}",
                                          "{2,}", "{0}", "{1,2}", "{3,6}", "{4}"};
    unsigned kind = random_below(random, 16);
    if (kind == 0) {
        append(pattern, PICK(random, anchors));
        return;
    }
    if (kind <= 3 && depth > 0) {
        append(pattern, "(");
        write_choice(random, depth - 1, pattern);
        append(pattern, random_below(random, 16) ? ")" : ")\\1");
    } else {
        append(pattern, kind <= 6 ? PICK(random, sets) : random_letter(random));
    }
    if (random_below(random, 4) == 0)
        append(pattern, PICK(random, repeats));
}

static void write_choice(struct random *random, unsigned depth, struct byte_array *pattern)
{
    for (bool more = true; more;) {
        for (unsigned left = random_below(random, 24) ? 1 + random_below(random, 4) : 0; left--;)
            write_piece(random, depth, pattern);
        if ((more = random_below(random, 4) == 0))
            append(pattern, "|");
    }
}

struct sample {
    struct byte_array pattern;
    struct syntax syntax;
    struct byte_array text;
    struct span lines[LINES]; /* without their ends */
};

static void write_random_pattern(struct random *random, struct sample *sample)
{
    struct pattern_options options = {
        .syntax = SYNTAX_EXTENDED,
        .line_end = random_below(random, 6) ? '\n' : 0,
        .utf8 = random_below(random, 3) && setlocale(LC_CTYPE, "C.UTF-8"),
        .ignore_case = random_below(random, 4) == 0,
        .whole_words = random_below(random, 6) == 0,
        .whole_lines = random_below(random, 10) == 0,
    };
    if (!options.utf8)
        setlocale(LC_CTYPE, "C");
    do {
        syntax_free(&sample->syntax);
        sample->syntax = (struct syntax){.options = options};
        sample->pattern.count = 0;
        do {
            write_choice(random, 2, &sample->pattern);
            append(&sample->pattern, "\n");
        } while (random_below(random, 5) == 0);
    } while (parse_posix(&sample->syntax, sample->pattern.items, sample->pattern.count));
    for (size_t i = 0; i < sample->syntax.nodes.count; i++)
        if (sample->syntax.nodes.items[i].kind == NODE_BACKREF && random_below(random, 2))
            sample->syntax.nodes.items[i].kind = NODE_UNKNOWN;
}

static struct sample random_sample(struct random *random)
{
    struct sample sample = {0};
    write_random_pattern(random, &sample);
    uint8_t line_end = sample.syntax.options.line_end;
    size_t offsets[LINES + 1] = {0};
    for (size_t i = 0; i < LINES; i++) {
        for (unsigned left = random_below(random, i % 2 ? 16 : 5); left--;)
            append(&sample.text,
                   line_end == 0 && random_below(random, 8) == 0 ? "\n" : random_letter(random));
        assert_ok(bytes_append(&sample.text, &line_end, 1));
        offsets[i + 1] = sample.text.count;
    }
    for (size_t i = 0; i < LINES; i++)
        sample.lines[i] =
            (struct span){sample.text.items + offsets[i], sample.text.items + offsets[i + 1] - 1};
    return sample;
}

static void sample_free(struct sample *sample)
{
    ARRAY_FREE(&sample->pattern);
    ARRAY_FREE(&sample->text);
    syntax_free(&sample->syntax);
}

static void expect(bool is_right, const struct sample *sample, struct span line)
{
    const struct pattern_options *options = &sample->syntax.options;
    if (!is_right)
        fail_msg("utf8 %d, -i %d, -w %d, -x %d, -z %d, line '%.*s', patterns:\n%.*s", options->utf8,
                 options->ignore_case, options->whole_words, options->whole_lines,
                 options->line_end == 0, (int)(line.end - line.begin), line.begin,
                 (int)sample->pattern.count, sample->pattern.items);
}

struct machine {
    struct program *program;
    struct runner *runner;
};

#define USUAL_BUDGET SIZE_MAX

static struct machine machine_new(const struct syntax *syntax, size_t budget)
{
    struct machine machine;
    assert_ok(automaton_compile(syntax, &machine.program));
    if (budget != USUAL_BUDGET)
        automaton_set_budget(machine.program, budget);
    assert_ok(runner_new(machine.program, &machine.runner));
    return machine;
}

static void machine_free(struct machine machine)
{
    runner_free(machine.runner);
    program_free(machine.program);
}

static struct span next_line(struct machine machine, const uint8_t *begin, const uint8_t *end)
{
    struct span line;
    assert_ok(machine.program->engine->find_line(machine.runner, (struct span){begin, end}, &line));
    return line;
}

static struct span next_match(struct machine machine, struct span line, const uint8_t *from)
{
    struct span match;
    assert_ok(machine.program->engine->find_match(machine.runner, line, from, &match));
    return match;
}

static const size_t budgets[] = {USUAL_BUDGET, USUAL_BUDGET, 0, 400, 2000};

static void add_bit_turns(struct bit_turns *sum, struct machine machine)
{
    struct bit_turns turns = automaton_bit_turns(machine.runner);
    sum->lines += turns.lines;
    sum->starts += turns.starts;
    sum->ends += turns.ends;
}

/* A block of the sample's lines in which matches are rare enough for the lanes to come into use. */
static void check_block(struct random *random, const struct sample *sample, struct machine machine,
                        const bool accepted[static LINES])
{
    enum {
        DRAWS = 800
    };
    struct byte_array block = {0};
    size_t matches[DRAWS];
    size_t match_count = 0;
    for (size_t draw = 0; draw < DRAWS; draw++) {
        size_t i = random_below(random, LINES);
        if (accepted[i] && random_below(random, 32))
            continue;
        if (accepted[i])
            matches[match_count++] = block.count;
        struct span line = sample->lines[i];
        assert_ok(bytes_append(&block, line.begin, (size_t)(line.end - line.begin) + 1));
    }
    const uint8_t *at = block.items;
    for (size_t i = 0; i < match_count; i++) {
        struct span line = next_line(machine, at, block.items + block.count);
        assert_ptr_equal(line.begin, block.items + matches[i]);
        at = line.end;
    }
    assert_null(next_line(machine, at, block.items + block.count).begin);
    ARRAY_FREE(&block);
}

static void check_lines(const struct sample *sample, struct machine machine,
                        bool accepted[static LINES])
{
    for (size_t i = 0; i < LINES; i++) {
        struct span line = sample->lines[i];
        struct oracle oracle = read_line(&sample->syntax, line);
        accepted[i] = oracle_accepts(&oracle);
        struct span found = next_line(machine, line.begin, line.end + 1);
        expect(accepted[i] ? found.begin == line.begin && found.end == line.end + 1 : !found.begin,
               sample, line);
    }
}

static void finds_the_lines_that_brute_force_does(void **unused)
{
    (void)unused;
    struct random random = random_seeded(1);
    struct bit_turns turns = {0};
    for (unsigned round = 0; round < 2500; round++) {
        struct sample sample = random_sample(&random);
        struct machine machine = machine_new(&sample.syntax, PICK(&random, budgets));
        bool accepted[LINES];
        check_lines(&sample, machine, accepted);
        if (round % 4 == 0)
            check_block(&random, &sample, machine, accepted);
        add_bit_turns(&turns, machine);
        machine_free(machine);
        sample_free(&sample);
    }
    assert_true(turns.lines > 500);
}

static void check_spans(const struct sample *sample, struct machine machine)
{
    for (size_t i = 0; i < LINES; i++) {
        struct span line = sample->lines[i];
        struct oracle oracle = read_line(&sample->syntax, line);
        for (const uint8_t *from = line.begin; from;) {
            struct span wanted = oracle_match(&oracle, from);
            struct span match = next_match(machine, line, from);
            expect(match.begin == wanted.begin && match.end == wanted.end, sample, line);
            from = match.end;
        }
    }
}

static void finds_leftmost_longest_spans(void **unused)
{
    (void)unused;
    struct random random = random_seeded(2);
    struct bit_turns turns = {0};
    for (unsigned round = 0; round < 2000; round++) {
        struct sample sample = random_sample(&random);
        struct machine machine = machine_new(&sample.syntax, PICK(&random, budgets));
        check_spans(&sample, machine);
        add_bit_turns(&turns, machine);
        machine_free(machine);
        sample_free(&sample);
    }
    assert_true(turns.starts > 300 && turns.ends > 300);
}

/* Patterns that count characters, with up to some hundreds of positions, and long lines. */
static struct sample counting_sample(struct random *random)
{
    static const char *const starts[] = {"a", "[ab]*a", "^.*b", "\\<a", "^a?", "é"};
    static const char *const bodies[] = {"[ab]",        ".",          "(a|b)",
                                         "(a|bb|ba|é)", "(\\w\\B|b)", "[ab]?"};
    static const char *const counts[] = {"{7}", "{13}", "{22}", "{31}", "{20,70}"};
    static const char *const ends[] = {"$", "a$", "b\\>", " ", "aab", "é"};
    static const char *const letters[] = {"a", "b", "a", "b", "a", "b", "é", " "};
    struct sample sample = {.syntax.options = {.syntax = SYNTAX_EXTENDED,
                                               .line_end = '\n',
                                               .utf8 = setlocale(LC_CTYPE, "C.UTF-8") != NULL}};
    for (unsigned left = 1 + random_below(random, 3); left--;) {
        append(&sample.pattern, PICK(random, starts));
        append(&sample.pattern, PICK(random, bodies));
        append(&sample.pattern, PICK(random, counts));
        append(&sample.pattern, PICK(random, ends));
        append(&sample.pattern, "\n");
    }
    assert_ok(parse_posix(&sample.syntax, sample.pattern.items, sample.pattern.count));
    assert_ok(ARRAY_RESERVE(&sample.text, (size_t)LINES * (MAX_LINE_CHARACTERS + 1)));
    for (size_t i = 0; i < LINES; i++) {
        size_t begin = sample.text.count;
        while (sample.text.count - begin < MAX_LINE_CHARACTERS - 1 - i)
            append(&sample.text, random_below(random, 4) ? letters[random_below(random, 2)]
                                                         : PICK(random, letters));
        sample.lines[i] =
            (struct span){sample.text.items + begin, sample.text.items + sample.text.count};
        append(&sample.text, "\n");
    }
    return sample;
}

static void bits_take_over_and_hand_back_in_mid_line(void **unused)
{
    (void)unused;
    struct random random = random_seeded(4);
    const uint64_t rounds = 120;
    struct bit_turns turns = {0};
    for (unsigned round = 0; round < rounds; round++) {
        struct sample sample = counting_sample(&random);
        struct machine machine =
            machine_new(&sample.syntax, random_below(&random, 3) * (size_t)300);
        bool accepted[LINES];
        check_lines(&sample, machine, accepted);
        check_block(&random, &sample, machine, accepted);
        check_spans(&sample, machine);
        add_bit_turns(&turns, machine);
        machine_free(machine);
        sample_free(&sample);
    }
    /* More turns than DFAs means that some turns ended. */
    assert_true(turns.lines > 2 * rounds && turns.starts > rounds && turns.ends > rounds / 2);
}

/* Whether the usual budget leads to a turn of bits, on a line of random letters with no match. */
static bool falls_back(const char *pattern)
{
    struct random random = random_seeded(5);
    struct byte_array text = {0};
    while (text.count < 200 * KIB)
        append(&text, random_below(&random, 2) ? "a" : "b");
    append(&text, "\n");
    struct syntax syntax = {.options = {.syntax = SYNTAX_EXTENDED, .line_end = '\n'}};
    assert_ok(parse_posix(&syntax, (const uint8_t *)pattern, strlen(pattern)));
    struct machine machine = machine_new(&syntax, USUAL_BUDGET);
    assert_null(next_line(machine, text.items, text.items + text.count).begin);
    bool fell_back = automaton_bit_turns(machine.runner).lines > 0;
    machine_free(machine);
    syntax_free(&syntax);
    ARRAY_FREE(&text);
    return fell_back;
}

static void bits_take_over_only_from_states_that_do_not_pay(void **unused)
{
    (void)unused;
    setlocale(LC_CTYPE, "C");
    assert_true(falls_back("a[ab]{20}c\n"));
    assert_false(falls_back("a[ab]{8}c\n"));
    assert_false(falls_back("a[ab]{20}c{20000}\n")); /* too many positions */
}

static bool holds_needle(struct span line, const struct needle *needle)
{
    for (; line.begin < line.end; line.begin++)
        if (occurrence_end(needle, line))
            return true;
    return false;
}

static bool satisfies(struct span line, const struct query *query)
{
    if (query->kind == QUERY_ANY)
        return true;
    if (query->kind == QUERY_NEEDLE)
        return holds_needle(line, &query->needle);
    size_t satisfied = 0;
    for (size_t i = 0; i < query->child_count; i++)
        satisfied += satisfies(line, &query->children[i]);
    return query->kind == QUERY_AND ? satisfied == query->child_count : satisfied > 0;
}

static bool passes_prefilter(struct span line, const struct literals *literals)
{
    bool passes = literals->query.kind == QUERY_ANY;
    for (size_t i = 0; i < literals->prefilter.count && !passes; i++)
        passes = holds_needle(line, &literals->prefilter.items[i]);
    return passes;
}

static void every_matching_line_holds_the_literals(void **unused)
{
    (void)unused;
    const unsigned rounds = 6000;
    unsigned with_query = 0;
    unsigned lines_tried = 0;
    struct random random = random_seeded(3);
    for (unsigned round = 0; round < rounds; round++) {
        struct sample sample = random_sample(&random);
        struct literals literals = {0};
        assert_ok(literals_derive(&literals, &sample.syntax));
        with_query += literals.query.kind != QUERY_ANY;
        for (size_t i = 0; i < LINES && literals.query.kind != QUERY_ANY; i++) {
            struct span line = sample.lines[i];
            struct oracle oracle = read_line(&sample.syntax, line);
            if (!oracle_accepts(&oracle))
                continue;
            lines_tried++;
            expect(satisfies(line, &literals.query), &sample, line);
            expect(passes_prefilter(line, &literals), &sample, line);
        }
        literals_free(&literals);
        sample_free(&sample);
    }
    assert_in_range(with_query, rounds / 2, rounds);
    assert_in_range(lines_tried, rounds, rounds * LINES);
}

/* Count the matches of a list of EREs in one line, and see that the line is found if it has any. */
static size_t count_matches(struct byte_array list, struct byte_array text, bool utf8)
{
    struct syntax syntax = {.options = {.syntax = SYNTAX_EXTENDED, .line_end = '\n', .utf8 = utf8}};
    assert_ok(parse_posix(&syntax, list.items, list.count));
    struct machine machine = machine_new(&syntax, USUAL_BUDGET);
    struct span line = {text.items, text.items + text.count - 1};
    size_t count = 0;
    for (const uint8_t *from = line.begin; (from = next_match(machine, line, from).end);)
        count++;
    assert_int_equal(next_line(machine, line.begin, line.end + 1).begin != NULL, count > 0);
    machine_free(machine);
    syntax_free(&syntax);
    return count;
}

static void hard_patterns_end_promptly_on_long_lines(void **unused)
{
    (void)unused;
    static const struct {
        const char *pattern;
        const char *unit;
        size_t times;
        const char *ending;
        size_t matches;
    } cases[] = {
        {"(a*)*b\n", "a", MIB, "\n", 0},
        {"(a|aa)+$\n", "a", MIB, "\n", 1},
        {"a|a.*b\n", "a", 300000, "\n", 300000},
        {"a|a[^x]*b\n", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaax", 100, "ab\n", 4001},
        {"\\<ab\\>\n", "ab ", 300000, "\n", 300000},
        {"a{32767}\n", "a", 32766, "\n", 0},
        {"a{32767}\n", "a", 70000, "\n", 2},
        {"(a{100}){100}\n", "a", 39999, "\n", 3},
        {".{1000}x\n", "a", 999, "x\n", 0},
        {".{1000}x\n", "ax", 1002, "\n", 2},
        {"[^x]{0,5000}y\n", "a", 100000, "y\n", 1},
        {"(a|b)*a(a|b){20}c\n", "abb", 1000, "c\n", 1},
        {"(a|b)*a(a|b){20}c\n", "abb", 1000, "bc\n", 0},
    };
    setlocale(LC_CTYPE, "C");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct byte_array list = {0};
        struct byte_array text = {0};
        append(&list, cases[i].pattern);
        for (size_t n = 0; n < cases[i].times; n++)
            append(&text, cases[i].unit);
        append(&text, cases[i].ending);
        assert_int_equal(count_matches(list, text, false), cases[i].matches);
        ARRAY_FREE(&list);
        ARRAY_FREE(&text);
    }
}

static void tells_apart_more_characters_than_a_row_has_columns(void **unused)
{
    (void)unused;
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        skip_because("needs the locale C.UTF-8");
    struct byte_array list = {0};
    struct byte_array text = {0};
    for (uint32_t i = 0; i < 3000; i++) {
        struct spelling spelling = spell_character(0x4e00 + i % 1000, true);
        assert_ok(bytes_append(&text, spelling.bytes, spelling.length));
        append(&text, i % 3 ? "x" : "y");
        if (i < 1000 && i % 2 == 0) {
            assert_ok(bytes_append(&list, spelling.bytes, spelling.length));
            append(&list, "y+\n");
        }
    }
    append(&text, "\n");
    assert_int_equal(count_matches(list, text, true), 500);
    ARRAY_FREE(&list);
    ARRAY_FREE(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_lines_that_brute_force_does),
        cmocka_unit_test(finds_leftmost_longest_spans),
        cmocka_unit_test(bits_take_over_and_hand_back_in_mid_line),
        cmocka_unit_test(bits_take_over_only_from_states_that_do_not_pay),
        cmocka_unit_test(every_matching_line_holds_the_literals),
        cmocka_unit_test(hard_patterns_end_promptly_on_long_lines),
        cmocka_unit_test(tells_apart_more_characters_than_a_row_has_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
