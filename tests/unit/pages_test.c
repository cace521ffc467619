/* Checksummed pages give back what was written, or fail: never anything else. */
#include "random.h"
#include "unit.h"

#include "base/file.h"
#include "base/pages.h"
#include "base/text/bytescan.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#define SALT UINT64_C(0x5a17c0ffee15900d)
#define PAGES(count) ((size_t)(count)*PAGE_PAYLOAD)

/* A file of random bytes, with a plain copy of them and a reader. */
struct sample {
    struct random random;
    uint8_t *bytes;
    uint8_t *copy; /* room to read them into */
    size_t length;
    int fd;
    size_t file_size;
    struct page_reader in;
};

static void attach(struct sample *sample, size_t file_size)
{
    page_reader_attach(&sample->in, sample->fd, file_size);
    sample->in.salt = SALT;
}

static struct sample sample_new(size_t length, size_t cache_pages)
{
    struct sample sample = {
        .random = random_seeded(length),
        .bytes = malloc(MAX(length, 1)),
        .copy = malloc(MAX(length, 1)),
        .length = length,
        .fd = memfd_create("pages", 0),
    };
    for (size_t i = 0; i < length; i++)
        sample.bytes[i] = (uint8_t)random_next(&sample.random);
    struct page_writer out;
    page_writer_open(&out, sample.fd, SALT);
    for (size_t at = 0; at < length;) {
        size_t most = (size_t)1 << random_below(&sample.random, 20);
        size_t count = random_below(&sample.random, MIN(most, length - at) + 1);
        page_write(&out, sample.bytes + at, count);
        at += count;
    }
    assert_ok(page_writer_close(&out));
    sample.file_size = (size_t)lseek(sample.fd, 0, SEEK_END);
    page_reader_init(&sample.in, cache_pages * PAGE_STRIDE);
    attach(&sample, sample.file_size);
    return sample;
}

static void sample_free(struct sample *sample)
{
    page_reader_free(&sample->in);
    file_close(&sample->fd);
    free(sample->bytes);
    free(sample->copy);
}

static void flip_bit(const struct sample *sample, size_t bit)
{
    uint8_t byte;
    assert_int_equal(pread(sample->fd, &byte, 1, (off_t)(bit / 8)), 1);
    byte ^= (uint8_t)(1U << bit % 8);
    assert_ok(file_write_at(sample->fd, bit / 8, &byte, 1));
}

static void check_view(struct sample *sample, size_t offset, size_t length)
{
    const uint8_t *view = page_view(&sample->in, offset, length);
    assert_ok(sample->in.status);
    assert_int_equal(memcmp(view, sample->bytes + offset, length), 0);
    count_byte(view + length, PAGE_SLACK, 0); /* for AddressSanitizer to judge */
}

static void check_read(struct sample *sample, size_t offset, size_t length)
{
    uint8_t *into = sample->copy + sample->length - length; /* so that an overrun is seen */
    assert_ok(page_read(&sample->in, offset, into, length));
    assert_int_equal(memcmp(into, sample->bytes + offset, length), 0);
}

static void check_reading_everything_fails(struct sample *sample)
{
    assert_int_equal(page_read(&sample->in, 0, sample->copy, sample->length), STATUS_DAMAGED);
    assert_int_equal(count_byte(sample->copy, sample->length, 0), sample->length);
}

static void check_round_trip(size_t length)
{
    struct sample sample = sample_new(length, 0);
    assert_int_equal(sample.file_size, length + 8 * divide_up(length, PAGE_PAYLOAD));
    assert_int_equal(sample.in.length, length);
    check_read(&sample, 0, length);
    assert_ok(page_verify_all(&sample.in));
    sample_free(&sample);
}

static void every_length_round_trips(void **state)
{
    (void)state;
    /* Around the ends of pages, of the reader's runs and of the writer's batches. */
    static const size_t pages[] = {1, 2, 3, 16, 17, 64, 65, 66, 129};
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        for (size_t length = PAGES(pages[i]) - 9; length <= PAGES(pages[i]) + 9; length++)
            check_round_trip(length);
    struct random random = random_seeded(1);
    for (size_t i = 0; i < 40; i++) {
        check_round_trip(i);
        check_round_trip(random_below(&random, PAGES(200)));
    }
}

static void views_may_straddle_pages(void **state)
{
    (void)state;
    struct sample sample = sample_new(PAGES(3) + 20, 0);
    for (size_t page = 1; page <= 3; page++)
        for (size_t before = 0; before <= 20; before++)
            for (size_t after = 0; after <= 20; after++)
                check_view(&sample, PAGES(page) - before, before + after);
    for (size_t offset = 0; offset + PAGE_PAYLOAD <= sample.length; offset++)
        check_view(&sample, offset, PAGE_PAYLOAD);
    sample_free(&sample);
}

static void random_access_is_right_with_any_cache(void **state)
{
    (void)state;
    static const size_t cache_pages[] = {0, 9, 50, 1000};
    for (size_t i = 0; i < COUNT_OF(cache_pages); i++) {
        struct sample sample = sample_new(PAGES(100) + i, cache_pages[i]);
        for (size_t round = 0; round < 4000; round++) {
            size_t offset = random_below(&sample.random, sample.length + 1);
            size_t left = sample.length - offset;
            check_view(&sample, offset, random_below(&sample.random, MIN(left, PAGES(1)) + 1));
            if (round % 16 == 0)
                check_read(&sample, offset, random_below(&sample.random, left + 1));
        }
        sample_free(&sample);
    }
}

/* The pages read by one pass over 40 of them, after many such passes. */
static uint64_t settled_reads(size_t cache_pages)
{
    struct sample sample = sample_new(PAGES(40), cache_pages);
    uint64_t before = 0;
    for (size_t pass = 0; pass < 20; pass++) {
        before = sample.in.pages_read;
        for (size_t page = 0; page < 40; page++)
            check_view(&sample, PAGES(page), 8);
    }
    uint64_t reads = sample.in.pages_read - before;
    sample_free(&sample);
    return reads;
}

static void the_cache_grows_to_its_limit_and_no_further(void **state)
{
    (void)state;
    assert_int_equal(settled_reads(64), 0);
    assert_true(settled_reads(16) >= 40 - 16);
}

static void attaching_forgets_the_last_file(void **state)
{
    (void)state;
    struct sample first = sample_new(PAGES(4), 16);
    struct sample second = sample_new(PAGES(4) + 1, 16);
    for (size_t page = 0; page < 4; page++)
        check_view(&first, PAGES(page), 100);
    page_damaged(&first.in);
    second.in = first.in;
    page_reader_init(&first.in, 0);
    attach(&second, second.file_size);
    for (size_t page = 4; page-- > 0;)
        check_view(&second, PAGES(page), 100);
    sample_free(&first);
    sample_free(&second);
}

static void integers_alignment_and_rewriting(void **state)
{
    (void)state;
    struct sample sample = sample_new(0, 0);
    struct page_writer out;
    page_writer_open(&out, sample.fd, SALT);
    page_write_u32(&out, 1);
    assert_int_equal(page_align(&out, 8), 8);
    assert_int_equal(page_align(&out, 8), 8);
    assert_int_equal(page_align(&out, PAGES(70)), PAGES(70));
    page_write_u64(&out, 0x0102030405060708);
    page_rewrite_start(&out, "\4\3\2\1", 4);
    assert_ok(page_writer_close(&out));
    attach(&sample, (size_t)lseek(sample.fd, 0, SEEK_END));
    assert_int_equal(page_u64(&sample.in, 0), 0x01020304);
    assert_int_equal(page_u32(&sample.in, PAGES(70)), 0x05060708);
    assert_ok(page_verify_all(&sample.in));
    sample_free(&sample);
}

static void every_flipped_bit_is_caught(void **state)
{
    (void)state;
    struct sample sample = sample_new(PAGES(2) + 100, 0);
    for (size_t bit = 0; bit < 8 * sample.file_size; bit++) {
        flip_bit(&sample, bit);
        attach(&sample, sample.file_size);
        assert_int_equal(page_u64(&sample.in, PAGES(bit / 8 / PAGE_STRIDE)), 0);
        assert_int_equal(sample.in.status, STATUS_DAMAGED);
        flip_bit(&sample, bit);
    }
    sample_free(&sample);
}

static void long_reads_catch_damage_too(void **state)
{
    (void)state;
    struct sample sample = sample_new(PAGES(40), 0);
    for (size_t page = 0; page < 40; page++) {
        size_t bit = 8 * page * PAGE_STRIDE + random_below(&sample.random, 8 * PAGE_STRIDE);
        flip_bit(&sample, bit);
        attach(&sample, sample.file_size);
        check_reading_everything_fails(&sample);
        attach(&sample, sample.file_size);
        assert_int_equal(page_verify_all(&sample.in), STATUS_DAMAGED);
        flip_bit(&sample, bit);
    }
    sample_free(&sample);
}

static void every_truncation_is_caught(void **state)
{
    (void)state;
    struct sample sample = sample_new(PAGES(2) + 100, 0);
    for (size_t size = sample.file_size; size-- > 0;) {
        assert_int_equal(ftruncate(sample.fd, (off_t)size), 0);
        attach(&sample, size);
        check_reading_everything_fails(&sample);
        attach(&sample, sample.file_size); /* as if cut while it was open */
        check_reading_everything_fails(&sample);
    }
    sample_free(&sample);
}

static void pages_are_tied_to_their_file_and_place(void **state)
{
    (void)state;
    struct sample sample = sample_new(PAGES(3), 0);
    for (unsigned bit = 0; bit < 64; bit++) {
        attach(&sample, sample.file_size);
        sample.in.salt ^= UINT64_C(1) << bit;
        check_view(&sample, 0, PAGE_PAYLOAD);
        check_reading_everything_fails(&sample);
    }
    assert_int_equal(pread(sample.fd, sample.copy, PAGE_STRIDE, PAGE_STRIDE), PAGE_STRIDE);
    assert_ok(file_write_at(sample.fd, 2 * PAGE_STRIDE, sample.copy, PAGE_STRIDE));
    attach(&sample, sample.file_size);
    check_reading_everything_fails(&sample);
    sample_free(&sample);
}

static void reading_out_of_bounds_fails_for_good(void **state)
{
    (void)state;
    struct sample sample = sample_new(PAGES(2) + 100, 0);
    const uint64_t offsets[] = {sample.length - 7, sample.length, PAGES(3), UINT64_MAX - 3};
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        attach(&sample, sample.file_size);
        check_view(&sample, PAGES(2), 100);
        assert_int_equal(page_u64(&sample.in, offsets[i]), 0);
        assert_int_equal(page_u64(&sample.in, PAGES(2)), 0); /* though it is cached */
        assert_false(page_holds(&sample.in, 0, 1, 1));
        check_reading_everything_fails(&sample);
    }
    attach(&sample, sample.file_size);
    assert_true(page_holds(&sample.in, 0, sample.length / 4, 4));
    assert_false(page_holds(&sample.in, 0, UINT64_C(1) << 62, 4));
    sample_free(&sample);
}

static void the_first_failure_is_the_one_reported(void **state)
{
    (void)state;
    struct page_reader in;
    page_reader_init(&in, 0);
    page_reader_attach(&in, -1, PAGE_STRIDE);
    assert_int_equal(page_u64(&in, 0), 0);
    assert_int_equal(page_damaged(&in), EBADF);
    page_reader_free(&in);

    int full = open("/dev/full", O_WRONLY);
    struct page_writer out;
    page_writer_open(&out, full, SALT);
    page_write_u32(&out, 1);
    page_align(&out, PAGES(200));
    assert_int_equal(out.status, ENOSPC);
    file_close(&full);
    page_write_u32(&out, 2);
    assert_int_equal(page_writer_close(&out), ENOSPC);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_length_round_trips),
        cmocka_unit_test(views_may_straddle_pages),
        cmocka_unit_test(random_access_is_right_with_any_cache),
        cmocka_unit_test(the_cache_grows_to_its_limit_and_no_further),
        cmocka_unit_test(attaching_forgets_the_last_file),
        cmocka_unit_test(integers_alignment_and_rewriting),
        cmocka_unit_test(every_flipped_bit_is_caught),
        cmocka_unit_test(long_reads_catch_damage_too),
        cmocka_unit_test(every_truncation_is_caught),
        cmocka_unit_test(pages_are_tied_to_their_file_and_place),
        cmocka_unit_test(reading_out_of_bounds_fails_for_good),
        cmocka_unit_test(the_first_failure_is_the_one_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
