/* The structures of `fm-flat`, `rlfm` and `r`, against brute force and the papers' examples. */
#include "base/memory.h"
#include "index/bwt/run_length.h"
#include "index_fixture.h"
#include "unit.h"

#include <unistd.h>

static const struct index_type *const types[] = {&fm_flat_type, &rlfm_type, &r_type};

/* With a chunk for each byte, the chunks that are marked are the positions that are located. */
static void build_bytewise(struct fixture *fixture, const struct index_type *type,
                           const uint8_t *text, uint32_t length)
{
    fixture_build(fixture, type, text, length, 1);
    struct page_writer out;
    struct index_source source = {.text = text, .length = length};
    assert_int_equal(ftruncate(fixture->fd, 0), 0);
    assert_int_equal(lseek(fixture->fd, 0, SEEK_SET), 0);
    page_writer_open(&out, fixture->fd, 0);
    for (uint32_t at = 0; at <= length; at++)
        page_write_u64(&out, at);
    assert_ok(type->build(&source, &out, &fixture->summary));
    assert_ok(page_writer_close(&out));
    large_free(source.suffixes);
    page_reader_attach(&fixture->in, fixture->fd, (uint64_t)lseek(fixture->fd, 0, SEEK_END));
    index_close(fixture->index);
    struct index base = {type, &fixture->in, length, {&fixture->in, 0, length}};
    assert_ok(type->open(&base, fixture->summary.root, &fixture->index));
}

/* The needle is one class, which the search cannot leave unfinished. */
static void check_located(struct fixture *fixture, const struct needle_class *class)
{
    struct needle needle = {(const uint16_t[]){NEEDLE_FIRST_CLASS}, 1, class};
    struct finding finding = {0};
    struct chunk_set set = {calloc(chunk_set_words(fixture->length), sizeof *set.words)};
    assert_non_null(set.words);
    assert_ok(fixture->type->find(fixture->index, &needle, INDEX_NO_BUDGET, &finding));
    assert_ok(fixture->type->mark(fixture->index, &finding, INDEX_NO_BUDGET, &set));
    uint64_t count = 0;
    for (uint32_t at = 0; at < fixture->length; at++) {
        bool matches = false;
        for (const struct spelling *s = class->spellings; s < class->spellings + class->count; s++)
            matches |= s->length <= fixture->length - at &&
                       memcmp(fixture->text + at, s->bytes, s->length) == 0;
        assert_int_equal(chunk_set_has(&set, at), matches);
        count += matches;
    }
    assert_int_equal(finding.count, count);
    ARRAY_FREE(&finding.places);
    free(set.words);
}

static void check_example(const char *string, const char *transform, uint64_t runs)
{
    uint8_t text[16 + PAGE_SLACK] = {0};
    uint32_t length = (uint32_t)strlen(string);
    memcpy(text, string, length);
    struct index_source source = {.text = text, .length = length};
    struct bwt_symbols bwt;
    assert_ok(bwt_gather(&source, &bwt));
    for (uint32_t row = 0; row <= length; row++)
        assert_int_equal(bwt_symbol(&bwt, row), transform[row] == '$' ? BWT_END : transform[row]);
    assert_int_equal(estimate_runs(&source), runs);
    large_free(bwt.bytes);
    large_free(source.suffixes);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        struct fixture fixture;
        build_bytewise(&fixture, types[i], text, length);
        assert_int_equal(fixture.summary.measure, runs);
        check_located(&fixture, &(struct needle_class){1, {{3, "aba"}}});
        check_located(&fixture, &(struct needle_class){2, {{2, "ab"}, {2, "bb"}}});
        check_located(&fixture, &(struct needle_class){1, {{1, "b"}}});
        fixture_free(&fixture);
    }
}

static void worked_examples(void **state)
{
    (void)state;
    check_example("ababa", "abb$aa", 4);
    /* The thesis has "bba$ab", from sorting "bb$" before "b$". */
    check_example("baabb", "bbab$a", 5);
    check_example("ababcabcabba", "ab$ccbbaaaabb", 7);
    check_example("a", "a$", 2);
}

static void positions_are_exact(void **state)
{
    (void)state;
    enum {
        LENGTH = 9000
    };
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        struct random random = random_seeded(kind);
        uint8_t *text = make_text(kind, LENGTH, &random);
        for (size_t i = 0; i < COUNT_OF(types); i++) {
            struct fixture fixture;
            build_bytewise(&fixture, types[i], text, LENGTH);
            for (uint8_t length = 1; length <= 4; length++) {
                struct needle_class class = {.spellings = {{.length = length}, {.length = length}}};
                uint8_t *first = class.spellings[0].bytes;
                uint8_t *second = class.spellings[1].bytes;
                memcpy(first, text + random_below(&random, LENGTH - 4), length);
                memcpy(second, text + random_below(&random, LENGTH - 4), length);
                class.count = memcmp(first, second, length) ? 2 : 1;
                check_located(&fixture, &class);
            }
            fixture_free(&fixture);
        }
        free(text);
    }
}

/* Compare every row's step back, and a prepend to some range that ends there, with counting. */
static void check_steps(struct index *index, const struct bwt_symbols *bwt, struct random *random)
{
    uint32_t next[BWT_END + 1];
    bwt_count_firsts(bwt->bytes, bwt->length - 1, next);
    next[BWT_END] = 0;
    for (uint32_t row = 0; row < bwt->length; row++) {
        uint32_t symbol = bwt_symbol(bwt, row);
        struct bwt_piece piece;
        assert_ok(run_step_back(index, (struct row_range){row, bwt->length}, &piece));
        assert_int_equal(piece.symbol, symbol);
        assert_int_equal(piece.previous, next[symbol]++);
        assert_int_equal(bwt_symbol(bwt, row + piece.length - 1), symbol);

        uint8_t byte = bwt->bytes[random_below(random, bwt->length - 1)];
        struct row_range rows = {row - random_below(random, MIN(row, 20) + 1), row + 1};
        uint32_t count = 0;
        for (uint32_t at = rows.begin; at < rows.end; at++)
            count += bwt_symbol(bwt, at) == byte;
        assert_ok(run_prepend(index, byte, &rows));
        assert_int_equal(rows.end, next[byte]);
        assert_int_equal(rows.end - rows.begin, count);
    }
}

static void runs_step_like_plain_symbols(void **state)
{
    (void)state;
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        struct random random = random_seeded(kind);
        uint8_t *text = make_text(kind, 7000, &random);
        struct index_source source = {.text = text, .length = 7000};
        struct bwt_symbols bwt;
        assert_ok(bwt_gather(&source, &bwt));
        struct fixture fixture;
        fixture_build(&fixture, &rlfm_type, text, source.length, 100);
        check_steps(fixture.index, &bwt, &random);
        assert_int_equal(fixture.summary.measure, bwt_count_runs(&bwt));
        assert_int_equal(estimate_runs(&source), bwt_count_runs(&bwt));
        fixture_free(&fixture);
        large_free(bwt.bytes);
        large_free(source.suffixes);
        free(text);
    }
}

/* With all 256 bytes, a page of a column holds 3,064 of them. */
static void columns_may_end_with_a_page(void **state)
{
    (void)state;
    struct random random = random_seeded(1);
    for (uint32_t length = 2 * 3064 - 1; length <= 2 * 3064 + 1; length++) {
        uint8_t *text = make_text(TEXT_ALL_BYTES, length, &random);
        memset(text, 0xff, 8); /* which puts BWT_END in the last row */
        struct fixture fixture;
        build_bytewise(&fixture, &fm_flat_type, text, length);
        check_located(&fixture, &(struct needle_class){1, {{2, "\xff\xff"}}});
        fixture_free(&fixture);
        free(text);
    }
}

static void runs_are_estimated_closely(void **state)
{
    (void)state;
    /* Exact copies, whose runs all start at multiples of the distance between samples. */
    enum {
        COPIES = 4,
        PERIOD = 1 << 16
    };
    struct random random = random_seeded(2);
    uint8_t *text = make_text(TEXT_WORDS, COPIES * PERIOD, &random);
    for (size_t copy = 1; copy < COPIES; copy++)
        memcpy(text + copy * PERIOD, text, PERIOD);
    struct index_source source = {.text = text, .length = COPIES * PERIOD};
    struct bwt_symbols bwt;
    assert_ok(bwt_gather(&source, &bwt));
    uint64_t runs = bwt_count_runs(&bwt);
    assert_in_range(estimate_runs(&source), runs - runs / 10, runs + runs / 10);
    large_free(bwt.bytes);
    large_free(source.suffixes);
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(worked_examples),
        cmocka_unit_test(positions_are_exact),
        cmocka_unit_test(runs_step_like_plain_symbols),
        cmocka_unit_test(columns_may_end_with_a_page),
        cmocka_unit_test(runs_are_estimated_closely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
