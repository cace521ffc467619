/* --print-text */
#include "cli/cli.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "cli/commands/index_notes.h"
#include "cli/grep/options.h"
#include "cli/messages.h"
#include "sidecar/lookup.h"
#include "sidecar/read/text_reader.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

struct printing {
    struct byte_range range;
    const struct coverage *coverage;
    struct text_reader reader;
    int fd; /* the file, if the sidecar lacks some of the range; otherwise -1 */
    uint64_t text_bytes;
    uint64_t index_bytes;
};

static struct byte_range share_of(const struct printing *work, size_t extent)
{
    const struct mapped_extent *mapped = &work->reader.map->extents.items[extent];
    return (struct byte_range){MAX(work->range.begin, mapped->begin),
                               MIN(work->range.end, mapped->begin + mapped->extent.piece.length)};
}

static enum status check_file(const struct printing *work)
{
    struct coverage coverage = *work->coverage;
    struct stat info;
    if (work->fd < 0 || fstat(work->fd, &info) != 0 ||
        coverage_check(&coverage, NULL, work->fd, &info) != STATUS_OK)
        return STATUS_NO_COPY;
    return STATUS_OK;
}

/* Open the file if it is needed, before anything is printed. */
static enum status find_source(struct printing *work, const char *path)
{
    for (size_t i = 0; i < work->reader.map->extents.count; i++) {
        struct byte_range share = share_of(work, i);
        if (share.begin >= share.end)
            continue;
        TRY(text_reader_turn_to(&work->reader, i));
        if (!segment_holds_text(&work->reader.segment.header)) {
            enum status status = file_open(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, &work->fd);
            if (status != STATUS_OK && status != STATUS_NOT_FOUND)
                die("%s: %s", path, describe(status));
            return check_file(work);
        }
    }
    return STATUS_OK;
}

static enum status read_text(struct printing *work, uint64_t offset, uint8_t *into, size_t length)
{
    if (work->fd < 0)
        return text_reader_read(&work->reader, offset, into, length);
    work->text_bytes += length;
    enum status status = read_surveyed(work->fd, offset, into, length);
    TRY(check_file(work));
    return status;
}

/* An extent at a time: a long stretch is recovered much faster in one go. */
static enum status print_range(struct printing *work)
{
    for (size_t i = 0; i < work->reader.map->extents.count; i++) {
        struct byte_range share = share_of(work, i);
        if (share.begin >= share.end)
            continue;
        size_t length = (size_t)(share.end - share.begin);
        uint8_t *bytes = large_alloc(length, 1);
        enum status status = bytes ? read_text(work, share.begin, bytes, length) : STATUS_NO_MEMORY;
        enum status written =
            status == STATUS_OK ? file_write(STDOUT_FILENO, bytes, length) : STATUS_OK;
        large_free(bytes);
        if (written != STATUS_OK)
            die("write error: %s", describe(written));
        TRY(status);
    }
    return STATUS_OK;
}

static enum status print_covered(const struct options *options, struct printing *work,
                                 bool is_stale)
{
    const char *path = options->operands[0];
    struct text_map map;
    enum status status = text_map_load(&map, work->coverage->catalog, &work->coverage->entry);
    text_reader_init(&work->reader, &map);
    if (status == STATUS_OK)
        status = find_source(work, path);
    if (status == STATUS_OK && is_stale && !options->no_notes)
        print_index_note(&options->search, "note: ", path, work->coverage->tree, STATUS_STALE,
                         ", and this is its text as it was");
    if (status == STATUS_OK)
        status = print_range(work);
    work->index_bytes += text_reader_finish(&work->reader);
    file_close(&work->fd);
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
    struct lookup lookup = {.index_dir = options->search.index.dir};
    /* Without options, the text is whichever was indexed. */
    if (!decodes_nothing(&options->search.scan.decode))
        lookup.decode = &options->search.scan.decode;
    struct coverage coverage;
    struct printing work = {.range = options->printed, .coverage = &coverage, .fd = -1};
    enum status status = find_index(&lookup, path, &coverage);
    if (status == STATUS_OK || status == STATUS_STALE)
        status = range_fits(options->printed, coverage.entry.length)
                     ? print_covered(options, &work, status == STATUS_STALE)
                     : STATUS_PAST_END;
    if (status == STATUS_PAST_END)
        complain("%s: %s, which has %" PRIu64 " bytes", path, describe(status),
                 coverage.entry.length);
    else if (status == STATUS_NO_COPY)
        complain("%s: has changed or gone, and %s", path, describe(status));
    else if (status != STATUS_OK)
        print_index_note(&options->search, "", path, coverage.tree, status, "");
    work.index_bytes += lookup_finish(&lookup);
    if (options->stats)
        fprintf(stderr,
                "text bytes read: %" PRIu64 "\nindex bytes read: %" PRIu64 "\ntime: %.6f s\n",
                work.text_bytes, work.index_bytes, clock_seconds() - options->start_time);
    return status == STATUS_OK ? EXIT_SUCCESS : EXIT_TROUBLE;
}
