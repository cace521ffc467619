/* The LZ77 parse, the block tree and the `lz77` index against brute force. */
#include "base/memory.h"
#include "index/lz77/lz77.h"
#include "index_fixture.h"
#include "unit.h"

static struct parse parse_text(const uint8_t *text, uint32_t length)
{
    struct index_source source = {.text = text, .length = length};
    struct parse parse = {0};
    uint32_t *after = NULL;
    assert_ok(lz77_parse(&source, &parse, &after));
    large_free(after);
    return parse;
}

static void free_parse(struct parse *parse)
{
    large_free(parse->starts);
    large_free(parse->sources);
}

static const struct block_tree *tree_of(const struct fixture *fixture)
{
    return &((const struct lz77_index *)fixture->index)->text;
}

static uint32_t longest_copy(const uint8_t *text, uint32_t length, uint32_t at)
{
    uint32_t longest = 0;
    for (uint32_t from = 0; from < at; from++) {
        uint32_t same = 0;
        while (at + same + 1 < length && text[from + same] == text[at + same])
            same++;
        longest = MAX(longest, same);
    }
    return longest;
}

static void the_parse_is_greedy(void **state)
{
    (void)state;
    struct random random = random_seeded(1);
    for (unsigned round = 0; round < 6 * TEXT_KINDS; round++) {
        uint32_t length = 1 + random_below(&random, round < 3 * TEXT_KINDS ? 20 : 2000);
        uint8_t *text = make_text((enum text_kind)(round % TEXT_KINDS), length, &random);
        struct parse parse = parse_text(text, length);
        for (uint32_t phrase = 0; phrase < parse.count; phrase++) {
            uint32_t start = parse.starts[phrase];
            uint32_t copied = longest_copy(text, length, start);
            assert_int_equal(parse.starts[phrase + 1], start + copied + 1);
            assert_true(copied == 0 || parse.sources[phrase] < start);
            assert_memory_equal(text + parse.sources[phrase], text + start, copied);
        }
        assert_int_equal(parse.starts[parse.count], length);
        free_parse(&parse);
        free(text);
    }
}

static void check_count(struct fixture *fixture, const uint8_t *bytes, uint32_t length)
{
    uint64_t expected = 0;
    for (uint32_t at = 0; at + length <= fixture->length; at++)
        expected += memcmp(fixture->text + at, bytes, length) == 0;
    uint64_t count;
    assert_ok(lz77_type.count(fixture->index, bytes, length, &count));
    assert_int_equal(count, expected);
}

static void the_lectures_examples(void **state)
{
    (void)state;
    static const uint8_t texts[][64 + PAGE_SLACK] = {
        "abababbbbaba$",
        "ACGCGACACACACGGTGGGT$",
        "NNBOBOTWNNBOBIOOTBSHTFNEBOBOTWNEBOBOTWNEBOBIOOTBSHTFNSBOBOTW",
    };
    /* a|b|ababb|bba|ba$ */
    static const uint32_t starts[] = {0, 1, 2, 7, 10, 13};
    struct parse parse = parse_text(texts[0], 13);
    assert_int_equal(parse.count, COUNT_OF(starts) - 1);
    assert_memory_equal(parse.starts, starts, sizeof starts);
    free_parse(&parse);

    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        uint32_t length = (uint32_t)strlen((const char *)texts[i]);
        struct fixture fixture;
        fixture_build(&fixture, &lz77_type, texts[i], length, 1);
        for (uint32_t begin = 0; begin < length; begin++)
            for (uint32_t end = begin + 1; end <= length + 1; end++)
                check_count(&fixture, texts[i] + begin, end - begin);
        fixture_free(&fixture);
    }
}

static void with_each_text(uint32_t length, void (*check)(struct fixture *, struct random *))
{
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        struct random random = random_seeded((uint64_t)length * TEXT_KINDS + kind);
        uint8_t *text = make_text(kind, length, &random);
        struct fixture fixture;
        fixture_build(&fixture, &lz77_type, text, length, 100);
        check(&fixture, &random);
        fixture_free(&fixture);
        free(text);
    }
}

static void check_tree(struct fixture *fixture, struct random *random)
{
    const struct block_tree *tree = tree_of(fixture);
    uint32_t newlines = 0;
    for (uint32_t at = 0; at < fixture->length; at++) {
        assert_int_equal(block_tree_access(tree, at), fixture->text[at]);
        assert_int_equal(block_tree_rank(tree, at), newlines);
        if (fixture->text[at] == '\n' && (newlines < 200 || random_below(random, 20) == 0))
            assert_int_equal(block_tree_select(tree, newlines), at);
        newlines += fixture->text[at] == '\n';
    }
    assert_int_equal(block_tree_rank(tree, fixture->length), newlines);
    assert_ok(fixture->in.status);
    block_tree_select(tree, newlines);
    assert_int_equal(fixture->in.status, STATUS_DAMAGED);
}

static void the_tree_gives_access_rank_and_select(void **state)
{
    (void)state;
    static const uint32_t lengths[] = {1, 32, 129, 512, 2048, 30001};
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        with_each_text(lengths[i], check_tree);
}

/* Without pruning, every leaf at or next to the end of a phrase would be stored. */
static void pruning_shrinks_the_tree(void **state)
{
    (void)state;
    enum {
        LENGTH = 1 << 17
    };
    struct random random = random_seeded(2);
    uint8_t *text = make_text(TEXT_VERSIONS, LENGTH, &random);
    struct parse parse = parse_text(text, LENGTH);
    uint32_t unpruned = 0;
    for (uint32_t phrase = 0, done = 0; phrase < parse.count; phrase++) {
        uint32_t leaf = (parse.starts[phrase + 1] - 1) >> BLOCK_TREE_LEAF_SHIFT;
        uint32_t end = MIN(leaf + 2, LENGTH >> BLOCK_TREE_LEAF_SHIFT);
        unpruned += MIN(end - done, 3) << BLOCK_TREE_LEAF_SHIFT;
        done = end;
    }
    struct fixture fixture;
    fixture_build(&fixture, &lz77_type, text, LENGTH, 100);
    assert_in_range(tree_of(&fixture)->stored_length, 1, unpruned * 9 / 10);
    fixture_free(&fixture);
    free_parse(&parse);
    free(text);
}

static void check_long_patterns(struct fixture *fixture, struct random *random)
{
    static const uint32_t lengths[] = {9, 20, 32, 33, 100, 10000};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        uint8_t bytes[10000];
        memcpy(bytes, fixture->text + random_below(random, fixture->length - lengths[i]),
               lengths[i]);
        check_count(fixture, bytes, lengths[i]);
        bytes[random_below(random, lengths[i])] ^= 3;
        check_count(fixture, bytes, lengths[i]);
    }
}

static void long_patterns_are_counted(void **state)
{
    (void)state;
    with_each_text(40000, check_long_patterns);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_parse_is_greedy),
        cmocka_unit_test(the_lectures_examples),
        cmocka_unit_test(the_tree_gives_access_rank_and_select),
        cmocka_unit_test(pruning_shrinks_the_tree),
        cmocka_unit_test(long_patterns_are_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
