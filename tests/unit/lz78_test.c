/* The `lz78` index and its parts, against worked examples and brute force. */
#include "index_fixture.h"
#include "unit.h"

#include "base/memory.h"
#include "index/lz78/lz78.h"
#include "index/lz78/parse.h"
#include "index/needle_spellings.h"

static const char slides[32 + PAGE_SLACK] = "ACGCGACACACACGGTGGGT";

static const struct lz78_index *build(struct fixture *fixture, const void *text, size_t length)
{
    fixture_build(fixture, &lz78_type, text, (uint32_t)length, 100);
    return (const struct lz78_index *)fixture->index;
}

/* The phrases must be `in_text`, and sorted backwards `in_rows`; a bar follows each. */
static void check_parse(const char *text, const char *in_text, const char *in_rows)
{
    struct lz78_parse parse;
    uint32_t order[32];
    assert_ok(lz78_parse((const uint8_t *)text, (uint32_t)strlen(text), &parse));
    assert_ok(lz78_sort_reversed(&parse, order));
    for (int sorted = 0; sorted < 2; sorted++) {
        char list[64] = {0};
        for (uint32_t i = 1, at = 0; i <= parse.count; i++) {
            uint32_t phrase = sorted ? order[i] : i;
            for (uint32_t from = parse.ends[phrase - 1]; from < parse.ends[phrase]; from++)
                list[at++] = text[from];
            list[at++] = '|';
        }
        assert_string_equal(list, sorted ? in_rows : in_text);
    }
    large_free(parse.ends);
    large_free(parse.parents);
}

static void worked_examples_are_parsed(void **state)
{
    (void)state;
    check_parse("ananas", "a|n|an|as|", "a|n|an|as|");
    check_parse(slides, "A|C|G|CG|AC|ACA|CA|CGG|T|GG|GT|", "A|CA|ACA|C|AC|G|CG|GG|CGG|T|GT|");
    check_parse("aaaaa", "a|aa|", "a|aa|");
}

static enum status note_position(void *context, uint32_t position)
{
    return ARRAY_PUSH((struct u32_array *)context, position);
}

/* Compare the positions with brute force. The result has only the counts. */
static struct lz78_hits check_search(const struct fixture *fixture, const void *bytes,
                                     size_t length)
{
    const struct lz78_index *lz = (const struct lz78_index *)fixture->index;
    struct meter meter = meter_start(fixture->index->in, INDEX_NO_BUDGET);
    struct lz78_hits hits = {0};
    struct u32_array positions = {0};
    assert_ok(lz78_search(lz, bytes, (uint32_t)length, &meter, &hits));
    assert_ok(lz78_locate(lz, &hits.places, &meter, note_position, &positions));
    ARRAY_SORT(&positions, compare_u32_items);
    size_t count = 0;
    for (uint32_t at = 0; at + length <= fixture->length; at++) {
        if (memcmp(fixture->text + at, bytes, length) == 0) {
            assert_true(count < positions.count && positions.items[count] == at);
            count++;
        }
    }
    assert_int_equal(positions.count, count);
    assert_int_equal(lz78_hit_count(&hits), count);
    ARRAY_FREE(&positions);
    ARRAY_FREE(&hits.places);
    return hits;
}

static void check_kinds(const char *text, const char *pattern, uint64_t inside, uint64_t across,
                        uint64_t single)
{
    char padded[sizeof slides] = {0};
    memcpy(padded, text, strlen(text) + 1);
    struct fixture fixture;
    build(&fixture, padded, strlen(text));
    struct lz78_hits hits = check_search(&fixture, pattern, strlen(pattern));
    assert_int_equal(hits.counts[LZ78_INSIDE], inside);
    assert_int_equal(hits.counts[LZ78_ACROSS], across);
    assert_int_equal(hits.counts[LZ78_SINGLE], single);
    fixture_free(&fixture);
}

static void each_kind_of_occurrence_is_found(void **state)
{
    (void)state;
    check_kinds("ananas", "an", 1, 1, 0);
    check_kinds("ananas", "ana", 0, 1, 1);
    check_kinds("ananas", "nanas", 0, 0, 1);
    check_kinds("ananas", "sa", 0, 0, 0);
    check_kinds(slides, "AC", 2, 3, 0);
    check_kinds(slides, "GACAC", 0, 0, 1);
    check_kinds("aaaaa", "aa", 1, 1, 2);
}

static void positions_are_exact(void **state)
{
    (void)state;
    struct random random = random_seeded(1);
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        for (uint32_t length = 1; length < 50000; length = length * 6 + 1) {
            uint8_t *text = make_text(kind, length, &random);
            struct fixture fixture;
            build(&fixture, text, length);
            for (unsigned round = 0; round < 20; round++) {
                uint32_t size = 1 + random_below(&random, MIN(length, round % 2 ? LZ78_WINDOW : 8));
                uint32_t last = length - size;
                check_search(&fixture, text + (round < 4 ? last : random_below(&random, last + 1)),
                             size);
            }
            fixture_free(&fixture);
            free(text);
        }
    }
}

static void check_count(const struct fixture *fixture, const uint8_t *bytes, uint32_t length)
{
    uint64_t expected = 0;
    for (uint32_t at = 0; at + length <= fixture->length; at++)
        expected += memcmp(fixture->text + at, bytes, length) == 0;
    uint64_t count;
    assert_ok(lz78_count(fixture->index, bytes, length, &count));
    assert_int_equal(count, expected);
}

static void long_patterns_are_counted(void **state)
{
    (void)state;
    static const uint32_t sizes[] = {LZ78_WINDOW + 1, 300, 10000, 20000};
    const uint32_t length = 20000;
    uint8_t pattern[20001] = {0};
    struct random random = random_seeded(2);
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        uint8_t *text = make_text(kind, length, &random);
        struct fixture fixture;
        build(&fixture, text, length);
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            check_count(&fixture, text + length - sizes[i], sizes[i]);
            memcpy(pattern, text + random_below(&random, length - sizes[i] + 1), sizes[i]);
            check_count(&fixture, pattern, sizes[i]);
            pattern[random_below(&random, sizes[i])] ^= 3;
            check_count(&fixture, pattern, sizes[i]);
        }
        check_count(&fixture, pattern, length + 1);
        fixture_free(&fixture);
        free(text);
    }
}

static void check_tries(const struct lz78_index *lz, const struct lz78_parse *parse)
{
    uint32_t *sizes = calloc(parse->count + 1, sizeof *sizes);
    assert_non_null(sizes);
    for (uint32_t phrase = parse->count; phrase > 0; phrase--) {
        sizes[parse->parents[phrase]] += ++sizes[phrase];
        uint32_t row = packed_get(&lz->row_of_phrase, phrase);
        struct lz78_edge edge = lz78_edge_into(&lz->edges, row);
        assert_int_equal(edge.label, parse->text[parse->ends[phrase] - 1]);
        assert_int_equal(edge.parent, packed_get(&lz->row_of_phrase, parse->parents[phrase]));
        assert_int_equal(lz78_child(&lz->edges, edge.parent, edge.label), row);
        struct subtree subtree = parentheses_subtree(&lz->shape, packed_get(&lz->node_of_row, row));
        assert_int_equal(packed_get(&lz->phrase_of_node, subtree.begin), phrase);
        assert_int_equal(subtree.end - subtree.begin, sizes[phrase]);
        assert_int_equal(subtree.depth, parse->ends[phrase] - parse->ends[phrase - 1]);
    }
    assert_int_equal(parentheses_subtree(&lz->shape, 0).end, parse->count + 1);
    free(sizes);
}

static void stored_tries_match_the_parse(void **state)
{
    (void)state;
    const uint32_t length = 300000;
    struct random random = random_seeded(3);
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        uint8_t *text = make_text(kind, length, &random);
        struct fixture fixture;
        struct lz78_parse parse;
        assert_ok(lz78_parse(text, length, &parse));
        check_tries(build(&fixture, text, length), &parse);
        large_free(parse.ends);
        large_free(parse.parents);
        fixture_free(&fixture);
        free(text);
    }
}

static void variants_spell_the_best_window(void **state)
{
    (void)state;
    static const struct needle_class classes[] = {{2, {{1, "k"}, {3, "\xe2\x84\xaa"}}}};
    static const uint16_t units[] = {NEEDLE_FIRST_CLASS, NEEDLE_FIRST_CLASS, 'a', 'b'};
    struct variants variants;
    assert_ok(needle_variants(&(struct needle){units, 4, classes}, 16, 3, &variants));
    assert_int_equal(variants.ends.count, 2);
    assert_int_equal(variants.ends.items[0], 3);
    assert_int_equal(variants.ends.items[1], 8);
    assert_memory_equal(variants.bytes.items, "kab\342\204\252ab", 8);
    variants_free(&variants);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(worked_examples_are_parsed),
        cmocka_unit_test(each_kind_of_occurrence_is_found),
        cmocka_unit_test(positions_are_exact),
        cmocka_unit_test(long_patterns_are_counted),
        cmocka_unit_test(stored_tries_match_the_parse),
        cmocka_unit_test(variants_spell_the_best_window),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
