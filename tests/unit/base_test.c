/* Arrays, hashing, large blocks and long paths. */
#include "random.h"
#include "unit.h"

#include "base/array.h"
#include "base/bytes.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/text/bytescan.h"
#include "base/text/kmp.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static int compare_u32(const void *left, const void *right)
{
    return compare_u64(*(const uint32_t *)left, *(const uint32_t *)right);
}

static void arrays_keep_and_sort_what_is_pushed(void **state)
{
    (void)state;
    const uint32_t count = 10000;
    struct u32_array array = {0};
    ARRAY_SORT(&array, compare_u32);
    for (uint32_t i = 0; i < count; i++)
        assert_ok(ARRAY_PUSH(&array, i * 7919 % count));
    assert_int_equal(array.count, count);
    ARRAY_SORT(&array, compare_u32);
    for (uint32_t i = 0; i < array.count; i++)
        assert_int_equal(array.items[i], i);
    ARRAY_FREE(&array);
    assert_true(!array.items && array.count == 0 && array.capacity == 0);
}

static void an_array_that_cannot_grow_is_unchanged(void **state)
{
    (void)state;
    struct u32_array array = {0};
    assert_ok(ARRAY_PUSH(&array, 42));
    struct u32_array before = array;
    assert_int_equal(ARRAY_RESERVE(&array, SIZE_MAX), STATUS_NO_MEMORY);
    assert_int_equal(ARRAY_RESERVE(&array, SIZE_MAX / 2), STATUS_NO_MEMORY);
    assert_memory_equal(&array, &before, sizeof array);
    ARRAY_FREE(&array);
}

static void text_in_parts_is_the_same_text(void **state)
{
    (void)state;
    struct random random = random_seeded(1);
    uint8_t text[20000];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = (uint8_t)random_next(&random);
    struct byte_array joined = {0};
    struct hasher *hasher = hasher_new();
    assert_ok(bytes_append(&joined, NULL, 0));
    while (joined.count < sizeof text) {
        size_t length = random_below(&random, MIN(sizeof text - joined.count, 700) + 1);
        hasher_add(hasher, text + joined.count, length);
        assert_ok(bytes_append(&joined, text + joined.count, length));
    }
    assert_memory_equal(joined.items, text, sizeof text);
    assert_true(digest_equal(hasher_finish(hasher), digest_bytes(text, sizeof text)));
    ARRAY_FREE(&joined);
}

static void large_blocks_are_zeroed_and_whole(void **state)
{
    (void)state;
    for (size_t size = 1; size <= 16 * MIB; size *= 4) {
        uint8_t *block = large_alloc(size, 1);
        assert_non_null(block);
        assert_int_equal(count_byte(block, size, 0), size);
        memset(block, 1, size);
        large_free(block);
    }
    assert_null(large_alloc(SIZE_MAX / 2 + 1, 2));
    assert_null(large_alloc(SIZE_MAX, 1));
    large_free(NULL);
}

static int lowest_free_descriptor(void)
{
    int fd = open("/", O_PATH);
    close(fd);
    return fd;
}

static void check_opens_as(int folder, const char *path, int expected)
{
    int fd;
    struct stat got;
    struct stat wanted;
    assert_ok(file_open(folder, path, O_RDONLY, &fd));
    assert_int_equal(fcntl(fd, F_GETFD), FD_CLOEXEC);
    assert_int_equal(fstat(fd, &got), 0);
    assert_int_equal(fstat(expected, &wanted), 0);
    assert_int_equal(got.st_ino, wanted.st_ino);
    file_close(&fd);
    assert_int_equal(fd, -1);
}

static void paths_may_be_longer_than_path_max(void **state)
{
    (void)state;
    enum {
        DEPTH = 70,
        NAME_LENGTH = 200
    };
    struct random random = random_seeded(3);
    char name[NAME_LENGTH + 1] = {0};
    memset(name, 'n', NAME_LENGTH);
    char path[DEPTH * (NAME_LENGTH + 3) + 64] = "/tmp/idxgrep-test-XXXXXX";
    assert_non_null(mkdtemp(path));
    size_t root_length = strlen(path);
    char *end = path + root_length;
    int first_free = lowest_free_descriptor();
    int folders[DEPTH + 1] = {open(path, O_PATH)};

    for (size_t i = 0; i < DEPTH; i++) {
        assert_int_equal(mkdirat(folders[i], name, 0700), 0);
        folders[i + 1] = openat(folders[i], name, O_PATH);
        end = stpcpy(stpcpy(end, i > 0 && random_below(&random, 2) ? "///" : "/"), name);
        check_opens_as(AT_FDCWD, path, folders[i + 1]);
        check_opens_as(folders[0], path + root_length + 1, folders[i + 1]);
    }
    int fd;
    end[-1] = 'x';
    assert_int_equal(file_open(AT_FDCWD, path, O_RDONLY, &fd), STATUS_NOT_FOUND);
    path[PATH_MAX + 500] = 'x';
    assert_int_not_equal(file_open(AT_FDCWD, path, O_RDONLY, &fd), STATUS_OK);
    assert_int_equal(fd, -1);

    int next_free = lowest_free_descriptor();
    for (size_t i = DEPTH; i > 0; i--) {
        close(folders[i]);
        assert_int_equal(unlinkat(folders[i - 1], name, AT_REMOVEDIR), 0);
    }
    close(folders[0]);
    path[root_length] = '\0';
    assert_int_equal(rmdir(path), 0);
    assert_true(next_free <= folders[DEPTH] + 1 && lowest_free_descriptor() == first_free);
}

static void a_name_longer_than_path_max_is_refused(void **state)
{
    (void)state;
    char name[2 * PATH_MAX] = {0};
    memset(name, 'n', sizeof name - 1);
    int fd;
    assert_int_equal(file_open(AT_FDCWD, name, O_RDONLY, &fd), ENAMETOOLONG);
}

static void kmp_counts_what_brute_force_does(void **state)
{
    (void)state;
    struct random random = random_seeded(7);
    for (size_t round = 0; round < 2000; round++) {
        uint8_t bytes[200];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = random_below(&random, 2 + round % 8) == 0;
        size_t length = 1 + random_below(&random, 12);
        size_t expected = 0;
        for (size_t at = 0; at + length <= sizeof bytes; at++)
            expected += memcmp(bytes + at, bytes, length) == 0;
        size_t period = 1;
        while (memcmp(bytes, bytes + period, length - period) != 0)
            period++;

        struct kmp kmp;
        assert_ok(kmp_init(&kmp, bytes, length));
        size_t cut = random_below(&random, sizeof bytes);
        size_t count = kmp_feed(&kmp, bytes, cut);
        assert_int_equal(count + kmp_feed(&kmp, bytes + cut, sizeof bytes - cut), expected);
        assert_int_equal(kmp_period(&kmp), period);
        kmp_free(&kmp);
    }
}

static void arrays_sort_however_much_is_in_order(void **state)
{
    (void)state;
    struct random random = random_seeded(9);
    for (uint32_t round = 0; round < 2000; round++) {
        uint32_t items[60];
        uint32_t expected[COUNT_OF(items)];
        size_t count = round % COUNT_OF(items);
        for (size_t i = 0; i < count; i++)
            items[i] = expected[i] = random_below(&random, 40);
        qsort(expected, count, sizeof *items, compare_u32_items);
        qsort(items, random_below(&random, count + 1), sizeof *items, compare_u32_items);
        array_sort(items, count, sizeof *items, compare_u32_items);
        assert_memory_equal(items, expected, count * sizeof *items);
    }
}

static void a_lower_bound_counts_the_smaller_keys(void **state)
{
    (void)state;
    struct random random = random_seeded(10);
    struct keyed {
        uint64_t payload;
        uint32_t key;
    } items[40];
    for (size_t count = 0; count <= COUNT_OF(items); count++) {
        /* The keys repeat, and end near the largest that 32 bits hold. */
        const uint32_t first = UINT32_MAX - 2 * (uint32_t)count;
        for (uint32_t i = 0, key = first; i < count; i++) {
            key += random_below(&random, 3);
            items[i] = (struct keyed){.payload = random_next(&random), .key = key};
        }
        for (uint64_t key = first - 1; key <= UINT32_MAX + UINT64_C(2); key++) {
            size_t smaller = 0;
            for (size_t i = 0; i < count; i++)
                smaller += items[i].key < key;
            assert_int_equal(
                lower_bound_u32(items, count, sizeof *items, offsetof(struct keyed, key), key),
                smaller);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrays_keep_and_sort_what_is_pushed),
        cmocka_unit_test(an_array_that_cannot_grow_is_unchanged),
        cmocka_unit_test(text_in_parts_is_the_same_text),
        cmocka_unit_test(arrays_sort_however_much_is_in_order),
        cmocka_unit_test(a_lower_bound_counts_the_smaller_keys),
        cmocka_unit_test(kmp_counts_what_brute_force_does),
        cmocka_unit_test(large_blocks_are_zeroed_and_whole),
        cmocka_unit_test(paths_may_be_longer_than_path_max),
        cmocka_unit_test(a_name_longer_than_path_max_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
