/* libFuzzer target: reading a sidecar of the type that FUZZ_TYPE names.
 *
 * It indexes the tree `t` of the working folder once. An input is a byte that picks a file of the
 * store, a byte that picks what to do, and changes to that file of four bytes each. The checksums
 * are then made good again, so that the changes reach the code behind them. */
#include "base/file.h"
#include "output/grep_printer.h"
#include "search/search.h"
#include "sidecar/build/build.h"
#include "sidecar/check/inspect.h"

#include <fcntl.h>
#include <unistd.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct victim {
    int fd;
    struct byte_array sound;
    struct u32_array places; /* where to aim: padding, which is most of some files, is left out */
};

static struct ARRAY_OF(struct victim) victims;
static char *operands[] = {(char[]){"t"}, (char[]){"t/plain"}, (char[]){"t/packed.gz"}};
static const struct globs no_globs;

static void insist(bool condition)
{
    if (!condition)
        abort();
}

static void ignore_build(void *context, const struct build_event *event)
{
    (void)context;
    insist(event->kind >= BUILD_PLANNED);
}

static void ignore_search(void *context, const struct search_event *event)
{
    (void)context, (void)event;
}

static void ignore_standing(void *context, const struct file_standing *standing)
{
    (void)context, (void)standing;
}

static void add_victim(int store, const char *name)
{
    struct victim victim = {0};
    insist(file_open(store, name, O_RDWR, &victim.fd) == STATUS_OK);
    insist(ARRAY_RESERVE(&victim.sound, MIB) == STATUS_OK);
    insist(file_read_at(victim.fd, 0, victim.sound.items, MIB, &victim.sound.count) == STATUS_OK);
    for (uint32_t at = 0, last_set = 0; at < victim.sound.count; at++) {
        last_set = victim.sound.items[at] ? at : last_set;
        insist(at - last_set > 32 || ARRAY_PUSH(&victim.places, at) == STATUS_OK);
    }
    insist(ARRAY_PUSH(&victims, victim) == STATUS_OK);
}

static void corrupt(const struct victim *victim, const uint8_t *changes, size_t size)
{
    static uint8_t bytes[MIB];
    size_t length = victim->sound.count;
    memcpy(bytes, victim->sound.items, length);
    for (; size >= 4; changes += 4, size -= 4) {
        /* Headers and root records, at the two ends, get half of the changes. */
        size_t count = victim->places.count;
        size_t pick = load_u16(changes) % (changes[2] & 1 ? MIN(count, 512) : count);
        uint8_t *byte = &bytes[victim->places.items[changes[2] & 2 ? count - 1 - pick : pick]];
        *byte = changes[2] & 4 ? changes[3] : (uint8_t)(*byte + changes[3]);
    }
    uint64_t salt = load_u64(bytes + 16);
    for (size_t at = 0; at < length; at += PAGE_STRIDE) {
        size_t payload = MIN(length - at, PAGE_STRIDE) - 8;
        store_u64(bytes + at + payload, page_checksum(bytes + at, payload, at / PAGE_STRIDE, salt));
    }
    insist(file_write_at(victim->fd, 0, bytes, length) == STATUS_OK);
}

/* If `corrupt` made other checksums than a build does, every input would be stopped at them. */
static void insist_checksums_agree(const struct victim *victim)
{
    static uint8_t bytes[MIB];
    size_t length;
    corrupt(victim, NULL, 0);
    insist(file_read_at(victim->fd, 0, bytes, sizeof bytes, &length) == STATUS_OK);
    insist(length == victim->sound.count && memcmp(bytes, victim->sound.items, length) == 0);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    const char *name = getenv("FUZZ_TYPE");
    const struct index_type *type = index_type_named(name ? name : "fm");
    insist(type);
    struct build_options options = {
        .threads = 1,
        .settings = {.type_id = type->id, .segment_size = 16 * KIB, .decode.decompress = true},
        .given = GIVEN_TYPE | GIVEN_SEGMENT_SIZE | GIVEN_DECOMPRESS,
        .globs = &no_globs,
    };
    build_indexes(operands, 1, &options, &(struct build_observer){ignore_build, NULL},
                  &(struct sidecar_totals){0});
    int store;
    struct listing listing = {0};
    insist(file_open(AT_FDCWD, "t/" STORE_NAME, O_RDONLY, &store) == STATUS_OK);
    insist(listing_read(store, &listing) == STATUS_OK);
    for (size_t i = 0; i < listing.children.count; i++)
        if (listing_name(&listing, i)[0] == '@')
            add_victim(store, listing_name(&listing, i));
    listing_free(&listing);
    insist(victims.count > 1);
    for (size_t i = 0; i < victims.count; i++)
        insist_checksums_agree(&victims.items[i]);
    return 0;
}

static void try_search(uint8_t choice)
{
    static const char *const lists[] = {"id77x\n", "ock 4\n", "e\n", "d1[0-4]x\\|rror.*open\n"};
    const char *list = lists[choice % COUNT_OF(lists)];
    struct pattern_options syntax = {.line_end = '\n', .ignore_case = choice & 4};
    struct search_request request = {
        .files = {operands, choice & 64 ? COUNT_OF(operands) : 1, .folders = FOLDERS_RECURSE,
                  .globs = &no_globs},
        .index = {INDEX_ALWAYS, .trust = choice & 16},
        .scan = {.decode.decompress = true,
                 .line_end = '\n',
                 .max_count = UNLIMITED,
                 .within.end = UNLIMITED,
                 .line_numbers = true,
                 .before = choice >> 3 & 1,
                 .threads = 1},
        .sink_type = &grep_printer,
        .format = &(struct grep_format){.scan = &request.scan},
        .observer.notify = ignore_search,
    };
    if (choice & 32) {
        request.scan.report = REPORT_OCCURRENCES;
        insist(literal_init(&request.scan.literal, (const uint8_t *)list, strlen(list) - 1) ==
               STATUS_OK);
    }
    struct pattern *pattern;
    struct search_result result;
    insist(pattern_compile((const uint8_t *)list, strlen(list), &syntax, &pattern) == STATUS_OK);
    request.pattern = pattern;
    search(&request, &result);
    pattern_free(pattern);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    const struct victim *victim = &victims.items[data[0] % victims.count];
    corrupt(victim, data + 2, size - 2);
    if (data[1] < 240) {
        try_search(data[1]);
    } else {
        struct inspection inspection = {
            .globs = &no_globs, .threads = 1, .verify = true, .notify = ignore_standing};
        inspect("t", &inspection, &(struct inspection_result){0});
    }
    corrupt(victim, NULL, 0);
    return 0;
}
