#include "search/prepare.h"

#include "base/memory.h"

#include <fcntl.h>
#include <unistd.h>

#define TEXT_CAPACITY (768 * KIB)
#define MAX_RUNS (16 * KIB) /* a batch that has more leaves its other files unprepared */

struct preparation {
    struct searcher *searcher;
    const struct search_options *options;
    struct matchers *matchers;
    unsigned worker;
    struct batch *batch;
    const char *folder_path; /* of the open folder, with its length */
    size_t folder_length;
    int folder;
    uint64_t bytes_read;
};

/* Names are looked up in their folder, which spares the kernel the rest of the path. */
static bool move_to_folder(struct preparation *work, const struct item *item, const char **name)
{
    const char *path = item_path(work->batch, item);
    size_t length = item->folder_length;
    *name = path + length;
    if (work->folder_path && length == work->folder_length &&
        memcmp(path, work->folder_path, length) == 0)
        return work->folder != -1;
    file_close(&work->folder);
    work->folder_path = path;
    work->folder_length = length;
    work->folder = length == 0 ? AT_FDCWD : -1;
    char *folder = length ? strndup(path, length) : NULL;
    if (folder)
        file_open(AT_FDCWD, folder, O_PATH | O_DIRECTORY, &work->folder);
    free(folder);
    return work->folder != -1;
}

/* Read a range and select its lines. With `to_the_end`, the file must end where the range does. */
static bool add_block(struct preparation *work, int fd, struct range range, bool to_the_end)
{
    struct batch *batch = work->batch;
    size_t length = (size_t)(range.end - range.begin);
    uint8_t *bytes = batch->text + MATCH_SLACK + batch->text_used;
    if (ARRAY_RESERVE(&batch->blocks, 1) != STATUS_OK ||
        pread(fd, bytes, length + to_the_end, (off_t)range.begin) != (ssize_t)length)
        return false;
    work->bytes_read += length;
    if (range.begin == 0 && decoding_for(&work->options->reading, facts_of_start(bytes, length)))
        return false;
    struct block block = {
        .offset = range.begin, .lines_before = range.lines_before, .first_nul = NO_OFFSET};
    block_from_lines(&block, work->options, bytes, length);
    select_as(work->matchers, work->worker, &block, work->options, &batch->runs);
    /* Without a run nobody looks at the bytes again, and the next block may overwrite them. */
    if (block.run_count > 0)
        batch->text_used += block.length;
    batch->blocks.items[batch->blocks.count++] = block;
    return true;
}

static bool add_blocks(struct preparation *work, struct item *item, int fd)
{
    struct batch *batch = work->batch;
    const struct search_options *options = work->options;
    struct range whole = {.end = item->size};
    bool by_ranges = item->planned && !item->stale && options->line_end == '\n' &&
                     options->before == 0 && options->after == 0;
    const struct range *ranges = by_ranges ? item_ranges(batch, item) : &whole;
    size_t count = by_ranges ? item->range_count : 1;
    if (ranges_length(ranges, count) + count > TEXT_CAPACITY - batch->text_used ||
        batch->runs.count > MAX_RUNS)
        return false;
    if (!batch->text && !(batch->text = sparse_alloc(TEXT_CAPACITY + 2 * (size_t)MATCH_SLACK, 1)))
        return false;
    item->first_block = batch->blocks.count;
    item->block_count = count;
    for (size_t i = 0; i < count; i++)
        if (!add_block(work, fd, ranges[i], !by_ranges))
            return false;
    return true;
}

/* Whether the item can be dealt with here, now that its stamp is known. */
static bool take_stamp(const struct preparation *work, struct item *item, const struct stat *info)
{
    if (!S_ISREG(info->st_mode) || is_the_output(work->searcher, info))
        return false;
    item->size = (uint64_t)info->st_size;
    if (!item->planned)
        return true;
    enum freshness freshness = entry_freshness(&item->entry, info, item->append_only);
    item->stale = freshness != FRESH;
    return item_is_trusted(item, info) &&
           (freshness == FRESH || (freshness == STALE && !item->may_have_index));
}

static bool prepare_item(struct preparation *work, struct item *item)
{
    if (item->kind != ITEM_FILE ||
        (item->planned && is_decoded(&item->entry) && item->range_count > 0) ||
        (item->may_have_index && !item->planned))
        return false;
    bool has_no_candidates = item->planned && item->range_count == 0;
    if (has_no_candidates && work->options->trust_index)
        return true;
    const char *name;
    struct stat info;
    if (!move_to_folder(work, item, &name))
        return false;
    if (has_no_candidates) {
        if (fstatat(work->folder, name, &info, AT_SYMLINK_NOFOLLOW) != 0 ||
            !take_stamp(work, item, &info))
            return false;
        if (!item->stale)
            return true;
    }
    int fd;
    if (file_open(work->folder, name, O_RDONLY | O_NONBLOCK | (item->follow ? 0 : O_NOFOLLOW),
                  &fd) != STATUS_OK)
        return false;
    bool done = fstat(fd, &info) == 0 && take_stamp(work, item, &info) &&
                (!has_no_candidates || item->stale) && add_blocks(work, item, fd);
    file_close(&fd);
    return done;
}

void prepare_batch(struct searcher *searcher, struct matchers *matchers, unsigned worker,
                   struct batch *batch)
{
    struct preparation work = {searcher, searcher->options, matchers, worker, batch, .folder = -1};
    batch->blocks.count = batch->runs.count = batch->text_used = 0;
    /* A lone file gains nothing here, and a search that stops early would read too much of it. */
    if (batch->items.count == 1 || searcher->options->report == REPORT_OCCURRENCES)
        return;
    for (size_t i = 0; i < batch->items.count; i++)
        batch->items.items[i].prepared = prepare_item(&work, &batch->items.items[i]);
    file_close(&work.folder);
    searcher->tally.text_bytes += work.bytes_read;
}

void batch_free(struct batch *batch)
{
    ARRAY_FREE(&batch->items);
    ARRAY_FREE(&batch->strings);
    ARRAY_FREE(&batch->ranges);
    ARRAY_FREE(&batch->blocks);
    ARRAY_FREE(&batch->runs);
    large_free(batch->text);
}
