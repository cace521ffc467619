/* The structures within a page, against plain arrays, with every kernel that can run here. */
#include "random.h"
#include "succinct/sparse_set.h"
#include "succinct/wavelet_tree.h"
#include "unit.h"

/* Structures start at any bit, so each is written after some padding. */
enum {
    PADDING = 5
};

static struct bit_reader load(struct bit_page *page, const struct bit_writer *out, unsigned round)
{
    assert_in_range(out->position, PADDING, BIT_PAGE_BITS);
    bit_page_load(page, out->bytes, round % 2 ? cpu_level() : CPU_PORTABLE);
    return (struct bit_reader){.page = page, .position = PADDING};
}

static void fields_and_ranks_reach_the_end_of_a_page(void **state)
{
    (void)state;
    struct bit_writer out = {0};
    struct random random = random_seeded(1);
    for (unsigned width = 0; out.position < 2 * BIT_PAGE_BITS; width = (width + 1) % 33)
        bit_write(&out, random_below(&random, (uint64_t)1 << width), width);
    for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++) {
        struct bit_page page;
        bit_page_load(&page, out.bytes, level);
        struct bit_reader in = {.page = &page};
        random = random_seeded(1);
        for (unsigned width = 0; in.position + width <= BIT_PAGE_BITS; width = (width + 1) % 33)
            assert_int_equal(bit_read(&in, width), random_below(&random, (uint64_t)1 << width));
        assert_false(in.failed);
        bit_read(&in, 32);
        assert_true(in.failed);
        for (uint32_t at = 0, ones = 0; at <= BIT_PAGE_BITS; ones += bit_page_get(&page, at++, 1))
            assert_int_equal(bit_page_rank(&page, at), ones);
    }
}

static void folded_bits_rank_and_expand(void **state)
{
    (void)state;
    struct random random = random_seeded(2);
    for (unsigned round = 0; round < 60; round++) {
        uint8_t plain[2000] = {0};
        uint32_t length = round < 20 ? round : random_below(&random, sizeof plain * 8);
        for (uint32_t at = 0, bit = 0; at < length; at++) {
            bit ^= random_below(&random, 2 + round % 5 * 20) == 0;
            plain[at / 8] |= (uint8_t)(bit << at % 8);
        }
        struct bit_writer out = {.position = PADDING};
        folded_write(&out, plain, length);
        struct bit_page page;
        struct bit_reader in = load(&page, &out, round);
        struct folded_bits bits;
        folded_open(&bits, &in, length);
        assert_int_equal(in.position, out.position);
        for (uint32_t at = 0, ones = 0; at <= length; at++) {
            assert_int_equal(folded_rank(&bits, at), ones);
            ones += (uint32_t)plain[at / 8] >> at % 8 & 1;
        }
        uint8_t expanded[sizeof plain] = {0};
        folded_expand(&bits, expanded);
        assert_memory_equal(expanded, plain, sizeof plain);
    }
}

static void sparse_sets_list_any_range(void **state)
{
    (void)state;
    struct random random = random_seeded(3);
    for (unsigned round = 0; round < 300; round++) {
        uint16_t members[2000];
        uint32_t count = 0;
        uint32_t limit = 1 + random_below(&random, round % 2 ? 600 : UINT16_MAX);
        uint32_t gap = 1 + random_below(&random, 1 << round % 12);
        for (uint32_t at = random_below(&random, gap); at < limit && count < COUNT_OF(members);
             at += 1 + random_below(&random, gap))
            members[count++] = (uint16_t)at;
        struct bit_writer out = {.position = PADDING};
        sparse_write(&out, members, count, limit);
        struct bit_page page;
        struct bit_reader in = load(&page, &out, round);
        struct sparse_set set;
        sparse_open(&set, &in, limit);
        assert_int_equal(in.position, out.position);

        uint32_t begin = random_below(&random, limit);
        uint32_t end = begin + 1 + random_below(&random, limit - begin);
        struct sparse_cursor cursor = sparse_seek(&set, begin);
        for (uint32_t i = 0; i < count; i++) {
            if (members[i] >= begin && members[i] < end) {
                assert_int_equal(cursor.rank, i);
                assert_int_equal(sparse_next(&set, &cursor, end), members[i]);
            }
        }
        assert_int_equal(sparse_next(&set, &cursor, end), end);
    }
}

static void check_tree(const struct wavelet_tree *tree, const uint16_t *symbols, uint32_t length)
{
    static uint32_t decoded[WAVELET_MAX_LENGTH];
    uint32_t bases[WAVELET_SYMBOLS] = {0};
    for (uint32_t slot = 0; slot < tree->slot_count; slot++)
        bases[slot] = (uint32_t)tree->slots[slot].symbol << 16;
    wavelet_decode(tree, bases, decoded);
    uint32_t ranks[WAVELET_SYMBOLS] = {0};
    for (uint32_t at = 0; at < length; at++) {
        uint32_t slot = wavelet_find(tree, symbols[at]);
        assert_in_range(slot, 0, tree->slot_count - 1);
        assert_int_equal(wavelet_rank(tree, slot, at), ranks[symbols[at]]);
        assert_int_equal(decoded[at], bases[slot] + ranks[symbols[at]]++);
    }
    struct wavelet_part parts[WAVELET_SYMBOLS];
    uint32_t begin = length / 3;
    uint32_t left = length - begin;
    for (uint32_t i = wavelet_split(tree, begin, length, parts); i-- > 0;) {
        assert_int_equal(parts[i].begin, wavelet_rank(tree, parts[i].slot, begin));
        assert_int_equal(parts[i].end, ranks[tree->slots[parts[i].slot].symbol]);
        left -= (uint32_t)(parts[i].end - parts[i].begin);
    }
    assert_int_equal(left, 0);
}

static void check_runs(const struct wavelet_run *runs, uint32_t run_count, unsigned round)
{
    static struct wavelet_builder builder;
    static uint16_t symbols[WAVELET_MAX_LENGTH];
    uint32_t length = 0;
    for (uint32_t i = 0; i < run_count; i++)
        for (uint32_t k = 0; k < runs[i].length; k++)
            symbols[length++] = runs[i].symbol;
    struct bit_writer out = {.position = PADDING};
    wavelet_write(&out, &builder, runs, run_count);
    struct bit_page page;
    struct bit_reader in = load(&page, &out, round);
    struct wavelet_tree tree;
    wavelet_open(&tree, &in, length);
    assert_false(in.failed);
    assert_int_equal(in.position, out.position);
    assert_int_equal(tree.slot_count, builder.slot_count);
    assert_memory_equal(tree.slots, builder.slots, tree.slot_count * sizeof *tree.slots);
    check_tree(&tree, symbols, length);
}

static void wavelet_trees_of_random_runs(void **state)
{
    (void)state;
    struct random random = random_seeded(4);
    static const uint32_t alphabets[] = {1, 2, 5, 40, WAVELET_SYMBOLS};
    for (unsigned round = 0; round < 40; round++) {
        struct wavelet_run runs[900];
        uint32_t count = round < 5 ? 1 : 1 + random_below(&random, COUNT_OF(runs));
        for (uint32_t i = 0; i < count; i++)
            runs[i] = (struct wavelet_run){(uint16_t)random_below(&random, alphabets[round % 5]),
                                           (uint16_t)(1 + random_below(&random, 4))};
        check_runs(runs, count, round);
    }
}

static void fibonacci_counts_make_a_deep_tree(void **state)
{
    (void)state;
    struct wavelet_run runs[21] = {{0, 1}, {1, 1}};
    for (size_t i = 2; i < COUNT_OF(runs); i++)
        runs[i] =
            (struct wavelet_run){(uint16_t)i, (uint16_t)(runs[i - 1].length + runs[i - 2].length)};
    check_runs(runs, COUNT_OF(runs), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_and_ranks_reach_the_end_of_a_page),
        cmocka_unit_test(folded_bits_rank_and_expand),
        cmocka_unit_test(sparse_sets_list_any_range),
        cmocka_unit_test(wavelet_trees_of_random_runs),
        cmocka_unit_test(fibonacci_counts_make_a_deep_tree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
