#include "search/search_file.h"

#include "search/read_ahead.h"
#include "search/search_indexed.h"
#include "sidecar/fresh/older_entries.h"

#include <fcntl.h>
#include <unistd.h>

enum status searcher_init(struct searcher *searcher, struct search_shared *shared,
                          struct search_stats *stats)
{
    const struct search_request *request = shared->request;
    const struct scan_options *options = &request->scan;
    struct report *report = &searcher->report;
    searcher->shared = shared;
    searcher->options = options;
    searcher->index_mode = request->index.mode;
    searcher->stats = stats;
    searcher->anchors.is_off = request->files.spares_descriptors;
    searcher->lookup = (struct lookup){.index_dir = request->index.dir, .decode = &options->decode};
    searcher->scanner = (struct scanner){
        options, report, .matchers = {.pattern = request->pattern, .hidden = &shared->hidden}};
    planner_init(&searcher->planner, options, request->pattern,
                 request->index.mode == INDEX_ALWAYS);
    *report = (struct report){options, &request->observer, .hidden = &shared->hidden};
    TRY(matcher_new(request->pattern, &report->matcher));
    report->sink = request->sink_type->open(request->format, report->matcher, NULL);
    return report->sink ? STATUS_OK : STATUS_NO_MEMORY;
}

enum status searcher_finish(struct searcher *searcher)
{
    struct report *report = &searcher->report;
    if (report->sink && report->sink->type->end_search)
        report->sink->type->end_search(report->sink);
    enum status status = report->sink ? report_flush(report) : STATUS_OK;
    report_finish(report);
    searcher->stats->text_bytes += searcher->shared->tally.text_bytes;
    searcher->stats->index_bytes +=
        searcher->shared->tally.index_bytes + lookup_finish(&searcher->lookup);
    planner_finish(&searcher->planner, searcher->stats);
    scanner_free(&searcher->scanner);
    if (report->sink)
        report->sink->type->close(report->sink);
    matcher_free(report->matcher);
    ARRAY_FREE(&searcher->ranges);
    anchors_free(&searcher->anchors);
    return status;
}

/* The tree's plan serves if the file is as it was, and its candidates can be read from it. */
static enum status judge_plan(const struct scan_options *options, const struct input *input,
                              const struct item *item, bool *grown)
{
    enum freshness freshness =
        freshness_of(&item->entry, item->provenance, &input->info, input->fd);
    *grown = freshness == GROWN;
    if (freshness != UNTRUSTED && item->needs_look &&
        !packing_is_recorded(&item->entry, &options->decode, input->fd, input->path))
        return STATUS_OTHER_DECODING;
    return status_of_freshness(freshness);
}

static enum status search_regular(struct searcher *searcher, struct input *input,
                                  const struct batch *batch, const struct item *item)
{
    enum status why = STATUS_UNINDEXED;
    const char *tree = item_tree(batch, item);
    bool grown;
    if (item->planned && !is_decoded(&item->entry) &&
        (why = judge_plan(searcher->options, input, item, &grown)) == STATUS_OK)
        return search_planned(searcher, input, batch, item, grown);
    if (item->may_have_index || (item->planned && is_decoded(&item->entry))) {
        struct coverage coverage;
        why = lookup_file(&searcher->lookup, input->path, input->fd, &input->info, &coverage);
        if (why == STATUS_OK &&
            !name_fits_content(&searcher->options->decode, input->path, coverage.entry.content))
            why = STATUS_UNINDEXED;
        if (why == STATUS_OK)
            return search_covered(searcher, input, &coverage);
        tree = coverage.tree;
    }
    note_scan(searcher, input->path, item->kind != ITEM_STDIN && input->text.length > 0, why, tree);
    return scan_input(searcher, input);
}

/* Leave standard input just after the last line that -m allowed, or else at its end. */
static void leave_stdin(struct searcher *searcher, const struct input *input, bool stopped_early)
{
    const struct scan_options *options = searcher->options;
    const struct file_report *file = &searcher->report.file;
    if (options->rg.apply || lists_files(options) || options->report == REPORT_QUIET ||
        report_flush(&searcher->report) != STATUS_OK)
        return;
    if (file->selected == options->max_count) {
        uint64_t end = MIN(file->selected_end, input->text.length);
        if (S_ISREG(input->info.st_mode) && !input->is_decoded)
            lseek(input->fd, (off_t)(input->text.base + end), SEEK_SET);
    } else if (lseek(input->fd, 0, SEEK_END) < 0 && stopped_early) {
        /* The writer must not be killed for having written to a search that knew its answer. */
        uint8_t unread[64 * KIB];
        for (size_t got = 1; got > 0;)
            file_read_some(input->fd, unread, sizeof unread, &got);
    }
}

static enum status search_input(struct searcher *searcher, struct input *input,
                                const struct batch *batch, const struct item *item)
{
    bool regular = S_ISREG(input->info.st_mode);
    uint64_t size = (uint64_t)input->info.st_size;
    off_t base = regular && item->kind == ITEM_STDIN ? lseek(input->fd, 0, SEEK_CUR) : 0;
    input->text = (struct text){.fd = input->fd, .tally = &searcher->shared->tally};
    input->text.is_sparse =
        regular && (uint64_t)input->info.st_blocks * 512 + 2 * BLOCK_SIZE <= size;
    input->text.base = MIN((uint64_t)MAX(base, 0), size);
    input->text.length = size - input->text.base;

    report_begin(&searcher->report,
                 (struct searched_file){input->path, regular ? size : UNLIMITED, item->in_folder},
                 regular ? &input->text : NULL);
    if (!regular)
        note_scan(searcher, input->path, false, STATUS_UNINDEXED, NULL);
    enum status status =
        regular ? search_regular(searcher, input, batch, item) : scan_input(searcher, input);
    enum status outcome = report_end(&searcher->report, status);
    if (item->kind == ITEM_STDIN)
        leave_stdin(searcher, input, status == STATUS_ENOUGH);
    return outcome;
}

static enum status open_input(struct searcher *searcher, const struct item *item,
                              struct input *input)
{
    if (item->kind != ITEM_STDIN) {
        /* A FIFO that has taken a file's place since the walk must not hang us. */
        int flags = (item->follow ? 0 : O_NOFOLLOW) | (item->kind == ITEM_FILE ? O_NONBLOCK : 0);
        anchors_follow(&searcher->anchors, input->path);
        enum status status =
            anchors_open(&searcher->anchors, input->path, O_RDONLY | flags, &input->fd);
        if (status_is_shortage(status)) {
            lookup_release(&searcher->lookup);
            status = anchors_open(&searcher->anchors, input->path, O_RDONLY | flags, &input->fd);
        }
        TRY(status);
    }
    if (fstat(input->fd, &input->info) != 0)
        return status_from_errno();
    if (item->may_be_gone && !S_ISREG(input->info.st_mode))
        return STATUS_NOT_FOUND;
    /* ripgrep keeps clear of its output only in a walk. */
    if (searcher->options->rg.apply && !item->in_folder)
        return STATUS_OK;
    return is_the_output(searcher->shared, &input->info) ? STATUS_IS_OUTPUT : STATUS_OK;
}

/* Whether a failure to open an item goes unmentioned. */
static bool is_passed_over(const struct scan_options *options, const struct item *item,
                           enum status status)
{
    return (item->may_be_gone && status_is_absence(status)) ||
           (options->rg.apply && status == STATUS_IS_OUTPUT);
}

static enum status search_unprepared(struct searcher *searcher, const struct batch *batch,
                                     const struct item *item)
{
    bool is_stdin = item->kind == ITEM_STDIN;
    struct input input = {.path = is_stdin ? searcher->shared->request->files.label
                                           : item_path(batch, item),
                          .fd = is_stdin ? STDIN_FILENO : -1};
    enum status status = open_input(searcher, item, &input);
    enum status outcome = STATUS_OK;
    if (status == STATUS_OK)
        outcome = search_input(searcher, &input, batch, item);
    else if (!is_passed_over(searcher->options, item, status))
        report_event(
            &searcher->report,
            (struct search_event){.kind = SEARCH_FAILED, .path = input.path, .status = status});
    if (!is_stdin)
        file_close(&input.fd);
    return outcome;
}

static enum status report_prepared(struct searcher *searcher, const struct batch *batch,
                                   const struct item *item)
{
    struct report *report = &searcher->report;
    const char *path = item_path(batch, item);
    bool indexed = item->planned && !item->stale;
    if (!indexed)
        note_scan(searcher, path, item->size > 0, item->stale ? STATUS_STALE : STATUS_UNINDEXED,
                  item_tree(batch, item));
    report_begin(report, (struct searched_file){path, item->size, item->in_folder}, NULL);
    if (indexed)
        report_entry(report, &item->entry);
    enum status status = STATUS_OK;
    for (size_t i = 0; i < item->block_count && status == STATUS_OK; i++)
        status = report_block(report, &batch->blocks.items[item->first_block + i], &batch->runs);
    if (indexed && status == STATUS_OK)
        report_skip_rest(report, &item->entry);
    return report_end(report, status);
}

enum status search_item(struct searcher *searcher, const struct batch *batch,
                        const struct item *item)
{
    if (item->kind == ITEM_EVENT) {
        report_event(&searcher->report, (struct search_event){.kind = item->event,
                                                              .path = item_path(batch, item),
                                                              .status = item->status,
                                                              .tree = item_tree(batch, item)});
        return STATUS_OK;
    }
    searcher->stats->files++;
    if (item->ahead)
        return read_ahead_report(searcher, batch, item);
    return item->prepared ? report_prepared(searcher, batch, item)
                          : search_unprepared(searcher, batch, item);
}
