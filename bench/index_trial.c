/* index_trial FILE LENGTH...: time counting and locating in FILE's index, within one process.
 *
 * For each length it takes seeded substrings of FILE, and prints the length, the mean number of
 * hits, the mean seconds to count, and the mean seconds to find and mark the hits' chunks. Each
 * query starts with an empty page cache of its own, as a search does. */
#include "base/clock.h"
#include "base/file.h"
#include "sidecar/lookup.h"
#include "sidecar/read/text_reader.h"

#include <fcntl.h>
#include <stdio.h>

enum {
    MOST_PATTERNS = 20,
    LONGEST = 10000,
    ATTEMPTS = 2000
};

#define ENOUGH_SECONDS 0.2

struct totals {
    double hits;
    double counting;
    double locating;
};

static enum status locate(struct index *index, const struct needle *needle)
{
    struct finding finding = {0};
    struct chunk_set set = {calloc(chunk_set_words(index->chunks.count), sizeof(uint64_t))};
    enum status status =
        set.words ? index->type->find(index, needle, INDEX_NO_BUDGET, &finding) : STATUS_NO_MEMORY;
    if (status == STATUS_OK && finding.count > 0)
        status = index->type->mark(index, &finding, INDEX_NO_BUDGET, &set);
    ARRAY_FREE(&finding.places);
    free(set.words);
    return status;
}

/* Count, or if there is a needle locate, in every segment. */
static enum status ask_all(const struct text_map *map, const uint8_t *bytes, size_t length,
                           const struct needle *needle, struct totals *totals)
{
    struct text_reader reader;
    text_reader_init(&reader, map);
    enum status status = STATUS_OK;
    double start = clock_seconds();
    for (size_t i = 0; i < map->extents.count && status == STATUS_OK; i++) {
        uint64_t count = 0;
        status = text_reader_turn_to(&reader, i);
        struct index *index = reader.segment.index;
        if (status == STATUS_OK && needle)
            status = locate(index, needle);
        else if (status == STATUS_OK)
            status = is_self_index(index->type) ? index->type->count(index, bytes, length, &count)
                                                : STATUS_NO_COPY;
        totals->hits += (double)count;
    }
    *(needle ? &totals->locating : &totals->counting) += clock_seconds() - start;
    text_reader_finish(&reader);
    return status;
}

static enum status try_length(const struct text_map *map, int fd, size_t length)
{
    static uint8_t bytes[LONGEST];
    static uint16_t units[LONGEST];
    struct totals totals = {0};
    double patterns = 0;
    for (uint64_t attempt = 0; attempt < ATTEMPTS && patterns < MOST_PATTERNS &&
                               totals.counting + totals.locating < ENOUGH_SECONDS;
         attempt++) {
        TRY(read_surveyed(fd, hash_bytes(&attempt, sizeof attempt) % (map->length - length + 1),
                          bytes, length));
        if (memchr(bytes, '\n', length))
            continue;
        for (size_t i = 0; i < length; i++)
            units[i] = bytes[i];
        TRY(ask_all(map, bytes, length, NULL, &totals));
        TRY(ask_all(map, bytes, length, &(struct needle){units, length, NULL}, &totals));
        patterns++;
    }
    if (patterns > 0)
        printf("%zu %g %g %g\n", length, totals.hits / patterns, totals.counting / patterns,
               totals.locating / patterns);
    return STATUS_OK;
}

static enum status run(const char *path, char **lengths, struct lookup *lookup,
                       struct text_map *map)
{
    int fd;
    struct stat info;
    struct coverage coverage;
    TRY(file_stat(path, true, &info));
    TRY(file_open(AT_FDCWD, path, O_RDONLY, &fd));
    TRY(lookup_file(lookup, path, fd, &info, &coverage));
    TRY(text_map_load(map, coverage.catalog, &coverage.entry));
    for (; *lengths; lengths++) {
        size_t length = strtoul(*lengths, NULL, 10);
        if (length > 0 && length <= MIN(LONGEST, map->length))
            TRY(try_length(map, fd, length));
    }
    return STATUS_OK;
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fputs("usage: index_trial FILE LENGTH...\n", stderr);
        return 2;
    }
    struct lookup lookup = {.index_dir = getenv("IDXGREP_INDEX_DIR")};
    struct text_map map = {0};
    enum status status = run(argv[1], argv + 2, &lookup, &map);
    if (status != STATUS_OK)
        fprintf(stderr, "index_trial: %s: failed with status %d\n", argv[1], (int)status);
    ARRAY_FREE(&map.extents);
    lookup_finish(&lookup);
    return status == STATUS_OK ? 0 : 2;
}
