/* The structures that are read in place, against brute force. */
#include "succinct/elias_fano.h"
#include "succinct/wavelet_matrix.h"

#include "base/array.h"
#include "random.h"
#include "unit.h"

#include <sys/mman.h>
#include <unistd.h>

struct paged_file {
    struct page_writer out;
    struct page_reader in;
    struct record_reader root;
};

static void begin_file(struct paged_file *file)
{
    page_writer_open(&file->out, memfd_create("test", 0), 0);
    page_write(&file->out, "odd", 3);
}

/* Close the writer, and read from the root record on. */
static void reopen_file(struct paged_file *file, uint64_t root)
{
    assert_ok(page_writer_close(&file->out));
    page_reader_init(&file->in, MIB);
    page_reader_attach(&file->in, file->out.fd, (uint64_t)lseek(file->out.fd, 0, SEEK_END));
    file->root = (struct record_reader){&file->in, root};
}

static void end_file(struct paged_file *file)
{
    assert_ok(file->in.status);
    close(file->in.fd);
    page_reader_free(&file->in);
}

static void packed_arrays_keep_their_values(void **state)
{
    (void)state;
    struct random random = random_seeded(1);
    for (unsigned width = 0; width <= 32; width++) {
        uint32_t values[3000];
        for (size_t i = 0; i < COUNT_OF(values); i++)
            values[i] = random_below(&random, (uint64_t)1 << width);
        struct paged_file file;
        begin_file(&file);
        struct packed array = packed_write(&file.out, values, COUNT_OF(values));
        uint64_t root = file.out.offset;
        packed_save(&file.out, &array);
        reopen_file(&file, root);
        array = packed_load(&file.root);
        assert_int_equal(array.width, width);
        for (uint32_t i = 0; i < COUNT_OF(values); i++)
            assert_int_equal(packed_get(&array, i), values[i]);
        end_file(&file);
    }
}

static void check_bit_vector(struct random *random, uint32_t length, uint32_t per_mille)
{
    uint64_t words[2000] = {0};
    for (uint32_t i = 0; i < length; i++)
        if (random_below(random, 1000) < per_mille)
            set_bit(words, i);
    struct paged_file file;
    begin_file(&file);
    struct bit_vector bits = bit_vector_write(&file.out, words, length);
    uint64_t root = file.out.offset;
    bit_vector_save(&file.out, &bits);
    reopen_file(&file, root);
    bits = bit_vector_load(&file.root);
    uint32_t seen[2] = {0, 0};
    for (uint32_t i = 0; i < length; i++) {
        bool bit = test_bit(words, i);
        assert_int_equal(bit_vector_get(&bits, i), bit);
        assert_int_equal(bit_vector_rank(&bits, i), seen[1]);
        assert_int_equal(bit_vector_select(&bits, bit, seen[bit]++), i);
    }
    assert_int_equal(bit_vector_rank(&bits, length), seen[1]);
    end_file(&file);
}

static void bit_vectors_rank_and_select(void **state)
{
    (void)state;
    struct random random = random_seeded(2);
    static const uint32_t lengths[] = {0, 1, 64, 4096, 4607, 4608, 4609, 70000};
    static const uint32_t densities[] = {0, 1, 500, 999, 1000};
    for (size_t i = 0; i < COUNT_OF(lengths) * COUNT_OF(densities); i++)
        check_bit_vector(&random, lengths[i / COUNT_OF(densities)],
                         densities[i % COUNT_OF(densities)]);
}

static uint32_t count_below(const uint32_t *values, struct interval positions, uint32_t bound)
{
    uint32_t count = 0;
    for (uint32_t i = positions.begin; i < positions.end; i++)
        count += values[i] < bound;
    return count;
}

static void elias_fano_ranks_and_selects(void **state)
{
    (void)state;
    struct random random = random_seeded(3);
    for (unsigned round = 0; round < 60; round++) {
        uint32_t values[6000];
        uint32_t count = round < 3 ? round : random_below(&random, COUNT_OF(values));
        uint32_t largest = random_below(&random, (uint64_t)2 << round % 30);
        for (uint32_t i = 0; i < count; i++)
            values[i] = random_below(&random, (i % 2 ? largest : largest / 1000) + 1);
        qsort(values, count, sizeof *values, compare_u32_items);
        struct paged_file file;
        begin_file(&file);
        struct elias_fano_writer writer = elias_fano_begin(&file.out, count, largest);
        for (uint32_t i = 0; i < count; i++)
            elias_fano_push(&writer, values[i]);
        struct elias_fano sequence = elias_fano_end(&writer);
        uint64_t root = file.out.offset;
        elias_fano_save(&file.out, &sequence);
        reopen_file(&file, root);
        sequence = elias_fano_load(&file.root);
        for (uint32_t i = 0; i < count; i++)
            assert_int_equal(elias_fano_get(&sequence, i), values[i]);
        for (uint32_t i = 0; i < 100; i++) {
            uint32_t value = count && i % 2 ? values[random_below(&random, count)] + i % 3
                                            : random_below(&random, 2 * (uint64_t)largest + 2);
            assert_int_equal(elias_fano_rank(&sequence, value),
                             count_below(values, (struct interval){0, count}, value));
        }
        end_file(&file);
    }
}

static struct interval random_interval(struct random *random, uint32_t most)
{
    uint32_t a = random_below(random, (uint64_t)most + 1);
    uint32_t b = random_below(random, (uint64_t)most + 1);
    return (struct interval){MIN(a, b), MAX(a, b)};
}

static enum status collect(void *points, uint32_t value, uint32_t count)
{
    for (; count > 0; count--)
        TRY(ARRAY_PUSH((struct u32_array *)points, value));
    return STATUS_OK;
}

static void check_rectangle(const struct wavelet_matrix *matrix, const uint32_t *values,
                            struct interval positions, struct interval bounds)
{
    uint32_t size = positions.end - positions.begin;
    uint32_t sorted[600];
    memcpy(sorted, values + positions.begin, size * sizeof *sorted);
    qsort(sorted, size, sizeof *sorted, compare_u32_items);
    for (uint32_t rank = 0; rank < size; rank += 7)
        assert_int_equal(wavelet_matrix_quantile(matrix, positions, rank), sorted[rank]);
    uint32_t first = count_below(values, positions, bounds.begin);
    uint32_t count = count_below(values, positions, bounds.end) - first;
    assert_int_equal(wavelet_matrix_count(matrix, positions, bounds), count);
    struct u32_array points = {0};
    assert_ok(wavelet_matrix_report(matrix, positions, bounds, collect, &points));
    assert_int_equal(points.count, count);
    assert_memory_equal(points.items, sorted + first, count * sizeof *sorted);
    ARRAY_FREE(&points);
}

static void wavelet_matrices_answer_all_six_queries(void **state)
{
    (void)state;
    struct random random = random_seeded(4);
    for (unsigned width = 0; width <= WAVELET_MAX_WIDTH; width++) {
        uint32_t values[600];
        uint32_t wide[COUNT_OF(values)];
        uint8_t narrow[COUNT_OF(values)];
        uint32_t length = 1 + random_below(&random, COUNT_OF(values));
        for (uint32_t i = 0; i < length; i++)
            narrow[i] =
                (uint8_t)(wide[i] = values[i] = random_below(&random, (uint64_t)1 << width));
        struct paged_file file;
        struct wavelet_matrix matrix;
        begin_file(&file);
        wavelet_matrix_write(&file.out, width <= 8 ? (void *)narrow : wide, width <= 8 ? 1 : 4,
                             length, &matrix);
        uint64_t root = file.out.offset;
        wavelet_matrix_save(&file.out, &matrix);
        reopen_file(&file, root);
        wavelet_matrix_load(&file.root, &matrix);
        for (uint32_t i = 0; i < length; i++) {
            struct interval before = {0, i};
            uint32_t rank =
                count_below(values, before, values[i] + 1) - count_below(values, before, values[i]);
            assert_int_equal(wavelet_matrix_access(&matrix, i), values[i]);
            assert_int_equal(wavelet_matrix_rank(&matrix, values[i], i), rank);
            assert_int_equal(wavelet_matrix_select(&matrix, values[i], rank), i);
        }
        for (size_t i = 0; i < 20; i++)
            check_rectangle(&matrix, values, random_interval(&random, length),
                            random_interval(&random, (1U << width) + 2));
        end_file(&file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(packed_arrays_keep_their_values),
        cmocka_unit_test(bit_vectors_rank_and_select),
        cmocka_unit_test(elias_fano_ranks_and_selects),
        cmocka_unit_test(wavelet_matrices_answer_all_six_queries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
