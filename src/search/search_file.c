#include "search/search_file.h"

#include "search/read_ahead.h"
#include "search/search_indexed.h"
#include "sidecar/fresh/older_entries.h"

#include <fcntl.h>
#include <unistd.h>

enum status searcher_init(struct searcher *searcher, const struct search_options *options,
                          const struct pattern *pattern, const struct search_observer *observer,
                          struct search_stats *stats)
{
    searcher->options = options;
    searcher->stats = stats;
    searcher->anchors.is_off = options->spares_descriptors;
    searcher->lookup.index_dir = options->index_dir;
    searcher->lookup.decode = &options->decode;
    searcher->scanner.options = options;
    searcher->scanner.report = &searcher->report;
    searcher->scanner.matchers.pattern = pattern;
    searcher->watch.wanted = options->noted_content & CONTENT_HIDING;
    searcher->scanner.matchers.watch = &searcher->watch;
    planner_init(&searcher->planner, options, pattern);
    if (options->report != REPORT_LINES || options->max_count <= 1 ||
        fstat(STDOUT_FILENO, &searcher->output) != 0 || !S_ISREG(searcher->output.st_mode))
        searcher->output.st_mode = 0;
    struct report *report = &searcher->report;
    *report = (struct report){.options = options,
                              .observer = observer,
                              .watch = &searcher->watch,
                              .printer = {.options = options, .out = output_new()}};
    return report->printer.out ? matcher_new(pattern, &report->printer.matcher) : STATUS_NO_MEMORY;
}

enum status searcher_finish(struct searcher *searcher)
{
    struct printer *printer = &searcher->report.printer;
    enum status status = printer->out ? output_flush(printer->out) : STATUS_OK;
    report_finish(&searcher->report);
    searcher->stats->text_bytes += searcher->tally.text_bytes;
    searcher->stats->index_bytes += searcher->tally.index_bytes + lookup_finish(&searcher->lookup);
    planner_finish(&searcher->planner, searcher->stats);
    scanner_free(&searcher->scanner);
    matcher_free(printer->matcher);
    free(printer->out);
    ARRAY_FREE(&searcher->ranges);
    anchors_free(&searcher->anchors);
    return status;
}

/* The tree's plan serves if the file is as it was, and its candidates can be read from it. */
static enum status judge_plan(const struct search_options *options, const struct input *input,
                              const struct item *item, bool *grown)
{
    if (!item_is_trusted(item, &input->info))
        return STATUS_UNTRUSTED;
    if (item->needs_look &&
        !packing_is_recorded(&item->entry, &options->decode, input->fd, input->path))
        return STATUS_OTHER_DECODING;
    enum freshness freshness = entry_freshness(&item->entry, &input->info, item->append_only);
    *grown = freshness == MAYBE_GROWN && entry_confirm_grown(&item->entry, input->fd);
    return freshness == FRESH || *grown ? STATUS_OK : STATUS_STALE;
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
    const struct search_options *options = searcher->options;
    const struct file_report *file = &searcher->report.file;
    if (lists_files(options) || options->report == REPORT_QUIET ||
        searcher->report.printer.out->status != STATUS_OK)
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
    input->text = (struct text){.fd = input->fd, .tally = &searcher->tally};
    input->text.is_sparse =
        regular && (uint64_t)input->info.st_blocks * 512 + 2 * BLOCK_SIZE <= size;
    input->text.base = MIN((uint64_t)MAX(base, 0), size);
    input->text.length = size - input->text.base;

    report_begin(&searcher->report, input->path, item->show_name, regular ? &input->text : NULL,
                 regular ? size : UNLIMITED);
    if (!regular)
        note_scan(searcher, input->path, false, STATUS_UNINDEXED, NULL);
    enum status status =
        regular ? search_regular(searcher, input, batch, item) : scan_input(searcher, input);
    enum status answer = report_end(&searcher->report, status);
    if (item->kind == ITEM_STDIN)
        leave_stdin(searcher, input, status == STATUS_ENOUGH);
    return answer;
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
    return is_the_output(searcher, &input->info) ? STATUS_IS_OUTPUT : STATUS_OK;
}

static enum status search_unprepared(struct searcher *searcher, const struct batch *batch,
                                     const struct item *item)
{
    bool is_stdin = item->kind == ITEM_STDIN;
    struct input input = {.path = is_stdin ? searcher->options->label : item_path(batch, item),
                          .fd = is_stdin ? STDIN_FILENO : -1};
    enum status status = open_input(searcher, item, &input);
    enum status answer = STATUS_OK;
    if (status == STATUS_OK)
        answer = search_input(searcher, &input, batch, item);
    else if (!item->may_be_gone || !status_is_absence(status))
        report_event(
            &searcher->report,
            (struct search_event){.kind = SEARCH_FAILED, .path = input.path, .status = status});
    if (!is_stdin)
        file_close(&input.fd);
    return answer;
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
    report_begin(report, path, item->show_name, NULL, item->size);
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
