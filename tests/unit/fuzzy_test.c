/* Fuzzy patterns, against the edit distance of every part of a line. */
#include "random.h"
#include "unit.h"

#include "base/bytes.h"
#include "pattern/parse/characters.h"
#include "pattern/strings/needle_at.h"

#include <locale.h>

enum {
    LONGEST = 100,
    MAX_STRINGS = 3,
    WORD_LETTERS = 7,
};

/* Those of words come first, each beside its other case. The last two share a mask. */
static const char *const letters[] = {"a", "A", "b", "B", "é", "É", "中", " ", "\xff", "§", "‧"};

struct word {
    uint8_t letters[LONGEST];
    size_t length;
};

struct trial {
    struct pattern_options options;
    struct word strings[MAX_STRINGS];
    size_t count;
    struct word line;
    uint8_t bytes[2 * MATCH_SLACK + 3 * LONGEST + 1];
    const uint8_t *places[LONGEST + 1]; /* of the line's letters */
};

static size_t spell(const struct word *word, uint8_t *to, const uint8_t **places)
{
    size_t length = 0;
    for (size_t i = 0; i <= word->length; i++) {
        if (places)
            places[i] = to + length;
        for (const char *at = i < word->length ? letters[word->letters[i]] : "\n"; *at; at++)
            to[length++] = (uint8_t)*at;
    }
    return length;
}

static bool are_alike(const struct trial *trial, uint8_t left, uint8_t right)
{
    return left == right || (trial->options.ignore_case && left < 6 && left / 2 == right / 2);
}

static bool is_edge(const struct trial *trial, size_t outside)
{
    return outside >= trial->line.length ||
           (!trial->options.whole_lines &&
            (!trial->options.whole_words || trial->line.letters[outside] >= WORD_LETTERS));
}

/* Set is_match[end] for the line's parts that start at `begin`. */
static void mark_matches(const struct trial *trial, const struct word *string, size_t begin,
                         bool *is_match)
{
    size_t column[LONGEST + 1];
    for (size_t i = 0; i <= string->length; i++)
        column[i] = i;
    for (size_t end = begin + 1; end <= trial->line.length; end++) {
        size_t diagonal = column[0]++;
        for (size_t i = 1; i <= string->length; i++) {
            size_t replaced =
                diagonal + !are_alike(trial, string->letters[i - 1], trial->line.letters[end - 1]);
            diagonal = column[i];
            column[i] = MIN(replaced, MIN(column[i], column[i - 1]) + 1);
        }
        is_match[end] |= column[string->length] <= trial->options.fuzzy &&
                         is_edge(trial, begin - 1) && is_edge(trial, end);
    }
}

static void add_random(struct random *random, struct word *word, size_t count, size_t alphabet)
{
    while (count-- > 0 && word->length < LONGEST)
        word->letters[word->length++] = (uint8_t)random_below(random, alphabet);
}

/* The line has a copy of a string, with about as many edits as are allowed. */
static void make_trial(struct random *random, struct trial *trial)
{
    *trial = (struct trial){.options = {.syntax = SYNTAX_FIXED, .line_end = '\n', .utf8 = true}};
    struct pattern_options *options = &trial->options;
    options->fuzzy = 1 + random_below(random, MAX_FUZZY);
    options->ignore_case = random_below(random, 3) == 0;
    options->whole_words = random_below(random, 5) == 0;
    options->whole_lines = random_below(random, 8) == 0;
    size_t alphabet = 2 + random_below(random, COUNT_OF(letters) - 1);
    size_t longest = random_below(random, 20) ? 14 : 80;
    trial->count = 1 + random_below(random, MAX_STRINGS);
    for (size_t i = 0; i < trial->count; i++)
        add_random(random, &trial->strings[i], options->fuzzy + 1 + random_below(random, longest),
                   alphabet);
    const struct word *model = &trial->strings[trial->count - 1];
    size_t margin = options->whole_lines ? 2 : random_below(random, 10) ? 8 : 70;
    add_random(random, &trial->line, random_below(random, margin), COUNT_OF(letters));
    for (size_t i = 0; i < model->length && trial->line.length + 2 < LONGEST; i++) {
        bool is_edited = random_below(random, model->length + 2) <= options->fuzzy;
        add_random(random, &trial->line, is_edited && random_below(random, 3), COUNT_OF(letters));
        if (!is_edited || random_below(random, 3) == 0)
            trial->line.letters[trial->line.length++] = model->letters[i];
    }
    add_random(random, &trial->line, random_below(random, margin), COUNT_OF(letters));
}

static bool satisfies(const struct query *query, struct span line)
{
    if (query->kind == QUERY_NEEDLE) {
        for (; line.begin < line.end; line.begin++)
            if (occurrence_end(&query->needle, line))
                return true;
        return false;
    }
    size_t satisfied = 0;
    for (size_t i = 0; i < query->child_count; i++)
        satisfied += satisfies(&query->children[i], line);
    return query->kind == QUERY_AND ? satisfied == query->child_count : satisfied > 0;
}

static size_t letter_at(const struct trial *trial, const uint8_t *place)
{
    size_t i = 0;
    while (trial->places[i] < place)
        i++;
    assert_ptr_equal(trial->places[i], place);
    return i;
}

/* Gives whether the line matches. */
static bool check(const struct trial *trial, const struct pattern *pattern, struct span text)
{
    static bool is_match[LONGEST + 1][LONGEST + 1];
    memset(is_match, 0, sizeof is_match);
    size_t last_begin = SIZE_MAX;
    for (size_t begin = 0; begin < trial->line.length; begin++) {
        for (size_t i = 0; i < trial->count; i++)
            mark_matches(trial, &trial->strings[i], begin, is_match[begin]);
        last_begin = memchr(is_match[begin], true, sizeof *is_match) ? begin : last_begin;
    }
    bool matches = last_begin != SIZE_MAX;
    struct matcher *matcher;
    struct span found;
    assert_ok(matcher_new(pattern, &matcher));
    assert_ok(matcher_find_line(matcher, text, &found));
    assert_ptr_equal(found.begin, matches ? text.begin : NULL);
    assert_true(!matches || satisfies(pattern_query(pattern), text));

    /* Each span is a match, and none is left after the last. */
    struct span line = {text.begin, text.end - 1};
    for (const uint8_t *from = line.begin; matches; from = found.end) {
        assert_ok(matcher_find_match(matcher, line, from, &found));
        assert_int_equal(found.begin != NULL, letter_at(trial, from) <= last_begin);
        if (!found.begin)
            break;
        assert_true(found.begin >= from);
        assert_true(is_match[letter_at(trial, found.begin)][letter_at(trial, found.end)]);
    }
    matcher_free(matcher);
    return matches;
}

static void lines_spans_and_queries_agree_with_brute_force(void **state)
{
    (void)state;
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        skip_because("needs the locale C.UTF-8");
    struct random random = random_seeded(1);
    size_t outcomes[2] = {0};
    for (size_t round = 0; round < 10000; round++) {
        struct trial trial;
        make_trial(&random, &trial);
        uint8_t list[MAX_STRINGS * (3 * LONGEST + 1)];
        size_t length = 0;
        for (size_t i = 0; i < trial.count; i++)
            length += spell(&trial.strings[i], list + length, NULL);
        struct pattern *pattern;
        assert_ok(pattern_compile(list, length, &trial.options, &pattern));
        uint8_t *text = trial.bytes + MATCH_SLACK;
        length = spell(&trial.line, text, trial.places);
        outcomes[check(&trial, pattern, (struct span){text, text + length})]++;
        pattern_free(pattern);
    }
    assert_true(outcomes[false] > 1000 && outcomes[true] > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_spans_and_queries_agree_with_brute_force),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
