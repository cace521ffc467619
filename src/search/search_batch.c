#include "search/search_batch.h"

#include "base/memory.h"
#include "os/file.h"
#include "search/read_ahead.h"
#include "sidecar/fresh/older_entries.h"

#include <fcntl.h>
#include <unistd.h>

#define TEXT_CAPACITY (768 * KIB)
#define EMPTY_PROOF (32 * KIB) /* a read of this size that gives nothing */
#define MAX_RUNS (16 * KIB)    /* a batch that has more leaves its other files unprepared */

struct preparation {
    struct search_shared *shared;
    const struct scan_options *options;
    struct matchers *matchers;
    unsigned worker;
    struct path_anchors *anchors;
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
    if (folder) {
        anchors_follow(work->anchors, folder);
        anchors_open(work->anchors, folder, os_path_only | O_DIRECTORY, &work->folder);
    }
    free(folder);
    return work->folder != -1;
}

static bool open_item(struct preparation *work, const struct item *item, int *fd)
{
    const char *name;
    int flags = O_RDONLY | O_NONBLOCK | (item->follow ? 0 : O_NOFOLLOW);
    return move_to_folder(work, item, &name) &&
           file_open(work->folder, name, flags, fd) == STATUS_OK;
}

/* Read a range and select its lines. With `to_the_end`, the file must end where the range does. */
static bool add_block(struct preparation *work, int fd, struct range range, bool to_the_end)
{
    struct batch *batch = work->batch;
    size_t length = (size_t)(range.end - range.begin);
    uint8_t *bytes = batch->text + MATCH_SLACK + batch->text_used;
    /* Some of the kernel's files claim no size, and give nothing unless all their text fits. */
    size_t beyond = length ? 1 : EMPTY_PROOF;
    if (ARRAY_RESERVE(&batch->blocks, 1) != STATUS_OK ||
        pread(fd, bytes, length + (to_the_end ? beyond : 0), (off_t)range.begin) != (ssize_t)length)
        return false;
    work->bytes_read += length;
    const struct decode_options *decode = &work->options->decode;
    unsigned content = range.begin == 0 ? content_of_start(bytes, length) : 0;
    size_t mark = skipped_mark_length(decode, content);
    if (mark > 0 ? memchr(bytes, 0, length) != NULL : decoding_for(decode, content) != 0)
        return false;
    struct block block = {
        .offset = range.begin, .lines_before = range.lines_before, .first_nul = NO_OFFSET};
    block_from_lines(&block, work->options, bytes + mark, length - mark);
    select_as(work->matchers, work->worker, &block, work->options, &batch->runs);
    /* Unless a line is to be printed, nobody needs the bytes, and the next block may overwrite
     * them. */
    if (block.run_count > 0 || block.matches_at_end || work->options->rg.passthru)
        batch->text_used += mark + block.length;
    batch->blocks.items[batch->blocks.count++] = block;
    return true;
}

/* Whether the item has a NUL so far in that the report may have to read the file again. */
static bool has_late_nul(const struct preparation *work, const struct item *item)
{
    uint64_t nul = item->planned && !item->stale ? item->entry.first_nul
                   : item->block_count > 0 ? work->batch->blocks.items[item->first_block].first_nul
                                           : NO_OFFSET;
    return work->options->rg.apply && nul != NO_OFFSET && nul >= RG_READ_SIZE;
}

static bool add_blocks(struct preparation *work, struct item *item, int fd)
{
    struct batch *batch = work->batch;
    const struct scan_options *options = work->options;
    if (is_packed_by_name(&options->decode, item_path(batch, item)))
        return false;
    struct range whole = {.end = item->size};
    bool by_ranges = item->planned && !item->stale && ranges_are_lines(options, &item->entry) &&
                     (!options->rg.apply || item->entry.first_nul == NO_OFFSET) &&
                     options->before == 0 && options->after == 0;
    const struct range *ranges = by_ranges ? item_ranges(batch, item) : &whole;
    size_t count = by_ranges ? item->range_count : 1;
    if (ranges_length(ranges, count) + (item->size ? count : EMPTY_PROOF) >
            TEXT_CAPACITY - batch->text_used ||
        batch->runs.count > MAX_RUNS)
        return false;
    if (!batch->text && !(batch->text = sparse_alloc(TEXT_CAPACITY + 2 * (size_t)MATCH_SLACK, 1)))
        return false;
    item->first_block = batch->blocks.count;
    item->block_count = count;
    for (size_t i = 0; i < count; i++)
        if (!add_block(work, fd, ranges[i], !by_ranges))
            return false;
    return !has_late_nul(work, item);
}

/* Whether the item can be dealt with here, now that its stamp is known. */
static bool take_stamp(const struct preparation *work, struct item *item, const struct stat *info)
{
    if (!S_ISREG(info->st_mode) || is_the_output(work->shared, info))
        return false;
    item->size = (uint64_t)info->st_size;
    if (!item->planned)
        return true;
    enum freshness freshness = freshness_of(&item->entry, item->provenance, info, -1);
    item->stale = freshness != FRESH;
    return freshness == FRESH || (freshness == STALE && !item->may_have_index);
}

static bool prepare_item(struct preparation *work, struct item *item)
{
    if (item->kind != ITEM_FILE ||
        (item->planned && is_decoded(&item->entry) &&
         (item->range_count > 0 || item->needs_look)) ||
        (item->may_have_index && !item->planned))
        return false;
    bool has_no_candidates = item->planned && item->range_count == 0 && !item->needs_look;
    if (has_no_candidates && !item->is_suspect)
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
    if (!open_item(work, item, &fd))
        return false;
    bool done = fstat(fd, &info) == 0 && take_stamp(work, item, &info) &&
                (!has_no_candidates || item->stale) &&
                (!item->needs_look ||
                 packing_is_recorded(&item->entry, &work->options->decode, fd, name)) &&
                add_blocks(work, item, fd);
    file_close(&fd);
    return done;
}

static void read_items_ahead(struct preparation *work)
{
    struct batch *batch = work->batch;
    for (struct item *item = batch->items.items; item < batch->items.items + batch->items.count;
         item++) {
        int fd;
        if (item->kind == ITEM_FILE && !item->prepared && open_item(work, item, &fd) &&
            !read_ahead(work->shared, work->matchers, work->worker, batch, item, fd))
            return;
    }
}

void prepare_batch(struct search_shared *shared, struct matchers *matchers, unsigned worker,
                   struct path_anchors *anchors, struct batch *batch)
{
    const struct scan_options *options = &shared->request->scan;
    struct preparation work = {shared, options, matchers, worker, anchors, batch, .folder = -1};
    if (options->report == REPORT_OCCURRENCES)
        return;
    anchors->is_off |= shared->request->files.spares_descriptors;
    for (size_t i = 0; i < batch->items.count && options->decode.by_extension; i++) {
        struct item *item = &batch->items.items[i];
        item->planned &=
            name_fits_content(&options->decode, item_path(batch, item), item->entry.content);
    }
    /* A lone file gains nothing here, and a search that stops early would read too much of it. */
    for (size_t i = 0; i < batch->items.count && batch->items.count > 1; i++)
        batch->items.items[i].prepared = prepare_item(&work, &batch->items.items[i]);
    if (!decodes_nothing(&options->decode) && shared->batches_reported < batch->number)
        read_items_ahead(&work);
    file_close(&work.folder);
    shared->tally.text_bytes += work.bytes_read;
}

void batch_clear(struct batch *batch)
{
    for (size_t i = 0; i < batch->items.count; i++)
        read_ahead_free(batch->items.items[i].ahead);
    batch->items.count = batch->strings.count = batch->ranges.count = 0;
    batch->blocks.count = batch->runs.count = batch->text_used = batch->held = 0;
}

void batch_free(struct batch *batch)
{
    batch_clear(batch);
    ARRAY_FREE(&batch->items);
    ARRAY_FREE(&batch->strings);
    ARRAY_FREE(&batch->ranges);
    ARRAY_FREE(&batch->blocks);
    ARRAY_FREE(&batch->runs);
    large_free(batch->text);
}
