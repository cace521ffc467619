/* Every index type against brute force. */
#include "index_fixture.h"
#include "unit.h"

enum {
    MAX_UNITS = 100
};

static const struct needle_class classes[] = {
    {3, {{1, "k"}, {1, "K"}, {3, "\xe2\x84\xaa"}}},
    {2, {{1, "l"}, {1, "L"}}},
    {2, {{2, "\xc3\xa9"}, {2, "\xc3\x89"}}},
    {2, {{1, "a"}, {1, "b"}}},
    {4, {{1, "A"}, {1, "C"}, {1, "G"}, {1, "T"}}},
    {3, {{1, " "}, {1, "_"}, {1, "0"}}},
    {2, {{1, "="}, {1, "-"}}},
    {2, {{3, "\xe4\xb8\xad"}, {2, "\xc3\xa9"}}},
};

/* The bytes that a unit matches at `at`, or 0. */
static uint32_t match_unit(const struct fixture *fixture, uint16_t unit, uint32_t at)
{
    if (unit < NEEDLE_FIRST_CLASS)
        return at < fixture->length && fixture->text[at] == unit;
    const struct needle_class *class = &classes[unit - NEEDLE_FIRST_CLASS];
    for (size_t i = 0; i < class->count; i++) {
        const struct spelling *spelling = &class->spellings[i];
        if (spelling->length <= fixture->length - at && fixture->text[at] == spelling->bytes[0] &&
            memcmp(fixture->text + at, spelling->bytes, spelling->length) == 0)
            return spelling->length;
    }
    return 0;
}

static bool matches_at(const struct fixture *fixture, const struct needle *needle, uint32_t at)
{
    for (size_t i = 0; i < needle->length; i++) {
        uint32_t length = match_unit(fixture, needle->units[i], at);
        if (length == 0)
            return false;
        at += length;
    }
    return true;
}

/* A piece of the text, at times with classes in it and at times with one byte changed. */
static struct needle pick_needle(const struct fixture *fixture, struct random *random,
                                 uint16_t *units)
{
    uint32_t wanted = 1 + random_below(random, random_below(random, 4) ? 8 : MAX_UNITS);
    bool with_classes = random_below(random, 3) == 0;
    uint32_t at = random_below(random, fixture->length);
    size_t length = 0;
    for (; length < wanted && at < fixture->length && fixture->text[at] != '\n'; length++) {
        units[length] = fixture->text[at];
        for (uint16_t i = 0; with_classes && i < COUNT_OF(classes); i++)
            if (match_unit(fixture, NEEDLE_FIRST_CLASS + i, at) && random_below(random, 4))
                units[length] = NEEDLE_FIRST_CLASS + i;
        at += match_unit(fixture, units[length], at);
    }
    if (length == 0)
        units[length++] = 'a';
    if (random_below(random, 5) == 0)
        units[random_below(random, length)] = (uint16_t)('\n' + 1 + random_below(random, 245));
    return (struct needle){units, length, classes};
}

/* The caller frees set->words. */
static enum status find_and_mark(struct fixture *fixture, const struct needle *needle,
                                 uint64_t budget, uint64_t *count, struct chunk_set *set)
{
    struct finding finding = {0};
    set->words = calloc(chunk_set_words(fixture->chunk_count), sizeof *set->words);
    assert_non_null(set->words);
    enum status status = fixture->type->find(fixture->index, needle, budget, &finding);
    if (status == STATUS_OK)
        status = fixture->type->mark(fixture->index, &finding, budget, set);
    *count = finding.count;
    ARRAY_FREE(&finding.places);
    return status;
}

static void check_needle(struct fixture *fixture, const struct needle *needle)
{
    uint64_t places;
    struct chunk_set set;
    assert_ok(find_and_mark(fixture, needle, INDEX_NO_BUDGET, &places, &set));
    uint64_t occurrences = 0;
    uint64_t false_chunks = 0;
    const uint32_t *starts = fixture->chunk_starts.items;
    for (uint32_t chunk = 0; chunk < fixture->chunk_count; chunk++) {
        uint32_t here = 0;
        for (uint32_t at = starts[chunk]; at < starts[chunk + 1]; at++)
            here += matches_at(fixture, needle, at);
        assert_true(here == 0 || chunk_set_has(&set, chunk));
        false_chunks += here == 0 && chunk_set_has(&set, chunk);
        occurrences += fixture->type->finds_chunks ? here > 0 : here;
    }
    /* Only a near miss may add a chunk that has no occurrence. */
    assert_true(places >= occurrences + false_chunks);
    free(set.words);
}

static void check_count(struct fixture *fixture, struct random *random)
{
    uint8_t bytes[12];
    uint32_t from = random_below(random, fixture->length);
    uint32_t length = 1 + random_below(random, sizeof bytes);
    /* A piece that wraps around the end of the text must not count there. */
    for (uint32_t i = 0; i < length; i++)
        bytes[i] = fixture->text[(from + i) % fixture->length];
    if (random_below(random, 4) == 0)
        bytes[random_below(random, length)] = fixture->text[random_below(random, fixture->length)];
    uint64_t expected = 0;
    for (uint32_t at = 0; at + length <= fixture->length; at++)
        expected += fixture->text[at] == bytes[0] && memcmp(fixture->text + at, bytes, length) == 0;
    uint64_t count;
    assert_ok(fixture->type->count(fixture->index, bytes, length, &count));
    assert_int_equal(count, expected);
}

static void check_extract(struct fixture *fixture, uint32_t begin, uint32_t end)
{
    uint8_t *bytes = malloc(end - begin);
    assert_non_null(bytes);
    assert_ok(fixture->type->extract(fixture->index, begin, end, bytes));
    assert_memory_equal(bytes, fixture->text + begin, end - begin);
    free(bytes);
}

static void check_extracts(struct fixture *fixture, struct random *random)
{
    uint32_t length = fixture->length;
    uint32_t begin = random_below(random, length);
    check_extract(fixture, 0, length);
    check_extract(fixture, begin, begin + 1 + random_below(random, length - begin));
    check_extract(fixture, begin, begin + 1);
    check_extract(fixture, length - 1 - MIN(length - 1, 20), length);
}

static void check_text(enum text_kind kind, uint32_t length, uint32_t chunk_size, unsigned rounds)
{
    struct random random = random_seeded((uint64_t)length * TEXT_KINDS + kind);
    uint8_t *text = make_text(kind, length, &random);
    for (const struct index_type *const *type = index_types; *type; type++) {
        struct fixture fixture;
        fixture_build(&fixture, *type, text, length, chunk_size);
        for (unsigned round = 0; round < rounds; round++) {
            uint16_t units[MAX_UNITS];
            struct needle needle = pick_needle(&fixture, &random, units);
            check_needle(&fixture, &needle);
            if (is_self_index(*type))
                check_count(&fixture, &random);
        }
        if (is_self_index(*type))
            check_extracts(&fixture, &random);
        fixture_free(&fixture);
    }
    free(text);
}

static void tiny_texts(void **state)
{
    (void)state;
    static const uint32_t lengths[] = {1, 2, 3, 31, 32, 33, 64, 65, 300, 2048, 4097};
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++)
        for (size_t i = 0; i < COUNT_OF(lengths); i++)
            check_text(kind, lengths[i], 1, 8);
}

static void texts_of_many_pages(void **state)
{
    (void)state;
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++)
        check_text(kind, 70000, 100, 20);
}

/* Its needles are cut at every kind of boundary, in lines longer than the splitter's window too. */
static void words_of_every_shape(void **state)
{
    (void)state;
    struct random random = random_seeded(7);
    for (uint32_t length = 3000; length < 100000; length *= 3) {
        uint8_t *text = make_text(TEXT_ODD_WORDS, length, &random);
        struct fixture fixture;
        fixture_build(&fixture, index_type_named("words"), text, length, 1);
        for (unsigned round = 0; round < 700; round++) {
            uint16_t units[MAX_UNITS];
            struct needle needle = pick_needle(&fixture, &random, units);
            check_needle(&fixture, &needle);
        }
        fixture_free(&fixture);
        free(text);
    }
}

static void huge_chunks(void **state)
{
    (void)state;
    check_text(TEXT_WORDS, 100000, 40000, 10);
}

static void large_texts(void **state)
{
    (void)state;
    check_text(TEXT_ALL_BYTES, 400000, 500, 12);
    check_text(TEXT_WORDS, 1200000, CHUNK_TARGET, 4);
}

static void with_each_type(enum text_kind kind, uint32_t length,
                           void (*check)(struct fixture *, struct random *))
{
    struct random random = random_seeded(length);
    uint8_t *text = make_text(kind, length, &random);
    for (const struct index_type *const *type = index_types; *type; type++) {
        struct fixture fixture;
        fixture_build(&fixture, *type, text, length, 100);
        check(&fixture, &random);
        fixture_free(&fixture);
    }
    free(text);
}

static void check_rare_needles(struct fixture *fixture, struct random *random)
{
    for (unsigned round = 0; round < 50; round++) {
        uint16_t units[14];
        const uint8_t *from = fixture->text + random_below(random, fixture->length - 14);
        for (size_t i = 0; i < COUNT_OF(units); i++)
            units[i] = from[i] == '\n' ? 'A' : from[i];
        uint64_t places;
        struct chunk_set set;
        struct needle needle = {units, COUNT_OF(units), NULL};
        assert_ok(find_and_mark(fixture, &needle, INDEX_NO_BUDGET, &places, &set));
        uint32_t marked = 0;
        for (uint32_t chunk = 0; chunk < fixture->chunk_count; chunk++)
            marked += chunk_set_has(&set, chunk);
        assert_in_range(marked, 0, fixture->chunk_count / 20);
        free(set.words);
    }
}

static void rare_needles_mark_few_chunks(void **state)
{
    (void)state;
    with_each_type(TEXT_DNA_LINES, 100000, check_rare_needles);
}

static void check_budget(struct fixture *fixture, struct random *random)
{
    (void)random;
    uint64_t places;
    struct chunk_set set;
    struct needle needle = {(const uint16_t[]){'A', 'C'}, 2, NULL};
    assert_int_equal(find_and_mark(fixture, &needle, 1000, &places, &set), STATUS_TOO_COSTLY);
    free(set.words);
    check_needle(fixture, &needle);
}

static void a_small_budget_is_refused(void **state)
{
    (void)state;
    with_each_type(TEXT_DNA_LINES, 50000, check_budget);
}

static void check_same_bytes(struct fixture *fixture, struct random *random)
{
    /* The copy differs in the slack after the text. */
    uint8_t *text = make_text(TEXT_ALL_BYTES, fixture->length, random);
    memcpy(text, fixture->text, fixture->length);
    struct fixture again;
    fixture_build(&again, fixture->type, text, fixture->length, 100);
    assert_int_equal(again.payload_end, fixture->payload_end);
    for (uint64_t at = 0; at < again.payload_end; at++)
        assert_int_equal(*page_view(&again.in, at, 1), *page_view(&fixture->in, at, 1));
    fixture_free(&again);
    free(text);
}

static void builds_are_repeatable(void **state)
{
    (void)state;
    with_each_type(TEXT_WORDS, 30001, check_same_bytes);
}

static void assert_ok_or_damaged(enum status status)
{
    assert_true(status == STATUS_OK || status == STATUS_DAMAGED);
}

/* A shape that takes the search through most of the vocabulary. */
static enum status find_wide_shape(struct index *index)
{
    struct byte_set letters = {0};
    for (unsigned letter = 'a'; letter <= 'z'; letter++)
        byte_set_add(&letters, (uint8_t)letter);
    struct shape_run runs[] = {{letters, 1, 1}, {letters, 0, SHAPE_UNBOUNDED}, {letters, 2, 2}};
    struct word_shape shape = {HIGH_BYTES, COUNT_OF(runs), runs};
    struct meter meter = meter_start(index->in, INDEX_NO_BUDGET);
    struct finding finding = {0};
    enum status status = index->type->find_shape(index, &shape, &meter, &finding);
    assert_true(finding.count <= index->chunks.count);
    ARRAY_FREE(&finding.places);
    return status;
}

/* Whether the index opened, so that its queries met the damage. */
static bool query_damaged(struct fixture *fixture, struct random *random, uint8_t *room)
{
    enum status status = fixture_reopen(fixture);
    assert_ok_or_damaged(status);
    if (status != STATUS_OK)
        return false;
    uint16_t units[MAX_UNITS];
    struct needle needle = pick_needle(fixture, random, units);
    uint64_t count;
    struct chunk_set set;
    assert_ok_or_damaged(find_and_mark(fixture, &needle, INDEX_NO_BUDGET, &count, &set));
    if (fixture->chunk_count % 64)
        assert_int_equal(set.words[fixture->chunk_count / 64] >> fixture->chunk_count % 64, 0);
    free(set.words);
    if (fixture->type->find_shape)
        assert_ok_or_damaged(find_wide_shape(fixture->index));
    if (!is_self_index(fixture->type))
        return true;
    assert_ok_or_damaged(fixture->type->count(fixture->index, fixture->text, 5, &count));
    uint32_t begin = random_below(random, 4) ? fixture->length - 9 : 0;
    assert_ok_or_damaged(fixture->type->extract(fixture->index, begin, fixture->length, room));
    return true;
}

static void check_scrambled(struct fixture *fixture, struct random *random)
{
    uint8_t *room = malloc(fixture->length);
    assert_non_null(room);
    unsigned queried = 0;
    for (unsigned round = 0; round < 600; round++) {
        uint64_t offsets[6];
        uint8_t bits = (uint8_t)(1 + random_below(random, 255));
        size_t count = 1 + random_below(random, COUNT_OF(offsets));
        for (size_t i = 0; i < count; i++) {
            uint64_t at = random_below(random, fixture->payload_end);
            /* Headers tend to lie at the start of a page. */
            if (random_below(random, 2))
                at -= at % PAGE_PAYLOAD - at % PAGE_PAYLOAD % 24;
            offsets[i] = MAX(at, fixture->payload_start);
            fixture_flip(fixture, offsets[i], bits);
        }
        queried += query_damaged(fixture, random, room);
        for (size_t i = 0; i < count; i++)
            fixture_flip(fixture, offsets[i], bits);
    }
    assert_in_range(queried, 100, 600);
    free(room);
}

static void scrambled_pages_do_no_harm(void **state)
{
    (void)state;
    with_each_type(TEXT_WORDS, 20000, check_scrambled);
    with_each_type(TEXT_ALL_BYTES, 6000, check_scrambled);
}

static void types_are_found_by_name_and_id(void **state)
{
    (void)state;
    for (const struct index_type *const *type = index_types; *type; type++) {
        assert_ptr_equal(index_type_named((*type)->name), *type);
        assert_ptr_equal(index_type_with_id((*type)->id), *type);
    }
    assert_null(index_type_named("auto"));
    assert_null(index_type_with_id(0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiny_texts),
        cmocka_unit_test(texts_of_many_pages),
        cmocka_unit_test(words_of_every_shape),
        cmocka_unit_test(huge_chunks),
        cmocka_unit_test(large_texts),
        cmocka_unit_test(rare_needles_mark_few_chunks),
        cmocka_unit_test(a_small_budget_is_refused),
        cmocka_unit_test(builds_are_repeatable),
        cmocka_unit_test(scrambled_pages_do_no_harm),
        cmocka_unit_test(types_are_found_by_name_and_id),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
