/* Every vector kernel, at every level that this machine has, against its portable twin or brute
 * force. What a kernel is given borders on unreadable memory, so one that strays will crash. */
#include "random.h"
#include "unit.h"

#include "base/bytes.h"
#include "base/text/bytescan.h"
#include "index/fm/descent.h"
#include "index/words/split.h"
#include "pattern/pattern.h"
#include "pattern/strings/sieve_hashed.h"
#include "pattern/strings/sieve_rare_bytes.h"
#include "pattern/strings/sieve_teddy.h"
#include "succinct/bit_vector.h"
#include "succinct/folded_bits.h"

#include <sys/mman.h>

#define ROOM (64 * KIB) /* a multiple of any size of page */

enum {
    ROOMS = 3,
    MOST_KEYS = 300,
    MOST_UNITS = 24,
};

/* Each room has a fence of its own size on both sides. */
static int map_rooms(void **state)
{
    uint8_t *mapping =
        mmap(NULL, (2 * ROOMS + 1) * ROOM, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *state = mapping;
    for (size_t room = 0; room < ROOMS; room++)
        if (mapping == MAP_FAILED ||
            mprotect(mapping + (2 * room + 1) * ROOM, ROOM, PROT_READ | PROT_WRITE) != 0)
            return -1;
    return 0;
}

static int unmap_rooms(void **state)
{
    return munmap(*state, (2 * ROOMS + 1) * ROOM);
}

/* `size` bytes at one end of a room. At the upper end, sizes in turn give every alignment. */
static void *fenced(void **state, size_t room, size_t size, bool at_end)
{
    assert_true(room < ROOMS && size <= ROOM);
    return (uint8_t *)*state + (2 * room + 1) * ROOM + (at_end ? ROOM - size : 0);
}

/* Words of any density, from empty to full. */
static uint64_t random_bits(struct random *random, unsigned round)
{
    uint64_t bits = random_below(random, 8) ? random_next(random) : 0;
    for (unsigned i = 0; i < round % 4; i++)
        bits &= random_next(random);
    return round / 4 % 2 ? ~bits : bits;
}

static void the_level_is_that_of_the_machine(void **state)
{
    (void)state;
    static const enum cpu_level levels[] = {
        PER_LEVEL(CPU_PORTABLE, CPU_NEON, CPU_AVX2, CPU_AVX512)};
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        assert_int_equal(levels[i], i);
    const char *cap = getenv("IDXGREP_KERNELS");
    if (cap && strcmp(cap, "portable") == 0)
        assert_int_equal(cpu_level(), CPU_PORTABLE);
    else
        assert_in_range(cpu_level(), CPU_ARM64, COUNT_OF(levels) - 1);
}

static void check_census(const uint8_t *bytes, size_t length, uint8_t byte)
{
    struct byte_census expected = {0};
    for (size_t i = 0; i < length; i++) {
        expected.count += bytes[i] == byte;
        expected.has_zero |= bytes[i] == 0;
        expected.has_cr_or_escape |= bytes[i] == '\r' || bytes[i] == '\33';
    }
    for (unsigned level = CPU_PORTABLE; level <= cpu_level(); level++) {
        struct byte_census census = census_kernel_for((enum cpu_level)level)(bytes, length, byte);
        assert_int_equal(census.count, expected.count);
        assert_int_equal(census.has_zero, expected.has_zero);
        assert_int_equal(census.has_cr_or_escape, expected.has_cr_or_escape);
    }
}

static void census_kernels_agree_with_brute_force(void **state)
{
    struct random random = random_seeded(2);
    for (size_t round = 0; round < 3000; round++) {
        size_t length = round % 600;
        uint8_t *bytes = fenced(state, 0, length, random_below(&random, 2));
        uint8_t byte = (uint8_t)random_next(&random);
        uint32_t rarity = 1 + random_below(&random, 20);
        for (size_t i = 0; i < length; i++)
            bytes[i] =
                random_below(&random, rarity) ? (uint8_t)(1 + random_below(&random, 255)) : byte;
        if (length > 0 && random_below(&random, 2))
            bytes[random_below(&random, length)] = 0;
        check_census(bytes, length, byte);
        check_census(bytes, length, 0);
    }
    uint8_t *room = memset(fenced(state, 0, ROOM, false), '\n', ROOM);
    check_census(room, ROOM, '\n'); /* enough to overflow any narrow counter */
    for (size_t i = 0; i < 256 * 128; i++) {
        room[i % 128] = (uint8_t)(i / 128);
        check_census(room, 128, '\n');
        room[i % 128] = '\n';
    }
}

static void check_split(const uint8_t *text, size_t length, struct word_edges *found)
{
    static struct word_edges expected;
    size_t count = split_kernel_for(CPU_PORTABLE)(text, length, &expected);
    for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++) {
        memset(found, UINT8_MAX, sizeof *found);
        assert_int_equal(split_kernel_for(level)(text, length, found), count);
        assert_memory_equal(found->starts, expected.starts, count * sizeof *found->starts);
        assert_memory_equal(found->ends, expected.ends, count * sizeof *found->ends);
    }
}

static void splitters_agree(void **state)
{
    struct random random = random_seeded(3);
    struct word_edges *found = fenced(state, 1, sizeof *found, true);
    for (unsigned round = 0; round < 600; round++) {
        size_t length = round < 500 ? round / 2 : SPLIT_WINDOW - (round - 500);
        uint8_t *text = fenced(state, 0, length + 64, round % 2);
        uint8_t byte = 0;
        for (size_t i = 0; i < length + 64; i++) {
            byte = random_below(&random, 1 + round % 5) ? byte : (uint8_t)random_next(&random);
            text[i] = byte;
        }
        check_split(text, length, found);
    }
    /* Words start in every pattern that eight bytes allow, and then at every byte. */
    uint8_t *text = fenced(state, 0, SPLIT_WINDOW + 64, true);
    for (size_t i = 0; i < SPLIT_WINDOW; i++)
        text[i] = i / 8 >> i % 8 & 1 ? FIRST_CJK_LEAD : ' ';
    check_split(text, SPLIT_WINDOW, found);
    check_split(memset(text, FIRST_CJK_LEAD, SPLIT_WINDOW), SPLIT_WINDOW, found);
}

struct sieve_trial {
    struct random random;
    uint16_t units[MOST_KEYS][MOST_UNITS];
    struct needle needles[MOST_KEYS];
    size_t count;
    struct keys keys;
    const uint8_t *from;
    const uint8_t *limit;
};

static void make_needles(struct sieve_trial *trial, size_t count, size_t shortest)
{
    static const struct needle_class either_case = {2, {{1, "a"}, {1, "A"}}};
    struct random *random = &trial->random;
    unsigned alphabet = random_below(random, 3) ? 256 : 3;
    bool with_class = random_below(random, 3) == 0;
    trial->count = count;
    for (size_t i = 0; i < count; i++) {
        size_t length = shortest + random_below(random, MOST_UNITS - shortest + 1);
        for (size_t at = 0; at < length; at++)
            trial->units[i][at] = with_class && random_below(random, 4) == 0
                                      ? NEEDLE_FIRST_CLASS
                                      : (uint8_t)(0x7f + random_below(random, alphabet));
        trial->needles[i] = (struct needle){trial->units[i], length, &either_case};
    }
    trial->keys = (struct keys){0};
    assert_ok(keys_build(&trial->keys, trial->needles, count));
}

/* A text with so many places for a needle to start, and no more slack than a finder is promised. */
static void make_text(void **state, struct sieve_trial *trial, size_t places)
{
    struct random *random = &trial->random;
    size_t size = places + trial->keys.shortest - 1 + 2 * (size_t)MATCH_SLACK;
    uint8_t *bytes = fenced(state, 0, size, random_below(random, 2));
    unsigned gap = 1U << random_below(random, 9);
    for (size_t at = 0; at < size;) {
        bytes[at++] = (uint8_t)random_next(random);
        if (random_below(random, gap))
            continue;
        const struct needle *needle = &trial->needles[random_below(random, trial->count)];
        for (size_t i = 0; i < needle->length && at < size; i++)
            bytes[at++] = needle->units[i] == NEEDLE_FIRST_CLASS ? 'A' : (uint8_t)needle->units[i];
    }
    trial->from = bytes + MATCH_SLACK;
    trial->limit = trial->from + places;
}

/* Gives the number of blocks that have candidates. */
static size_t compare_sieves(const struct sieve_trial *trial, const void *sieve,
                             sieve_kernel *portable, sieve_kernel *kernel)
{
    size_t blocks = 0;
    for (const uint8_t *from = trial->from;; blocks++) {
        struct candidates expected = portable(sieve, from, trial->limit);
        struct candidates found = kernel(sieve, from, trial->limit);
        assert_int_equal(found.mask, expected.mask);
        if (!expected.mask)
            return blocks;
        assert_ptr_equal(found.block, expected.block);
        from = expected.block + MIN(trial->limit - expected.block, SIEVE_BLOCK);
    }
}

static void rare_byte_sieves_agree(void **state)
{
    static struct sieve_trial trial;
    trial.random = random_seeded(4);
    size_t blocks[2] = {0, 0};
    for (unsigned round = 0; round < 1200; round++) {
        make_needles(&trial, 1, 1);
        make_text(state, &trial, round % 400);
        struct probes probes;
        probes_choose(&probes, trial.needles);
        for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++)
            blocks[probes.count == MANY_PROBES] +=
                compare_sieves(&trial, &probes, probes_kernel(&probes, CPU_PORTABLE),
                               probes_kernel(&probes, level));
        keys_free(&trial.keys);
    }
    assert_true(blocks[0] > 100 && blocks[1] > 100);
}

static void teddy_sieves_agree(void **state)
{
    static struct sieve_trial trial;
    trial.random = random_seeded(5);
    size_t narrow = 0;
    size_t one_bank = 0;
    size_t more_banks = 0;
    for (unsigned round = 0; round < 60; round++) {
        make_needles(&trial, 1 + random_below(&trial.random, 1U << round % 9), 1 + round % 7);
        struct teddy teddy;
        teddy_build(&teddy, &trial.keys, cpu_level());
        size_t *blocks = teddy.column_count < TEDDY_COLUMNS ? &narrow
                         : teddy.bank_count == 1            ? &one_bank
                                                            : &more_banks;
        for (size_t places = round % 20; places < 400; places += 20) {
            make_text(state, &trial, places);
            for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++)
                *blocks += compare_sieves(&trial, &teddy, teddy_kernel(&teddy, CPU_PORTABLE),
                                          teddy_kernel(&teddy, level));
        }
        keys_free(&trial.keys);
    }
    assert_true(narrow > 20 && one_bank > 20 && more_banks > 20);
}

static void hashed_sieves_agree(void **state)
{
    static struct sieve_trial trial;
    trial.random = random_seeded(6);
    size_t blocks = 0;
    unsigned strides = 0;
    for (unsigned round = 0; round < 100; round++) {
        make_needles(&trial, 1 + random_below(&trial.random, MOST_KEYS), 1 + round % 21);
        struct windows windows;
        assert_ok(windows_build(&windows, &trial.keys));
        strides |= windows.tiers[0].stride;
        for (size_t places = round % 20; places < 400; places += 20) {
            make_text(state, &trial, places);
            for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++)
                blocks += compare_sieves(&trial, &windows, windows_kernel(CPU_PORTABLE),
                                         windows_kernel(level));
        }
        windows_free(&windows);
        keys_free(&trial.keys);
    }
    assert_true(blocks > 100);
    assert_int_equal(strides, 1 | 2 | 4);
}

/* Gives the place after the child's last row. */
static size_t descend_slowly(const struct descent *descent, uint64_t *to)
{
    size_t at = descent->position;
    for (size_t i = 0; i < 64 * descent->words; i++) {
        if ((descent->bits[i / 64] ^ descent->flip) >> i % 64 & 1) {
            to[at / 64] |= (descent->rows[i / 64] >> i % 64 & 1) << at % 64;
            at++;
        }
    }
    return at;
}

static void descents_agree_with_brute_force(void **state)
{
    struct random random = random_seeded(7);
    for (unsigned round = 0; round < 3000; round++) {
        size_t words = random_below(&random, 10);
        uint64_t *rows = fenced(state, 0, 8 * words, round % 3);
        uint64_t *bits = fenced(state, 1, 8 * words, round % 3);
        for (size_t i = 0; i < words; i++) {
            rows[i] = random_bits(&random, round / 8);
            bits[i] = random_bits(&random, round);
        }
        struct descent descent = {rows, bits, words, random_below(&random, 2) ? UINT64_MAX : 0,
                                  .position = random_below(&random, 130)};
        uint64_t expected[14] = {0};
        size_t size = 8 * (descend_slowly(&descent, expected) / 64 + 2);
        uint64_t any = 0;
        for (size_t i = 0; i < COUNT_OF(expected); i++)
            any |= expected[i];
        /* What the set has already must stay. */
        uint64_t present = random_bits(&random, 3);
        expected[0] |= present;
        for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++) {
            descent.to = memset(fenced(state, 2, size, true), 0, size);
            descent.to[0] = present;
            assert_int_equal(descent_kernel_for(level)(&descent), any != 0);
            assert_memory_equal(descent.to, expected, size);
        }
    }
}

static void counts_of_ones_agree(void **state)
{
    struct random random = random_seeded(8);
    for (unsigned round = 0; round < 800; round++) {
        size_t count = round % 41;
        uint8_t *words = fenced(state, 0, 8 * count + 8 + round % 3, round % 5);
        for (size_t i = 0; i <= count; i++)
            store_u64(words + 8 * i, random_bits(&random, round));
        uint64_t last_mask = random_next(&random);
        for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++)
            assert_int_equal(ones_in_words(level, words, count, last_mask),
                             ones_in_words(CPU_PORTABLE, words, count, last_mask));
    }
}

static void pages_count_alike(void **state)
{
    struct random random = random_seeded(9);
    uint8_t *bytes = fenced(state, 0, PAGE_PAYLOAD, true);
    struct bit_page *page = fenced(state, 1, sizeof *page, true);
    for (unsigned round = 0; round < 16; round++) {
        for (size_t at = 0; at < PAGE_PAYLOAD; at += 8)
            store_u64(bytes + at, round ? random_bits(&random, round) : UINT64_MAX);
        struct bit_page expected;
        bit_page_load(&expected, bytes, CPU_PORTABLE);
        for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++) {
            bit_page_load(memset(page, 1, sizeof *page), bytes, level);
            assert_memory_equal(page->ones_before, expected.ones_before, sizeof page->ones_before);
        }
    }
}

static void check_folded(void **state, const uint8_t *plain, uint32_t length, uint32_t spare_bits)
{
    struct bit_writer trial = {0};
    folded_write(&trial, plain, length);
    uint32_t start = BIT_PAGE_BITS - trial.position - spare_bits;
    struct bit_writer out = {.position = start};
    folded_write(&out, plain, length);
    while (out.position < BIT_PAGE_BITS)
        bit_write(&out, 1, 1);
    size_t size = divide_up(length, 8);
    struct bit_page *page = fenced(state, 0, sizeof *page, true);
    for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++) {
        bit_page_load(page, out.bytes, level);
        struct bit_reader in = {.page = page, .position = start};
        struct folded_bits bits;
        folded_open(&bits, &in, length);
        assert_false(in.failed);
        uint8_t *expanded = memset(fenced(state, 1, size, true), 1, size);
        folded_expand(&bits, expanded);
        assert_memory_equal(expanded, plain, size);
        uint32_t ones = 0;
        for (size_t i = 0; i < size; i++)
            ones += (uint32_t)__builtin_popcount(plain[i]);
        assert_int_equal(folded_rank(&bits, length), ones);
    }
}

static void folded_bits_expand_up_to_the_end_of_a_page(void **state)
{
    struct random random = random_seeded(10);
    for (unsigned round = 0; round < 1500; round++) {
        uint8_t plain[200];
        uint32_t length = random_below(&random, 8 * sizeof plain);
        for (size_t i = 0; i < sizeof plain; i++)
            plain[i] = random_below(&random, 8) < round % 9
                           ? (uint8_t)random_next(&random)
                           : (uint8_t)(UINT8_MAX * random_below(&random, 2));
        plain[length / 8] &= (uint8_t)((1U << length % 8) - 1);
        check_folded(state, plain, length, round % 2 ? round / 2 % 9 : random_below(&random, 200));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_level_is_that_of_the_machine),
        cmocka_unit_test(census_kernels_agree_with_brute_force),
        cmocka_unit_test(splitters_agree),
        cmocka_unit_test(rare_byte_sieves_agree),
        cmocka_unit_test(teddy_sieves_agree),
        cmocka_unit_test(hashed_sieves_agree),
        cmocka_unit_test(descents_agree_with_brute_force),
        cmocka_unit_test(counts_of_ones_agree),
        cmocka_unit_test(pages_count_alike),
        cmocka_unit_test(folded_bits_expand_up_to_the_end_of_a_page),
    };
    return cmocka_run_group_tests(tests, map_rooms, unmap_rooms);
}
