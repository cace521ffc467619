/* --print-text */
#include "cli/cli.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "cli/advice.h"
#include "cli/messages.h"
#include "sidecar/lookup.h"
#include "sidecar/recall.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

/* An extent at a time: a long stretch is recovered much faster in one go. */
static enum status print_range(struct recall *recall, struct byte_range range)
{
    for (size_t i = 0; i < recall->map->extents.count; i++) {
        const struct mapped_extent *mapped = &recall->map->extents.items[i];
        uint64_t begin = MAX(range.begin, mapped->begin);
        uint64_t end = MIN(range.end, mapped->begin + mapped->extent.piece.length);
        if (begin >= end)
            continue;
        size_t length = (size_t)(end - begin);
        uint8_t *bytes = large_alloc(length, 1);
        enum status status = bytes ? recall_read(recall, begin, bytes, length) : STATUS_NO_MEMORY;
        enum status written =
            status == STATUS_OK ? file_write(STDOUT_FILENO, bytes, length) : STATUS_OK;
        large_free(bytes);
        if (written != STATUS_OK)
            die("write error: %s", describe(written));
        TRY(status);
    }
    return STATUS_OK;
}

static enum status print_covered(const struct options *options, const struct coverage *coverage,
                                 uint64_t *bytes_read)
{
    struct text_map map;
    enum status status = text_map_load(&map, coverage->catalog, &coverage->entry);
    if (status == STATUS_OK) {
        struct recall recall;
        recall_init(&recall, &map);
        status = print_range(&recall, options->printed);
        *bytes_read += recall_finish(&recall);
    }
    ARRAY_FREE(&map.extents);
    return status;
}

/* The file need not be there. If it is, its stamp says whether the index is of today's text. */
static enum status find_index(struct lookup *lookup, const char *path, struct coverage *coverage)
{
    struct stat info = {.st_uid = geteuid()};
    enum status status = file_stat(path, true, &info);
    if (status != STATUS_OK && status != STATUS_NOT_FOUND)
        die("%s: %s", path, describe(status));
    if (status == STATUS_OK && !S_ISREG(info.st_mode))
        die("%s: --print-text needs a regular file", path);
    enum status found = lookup_file(lookup, path, -1, &info, coverage);
    if (found == STATUS_UNINDEXED && status != STATUS_OK)
        die("%s: %s", path, describe(status));
    return found;
}

int command_print(struct options *options)
{
    const char *path = options->operands[0];
    struct lookup lookup = {.index_dir = options->search.index_dir};
    /* Without options, the text is whichever was indexed. */
    if (!reading_is_plain(&options->search.reading))
        lookup.reading = &options->search.reading;
    struct coverage coverage;
    uint64_t bytes_read = 0;
    enum status status = find_index(&lookup, path, &coverage);
    if (status == STATUS_STALE && !options->no_notes)
        advise(options, "note: ", path, coverage.tree, status, ", and this is its text as it was");
    if (status == STATUS_OK || status == STATUS_STALE)
        status = range_fits(options->printed, coverage.entry.length)
                     ? print_covered(options, &coverage, &bytes_read)
                     : STATUS_PAST_END;
    if (status == STATUS_PAST_END)
        complain("%s: %s, which has %" PRIu64 " bytes", path, describe(status),
                 coverage.entry.length);
    else if (status != STATUS_OK)
        advise(options, "", path, coverage.tree, status, "");
    bytes_read += lookup_finish(&lookup);
    if (options->stats)
        fprintf(stderr, "text bytes read: 0\nindex bytes read: %" PRIu64 "\ntime: %.6f s\n",
                bytes_read, clock_seconds() - options->start_time);
    return status == STATUS_OK ? EXIT_SUCCESS : EXIT_TROUBLE;
}
