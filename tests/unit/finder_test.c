/* Every engine, at every kernel level, against brute force. */
#include "pattern/strings/finder.h"

#include "base/bytes.h"
#include "random.h"
#include "unit.h"

enum {
    MAX_NEEDLES = 2000,
    MAX_UNITS = 80,
    MAX_TEXT = 700,
    CLASS_COUNT = 7,
};

static const struct needle_class classes[CLASS_COUNT] = {
    {2, {{1, "a"}, {1, "A"}}},
    {3, {{1, "k"}, {1, "K"}, {3, "\xe2\x84\xaa"}}},
    {2, {{2, "\xd1\x80"}, {2, "\xd0\xa0"}}},
    {4, {{1, "a"}, {1, "b"}, {1, "0"}, {1, "_"}}},
    {1, {{4, "\xf0\x9f\x98\x80"}}},
    {2, {{2, "\xc2\x84"}, {3, "\xe2\x84\xaa"}}}, /* folding makes one a prefix of the other */
    {2, {{2, "\xc5\xbf"}, {3, "\xe2\x84\xaa"}}},
};

struct shape {
    unsigned max_count;
    unsigned min_length;
    unsigned max_length;
    bool with_classes;
    bool is_periodic;
};

struct trial {
    struct random random;
    unsigned alphabet;
    unsigned period; /* of the needles and the text, but for flaws; or 0 */
    size_t count;
    struct needle needles[MAX_NEEDLES];
    uint16_t units[MAX_NEEDLES][MAX_UNITS];
    uint8_t *buffer; /* the text and exactly its slack, so that a sanitizer sees any overrun */
    struct span text;
    const uint8_t *longest[MAX_TEXT];
    size_t occurring[MAX_TEXT];
    unsigned fallbacks; /* finders that have fallen back */
    unsigned skipped;   /* occurrences that finder_skip has passed over */
};

static uint8_t random_byte(struct trial *trial)
{
    return (uint8_t)('a' + random_below(&trial->random, trial->alphabet));
}

/* The first class is that of the first letter. */
static uint16_t periodic_unit(struct trial *trial, size_t at, bool with_classes)
{
    unsigned letter = random_below(&trial->random, 24) ? (unsigned)(at % trial->period)
                                                       : random_below(&trial->random, 4);
    return (uint16_t)(with_classes && letter == 0 ? NEEDLE_FIRST_CLASS : 'a' + letter);
}

static void make_needles(struct trial *trial, struct shape shape)
{
    struct random *random = &trial->random;
    trial->count = shape.max_count - random_below(random, divide_up(shape.max_count, 2));
    for (size_t i = 0; i < trial->count; i++) {
        size_t length =
            shape.min_length + random_below(random, shape.max_length - shape.min_length + 1);
        const struct needle *model = i ? &trial->needles[random_below(random, i)] : NULL;
        size_t shared = model ? random_below(random, model->length + 1) : 0;
        for (size_t at = 0; at < length; at++) {
            if (at < shared)
                trial->units[i][at] = model->units[at];
            else if (trial->period)
                trial->units[i][at] = periodic_unit(trial, at, shape.with_classes);
            else if (shape.with_classes && random_below(random, 3) == 0)
                trial->units[i][at] =
                    (uint16_t)(NEEDLE_FIRST_CLASS + random_below(random, CLASS_COUNT));
            else
                trial->units[i][at] = random_byte(trial);
        }
        trial->needles[i] = (struct needle){trial->units[i], length, classes};
    }
}

/* Write some spelling of a needle, now and then with a flaw, for as far as there is room. */
static size_t plant(struct trial *trial, uint8_t *into, size_t room)
{
    struct random *random = &trial->random;
    const struct needle *needle = &trial->needles[random_below(random, trial->count)];
    size_t size = 0;
    for (size_t i = 0; i < needle->length; i++) {
        const struct needle_class *class = unit_class(needle, needle->units[i]);
        struct spelling spelling = {1, {(uint8_t)needle->units[i]}};
        if (class)
            spelling = class->spellings[random_below(random, class->count)];
        for (size_t at = 0; at < spelling.length && size < room; at++)
            into[size++] = spelling.bytes[at];
    }
    if (size > 0 && random_below(random, 3) == 0)
        into[random_below(random, size)] ^= (uint8_t)(1U << random_below(random, 8));
    return size;
}

/* Needles run into the slack too, where they must not be found. */
static void make_text(struct trial *trial)
{
    size_t length = random_below(&trial->random, 1 + random_below(&trial->random, MAX_TEXT));
    size_t size = length + 2 * (size_t)MATCH_SLACK;
    trial->buffer = malloc(size);
    assert_non_null(trial->buffer);
    unsigned gap = 1U << random_below(&trial->random, 8);
    for (size_t at = 0, phase = 0; at < size;) {
        if (random_below(&trial->random, gap) == 0)
            at += plant(trial, trial->buffer + at, size - at);
        else
            trial->buffer[at++] =
                (uint8_t)(trial->period ? 'a' + phase++ % trial->period : random_byte(trial));
    }
    trial->text = (struct span){trial->buffer + MATCH_SLACK, trial->buffer + MATCH_SLACK + length};
}

static const uint8_t *brute_end(const struct needle *needle, const uint8_t *at, const uint8_t *end)
{
    if (!at)
        return NULL;
    for (size_t i = 0; i < needle->length && at <= end; i++) {
        const struct needle_class *class = unit_class(needle, needle->units[i]);
        size_t step = !class && *at == needle->units[i];
        for (size_t j = 0; class && j < class->count; j++)
            if (*at == class->spellings[j].bytes[0] &&
                memcmp(at, class->spellings[j].bytes, class->spellings[j].length) == 0)
                step = class->spellings[j].length;
        if (step == 0)
            return NULL;
        at += step;
    }
    return at <= end ? at : NULL;
}

static void solve(struct trial *trial)
{
    for (size_t at = 0; trial->text.begin + at <= trial->text.end; at++) {
        trial->longest[at] = NULL;
        trial->occurring[at] = 0;
        for (size_t i = 0; i < trial->count; i++) {
            const uint8_t *end =
                brute_end(&trial->needles[i], trial->text.begin + at, trial->text.end);
            if (!end)
                continue;
            trial->occurring[at]++;
            if (!trial->longest[at] || end > trial->longest[at])
                trial->longest[at] = end;
        }
    }
}

struct tally {
    const struct trial *trial;
    const uint8_t *place;
    size_t count;
};

static bool count_occurrence(void *context, size_t needle, const uint8_t *end)
{
    struct tally *tally = context;
    const struct trial *trial = tally->trial;
    assert_ptr_equal(end, brute_end(&trial->needles[needle], tally->place, trial->text.end));
    tally->count++;
    return false;
}

static void check_finder(const struct trial *trial, const struct finder *finder)
{
    struct span text = trial->text;
    const uint8_t *found = finder_find(finder, text);
    for (size_t at = 0; text.begin + at <= text.end; at++) {
        struct span rest = {text.begin + at, text.end};
        assert_ptr_equal(finder_longest_at(finder, rest), trial->longest[at]);
        if (!trial->longest[at])
            continue;
        assert_ptr_equal(found, rest.begin);
        found = finder_find(finder, (struct span){rest.begin + 1, rest.end});
        struct tally tally = {trial, rest.begin, 0};
        assert_false(finder_visit_at(finder, rest, count_occurrence, &tally));
        assert_int_equal(tally.count, trial->occurring[at]);
    }
    assert_null(found);
}

static void check_engines(const struct trial *trial)
{
    for (enum finder_engine engine = FINDER_AUTO; engine <= FINDER_WINDOWS; engine++) {
        if (engine == FINDER_PROBES && trial->count != 1)
            continue;
        for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++) {
            struct finder *finder = NULL;
            assert_ok(finder_new_with(trial->needles, trial->count, engine, level, &finder));
            assert_true(finder_cost(finder) > 0);
            check_finder(trial, finder);
            finder_free(finder);
        }
    }
}

static bool is_admitted(const void *context, const uint8_t *end)
{
    const struct trial *trial = context;
    return (end - trial->text.begin) % 7 == 0;
}

static void check_skip(struct trial *trial, const struct finder *finder)
{
    struct span text = trial->text;
    const uint8_t *place = finder_skip(finder, text, (struct end_filter){is_admitted, trial}, 1);
    assert_true(place >= text.begin && place <= text.end);
    for (const uint8_t *at = text.begin; at < place; at++) {
        for (size_t i = 0; trial->longest[at - text.begin] && i < trial->count; i++) {
            const uint8_t *end = brute_end(&trial->needles[i], at, text.end);
            assert_false(end && is_admitted(trial, end));
            trial->skipped += end != NULL;
        }
    }
}

static void check_fallback(struct trial *trial)
{
    static const size_t table_sizes[] = {0, 500, MIB};
    for (size_t i = 0; i < COUNT_OF(table_sizes); i++) {
        struct finder *finder = NULL;
        assert_ok(finder_new(trial->needles, trial->count, &finder));
        finder_hasten_fallback(finder, table_sizes[i]);
        check_finder(trial, finder);
        trial->fallbacks += finder_has_fallen_back(finder);
        check_skip(trial, finder);
        finder_free(finder);
    }
}

static void run_trials(unsigned rounds, struct shape shape)
{
    static const unsigned alphabets[] = {26, 2, 256, 4, 1};
    struct trial *trial = malloc(sizeof *trial);
    assert_non_null(trial);
    trial->random = random_seeded(shape.max_count * 100U + shape.min_length);
    trial->fallbacks = trial->skipped = 0;
    for (unsigned round = 0; round < rounds; round++) {
        trial->period = shape.is_periodic ? 1 + round % 3 : 0;
        trial->alphabet = alphabets[round % COUNT_OF(alphabets)];
        make_needles(trial, shape);
        make_text(trial);
        solve(trial);
        check_engines(trial);
        check_fallback(trial);
        free(trial->buffer);
    }
    assert_true(trial->fallbacks >= (shape.is_periodic || shape.max_count > 10 ? rounds / 2 : 0));
    assert_true(trial->skipped > 0 || !shape.is_periodic);
    free(trial);
}

static void finds_one_needle(void **state)
{
    (void)state;
    for (int with_classes = 0; with_classes <= 1; with_classes++) {
        run_trials(150, (struct shape){1, 1, 8, with_classes, false});
        run_trials(60, (struct shape){1, 8, MAX_UNITS, with_classes, false});
    }
}

static void finds_a_few_needles(void **state)
{
    (void)state;
    /* The shortest needle sets the width and the stride of the windows. */
    for (unsigned shortest = 1; shortest <= 21; shortest++) {
        run_trials(10, (struct shape){10, shortest, shortest + 4, false, false});
        run_trials(5, (struct shape){5, shortest, shortest + 4, true, false});
    }
    run_trials(20, (struct shape){60, 1, MAX_UNITS, false, false});
    run_trials(10, (struct shape){200, 4, 10, false, false});
}

static void finds_many_needles(void **state)
{
    (void)state;
    run_trials(4, (struct shape){MAX_NEEDLES, 1, 20, false, false});
    run_trials(4, (struct shape){MAX_NEEDLES, 12, 30, false, false});
    run_trials(3, (struct shape){MAX_NEEDLES / 4, 2, 12, true, false});
}

static void finds_periodic_needles(void **state)
{
    (void)state;
    for (int with_classes = 0; with_classes <= 1; with_classes++) {
        run_trials(60, (struct shape){1, 10, MAX_UNITS, with_classes, true});
        run_trials(60, (struct shape){6, 3, 40, with_classes, true});
        run_trials(20, (struct shape){40, 20, MAX_UNITS, with_classes, true});
    }
}

static void no_needles_occur_nowhere(void **state)
{
    (void)state;
    uint8_t buffer[3 * MATCH_SLACK] = {0};
    struct span text = {buffer + MATCH_SLACK, buffer + sizeof buffer - MATCH_SLACK};
    struct finder *finder = NULL;
    assert_ok(finder_new(NULL, 0, &finder));
    assert_null(finder_find(finder, text));
    assert_null(finder_longest_at(finder, text));
    finder_free(finder);
}

static void expect_found(const struct needle *needles, size_t count, struct span text,
                         const uint8_t *place)
{
    struct finder *finder = NULL;
    assert_ok(finder_new(needles, count, &finder));
    assert_ptr_equal(finder_find(finder, text), place);
    finder_free(finder);
}

/* Every second place passes the probes and then fails late. Quadratic work would take minutes. */
static void periodic_text_stays_linear(void **state)
{
    (void)state;
    const size_t length = 500000;
    const size_t size = 8 * MIB;
    uint16_t *units = calloc(length, sizeof *units);
    uint8_t *buffer = calloc(size + 2 * (size_t)MATCH_SLACK, 1);
    assert_non_null(units);
    assert_non_null(buffer);
    uint8_t *text = buffer + MATCH_SLACK;
    for (size_t i = 0; i < size; i++)
        text[i] = i % 2 ? 'e' : 'q';
    text[size - 2] = 'e';
    for (size_t i = 0; i < length; i++)
        units[i] = text[size - length + i];

    const struct needle_class either_q = {2, {{1, "q"}, {1, "Q"}}};
    struct needle needles[] = {{units, length, &either_q}, {units, length, &either_q}};
    struct span whole = {text, text + size};
    expect_found(needles, 1, whole, whole.end - length);
    expect_found(needles, 2, whole, whole.end - length);
    units[0] = NEEDLE_FIRST_CLASS;
    expect_found(needles, 1, whole, whole.end - length);
    free(buffer);
    free(units);
}

static void falls_back_only_where_verifying_is_dear(void **state)
{
    (void)state;
    enum {
        COUNT = 40,
        SIZE = 50000
    };
    uint16_t units[MAX_UNITS];
    for (size_t i = 0; i < MAX_UNITS; i++)
        units[i] = i + 1 < MAX_UNITS ? 'a' : 'b';
    struct needle needles[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        needles[i] = (struct needle){units + i, MAX_UNITS - i, NULL};
    uint8_t *buffer = calloc(SIZE + 2 * (size_t)MATCH_SLACK, 1);
    assert_non_null(buffer);
    uint8_t *bytes = buffer + MATCH_SLACK;
    struct span text = {bytes, bytes + SIZE};
    struct finder *finder = NULL;
    assert_ok(finder_new(needles, COUNT, &finder));

    for (size_t at = 0; at < SIZE; at += 1000)
        memset(bytes + at, 'a', 20);
    assert_null(finder_find(finder, text));
    assert_false(finder_has_fallen_back(finder));

    memset(bytes, 'a', SIZE - 1);
    bytes[SIZE - 1] = 'b';
    assert_ptr_equal(finder_find(finder, text), text.end - MAX_UNITS);
    assert_true(finder_has_fallen_back(finder));
    finder_free(finder);
    free(buffer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_one_needle),
        cmocka_unit_test(finds_a_few_needles),
        cmocka_unit_test(finds_many_needles),
        cmocka_unit_test(no_needles_occur_nowhere),
        cmocka_unit_test(periodic_text_stays_linear),
        cmocka_unit_test(finds_periodic_needles),
        cmocka_unit_test(falls_back_only_where_verifying_is_dear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
