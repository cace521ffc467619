/* The parts of the `words` index, and the choice of it. index_test holds the whole to brute force.
 */
#include "index_fixture.h"
#include "unit.h"

#include "base/memory.h"
#include "index/auto_type.h"
#include "index/words/chunk_list.h"
#include "index/words/collection.h"
#include "index/words/split.h"

#include <stdio.h>

static size_t split_slowly(const uint8_t *text, size_t length, struct word_edges *edges)
{
    size_t count = 0;
    for (size_t start = 0, end = 1; start < length; start = end++) {
        enum byte_kind kind = kind_of_byte(text[start]);
        enum byte_kind inner = kind == BYTE_CJK_LEAD ? BYTE_LETTER : kind;
        while (end < length && kind_of_byte(text[end]) == inner)
            end++;
        if (inner == BYTE_LETTER ||
            (inner == BYTE_PUNCTUATION && end - start >= LEAST_PUNCTUATION)) {
            edges->starts[count] = (uint16_t)start;
            edges->ends[count++] = (uint16_t)end;
        }
    }
    return count;
}

static void check_split(const uint8_t *text, size_t length)
{
    static struct word_edges expected;
    static struct word_edges found;
    size_t count = split_slowly(text, length, &expected);
    for (enum cpu_level level = CPU_PORTABLE; level <= cpu_level(); level++) {
        assert_int_equal(split_kernel_for(level)(text, length, &found), count);
        assert_memory_equal(found.starts, expected.starts, count * sizeof *found.starts);
        assert_memory_equal(found.ends, expected.ends, count * sizeof *found.ends);
    }
}

static void every_kernel_splits_alike(void **state)
{
    (void)state;
    struct random random = random_seeded(1);
    for (unsigned round = 0; round < 600; round++) {
        uint32_t length = round < 200 ? round + 1 : SPLIT_WINDOW - random_below(&random, 130);
        uint8_t *text = make_text((enum text_kind)(round % TEXT_KINDS), length, &random);
        check_split(text, length);
        memset(text, FIRST_CJK_LEAD, length);
        check_split(text, length);
        free(text);
    }
}

static void check_list(const uint32_t *chunks, size_t count, uint32_t chunk_count)
{
    size_t words = chunk_set_words(chunk_count);
    uint8_t *bytes = calloc(chunk_list_room(count), 1);
    struct chunk_union sum = {{malloc(words * 8)}, {calloc(words, 8)}, 0, chunk_count};
    assert_true(bytes && sum.allowed.words && sum.found.words);
    memset(sum.allowed.words, 0x55, words * 8);
    size_t size = chunk_list_encode(chunks, count, chunk_count, bytes);
    for (unsigned again = 0; again < 2; again++) {
        assert_true(chunk_list_unite(bytes, size, &sum));
        uint32_t even = 0;
        for (size_t i = 0; i < count; i++) {
            assert_int_equal(chunk_set_has(&sum.found, chunks[i]), chunks[i] % 2 == 0);
            even += chunks[i] % 2 == 0;
        }
        assert_int_equal(sum.count, even);
    }
    free(bytes);
    free(sum.allowed.words);
    free(sum.found.words);
}

static void chunk_lists_come_back(void **state)
{
    (void)state;
    struct random random = random_seeded(2);
    for (unsigned round = 0; round < 2000; round++) {
        uint32_t chunk_count = 1 + random_below(&random, (uint64_t)1 << round % 20);
        uint32_t chunks[300];
        size_t count = 0;
        for (uint32_t at = random_below(&random, chunk_count);
             at < chunk_count && count < COUNT_OF(chunks);
             at += 1 + random_below(&random, (uint64_t)1 << random_below(&random, 1 + round % 17)))
            chunks[count++] = at;
        check_list(chunks, count, chunk_count);
    }
    check_list((const uint32_t[]){0, CHUNK_LIST_MAX_CHUNKS - 2}, 2, CHUNK_LIST_MAX_CHUNKS);
    uint32_t crowd[40] = {[39] = CHUNK_LIST_MAX_CHUNKS - 2};
    for (uint32_t i = 0; i < 39; i++)
        crowd[i] = i;
    check_list(crowd, COUNT_OF(crowd), CHUNK_LIST_MAX_CHUNKS);
}

static enum status collect(struct collection *all, const uint8_t *text, uint32_t length,
                           uint64_t seed, uint64_t memory)
{
    enum status status = collection_start(all, length, seed);
    for (uint32_t at = 0; at < length && status == STATUS_OK; at += 1000)
        status = collection_add(all, text, at, MIN(at + 1000, length), memory);
    return status;
}

static void words_that_collide_stay_apart(void **state)
{
    (void)state;
    struct random random = random_seeded(3);
    uint32_t length = 60000;
    uint8_t *text = make_text(TEXT_ODD_WORDS, length, &random);
    struct collection spread;
    struct collection colliding;
    assert_ok(collect(&spread, text, length, hash_secret(), UINT64_MAX));
    assert_ok(collect(&colliding, text, length, 0, UINT64_MAX));
    assert_true(word_set_count(&spread.words) > 1000);
    assert_int_equal(colliding.words.vocabulary.count, spread.words.vocabulary.count);
    assert_memory_equal(colliding.words.vocabulary.items, spread.words.vocabulary.items,
                        spread.words.vocabulary.count);
    assert_int_equal(colliding.entries.count, spread.entries.count);
    assert_int_equal(colliding.postings.count, spread.postings.count);
    assert_memory_equal(colliding.postings.items, spread.postings.items,
                        spread.postings.count * sizeof *spread.postings.items);
    collection_free(&spread);
    collection_free(&colliding);
    free(text);
}

static void collecting_stops_at_its_memory(void **state)
{
    (void)state;
    struct random random = random_seeded(4);
    uint32_t length = 400000;
    uint8_t *text = make_text(TEXT_ALL_BYTES, length, &random);
    struct collection all;
    assert_int_equal(collect(&all, text, length, 1, MIB), STATUS_GAVE_UP);
    assert_in_range(all.entries.count, 1, MIB / 32);
    collection_free(&all);
    memset(text, 'a', length);
    assert_ok(collect(&all, text, length, 1, MIB));
    collection_free(&all);
    free(text);
}

static uint64_t candidates_for(struct fixture *fixture, const char *string)
{
    uint16_t units[100];
    size_t length = strlen(string);
    for (size_t i = 0; i < length; i++)
        units[i] = (uint8_t)string[i];
    struct finding finding = {0};
    assert_ok(fixture->type->find(fixture->index, &(struct needle){units, length, NULL},
                                  INDEX_NO_BUDGET, &finding));
    ARRAY_FREE(&finding.places);
    return finding.count;
}

static void every_kind_of_term_narrows(void **state)
{
    (void)state;
    static const char usual[] = "the lock is held = yes; \xe4\xb8\xad\xe6\x96\x87\xe5\xad\x97\n";
    static const char unusual[] =
        "lock=held zymotic x >>= 1 \xe5\xad\x97\xe4\xb8\xad "
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ9876543210zyxwvutsrq\n";
    static uint8_t text[200 * sizeof usual + sizeof unusual + PAGE_SLACK];
    char *end = (char *)text;
    for (unsigned line = 0; line < 200; line++)
        end = stpcpy(end, line == 77 ? unusual : usual);
    struct fixture fixture;
    fixture_build(&fixture, index_type_named("words"), text, (uint32_t)(end - (char *)text), 1);
    static const char *const once[] = {
        "zymotic",
        " zymo",
        "ymot",
        "motic ",
        "k=held",
        ">>=",
        "\xe5\xad\x97\xe4\xb8\xad",
        " 0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ9876543210zyxwvutsrq",
        "STUVWXYZ9876543210zyxw"};
    for (size_t i = 0; i < COUNT_OF(once); i++)
        assert_int_equal(candidates_for(&fixture, once[i]), 1);
    static const char *const absent[] = {"zymotik", " ymotic", " heldx", "e=held", " zymo "};
    for (size_t i = 0; i < COUNT_OF(absent); i++)
        assert_in_range(candidates_for(&fixture, absent[i]), 0, i == COUNT_OF(absent) - 1);
    assert_int_equal(candidates_for(&fixture, " = "), 200);
    fixture_free(&fixture);
}

/* `copies` of `passage` bytes, in lines of made-up words. */
static const char *type_for_copies(uint32_t passage, uint32_t copies, uint32_t vocabulary)
{
    struct random random = random_seeded(5);
    uint32_t length = passage * copies;
    char *text = malloc((size_t)length + PAGE_SLACK);
    assert_non_null(text);
    for (uint32_t at = 0; at < passage;)
        at += (uint32_t)sprintf(text + at, "w%07x%c", random_below(&random, vocabulary),
                                random_below(&random, 9) ? ' ' : '\n');
    for (uint32_t at = passage; at < length; at++)
        text[at] = text[at - passage];
    struct index_source source = {.text = (uint8_t *)text, .length = length, .memory = UINT64_MAX};
    const struct index_type *type;
    assert_ok(choose_index_type(&source, true, &type));
    assert_true(is_self_index(type) || !source.suffixes);
    large_free(source.suffixes);
    free(text);
    return type->name;
}

static void auto_goes_by_vocabulary_and_copies(void **state)
{
    (void)state;
    assert_string_equal(type_for_copies(3000000, 1, 2000), "words");
    assert_string_equal(type_for_copies(750000, 4, 2000), "words");
    assert_string_equal(type_for_copies(30000, 100, 2000), "r");
    assert_string_equal(type_for_copies(3000, 100, 2000), "r");
    assert_string_equal(type_for_copies(300000, 1, 1 << 28), "fm");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_splits_alike),
        cmocka_unit_test(chunk_lists_come_back),
        cmocka_unit_test(words_that_collide_stay_apart),
        cmocka_unit_test(collecting_stops_at_its_memory),
        cmocka_unit_test(every_kind_of_term_narrows),
        cmocka_unit_test(auto_goes_by_vocabulary_and_copies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
