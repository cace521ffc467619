#include "search/searcher.h"

#include <fcntl.h>
#include <unistd.h>

/* Segments are consulted this many at a time, so that memory does not grow with the file. */
enum {
    EXTENTS_PER_ROUND = 32
};

/* A file that is open. */
struct input {
    const char *path;
    int fd;
    struct stat info;
    struct text text;
};

enum status searcher_init(struct searcher *searcher, const struct search_options *options,
                          const struct pattern *pattern, const struct search_observer *observer,
                          struct search_stats *stats)
{
    searcher->options = options;
    searcher->stats = stats;
    searcher->lookup.index_dir = options->index_dir;
    searcher->scanner.options = options;
    searcher->scanner.report = &searcher->report;
    searcher->scanner.matchers.pattern = pattern;
    planner_init(&searcher->planner, options, pattern);
    if (options->report != REPORT_LINES || options->max_count <= 1 ||
        fstat(STDOUT_FILENO, &searcher->output) != 0 || !S_ISREG(searcher->output.st_mode))
        searcher->output.st_mode = 0;
    struct report *report = &searcher->report;
    *report = (struct report){.options = options,
                              .observer = observer,
                              .printer = {.options = options, .out = output_new()}};
    return report->printer.out ? matcher_new(pattern, &report->printer.matcher) : STATUS_NO_MEMORY;
}

enum status searcher_finish(struct searcher *searcher)
{
    struct printer *printer = &searcher->report.printer;
    enum status status = printer->out ? output_flush(printer->out) : STATUS_OK;
    searcher->stats->text_bytes += searcher->text_bytes;
    searcher->stats->index_bytes += lookup_finish(&searcher->lookup);
    planner_finish(&searcher->planner, searcher->stats);
    scanner_free(&searcher->scanner);
    if (printer->matcher)
        matcher_free(printer->matcher);
    free(printer->out);
    ARRAY_FREE(&searcher->report.near.window);
    ARRAY_FREE(&searcher->ranges);
    return status;
}

static void tell_index_unused(struct searcher *searcher, const char *path, enum status why,
                              const char *tree)
{
    if (why != STATUS_UNINDEXED || searcher->options->index == INDEX_ALWAYS)
        report_event(&searcher->report,
                     (struct search_event){SEARCH_INDEX_UNUSED, path, why, tree});
}

/* Account for a file that is read without the help of an index. */
static void note_scan(struct searcher *searcher, const char *path, uint64_t size, enum status why,
                      const char *tree)
{
    enum scan_reason reason = why == STATUS_UNINDEXED ? SCAN_UNINDEXED : SCAN_INDEX_UNUSABLE;
    searcher->stats
        ->scans[searcher->options->index == INDEX_NEVER ? SCAN_INDEX_DECLINED : reason]++;
    if (size > 0)
        tell_index_unused(searcher, path, why, tree);
}

/* Scan ranges, as far as --within lets an occurrence lie in them. Occurrences heed no lines. */
static enum status scan_within(struct searcher *searcher, const struct input *input,
                               const struct range *ranges, size_t count)
{
    struct byte_range within = searcher->options->within;
    if (within.begin == 0 && within.end == UNLIMITED)
        return scan_ranges(&searcher->scanner, &input->text, ranges, count);
    struct ranges clipped = {0};
    enum status status = STATUS_OK;
    for (size_t i = 0; i < count && status == STATUS_OK; i++) {
        struct range range = {.begin = MAX(ranges[i].begin, within.begin),
                              .end = MIN(ranges[i].end, within.end)};
        status = ranges_add(&clipped, range);
    }
    if (status == STATUS_OK)
        status = scan_ranges(&searcher->scanner, &input->text, clipped.items, clipped.count);
    ARRAY_FREE(&clipped);
    return status;
}

static enum status scan_from(struct searcher *searcher, const struct input *input, uint64_t offset,
                             uint64_t lines_before)
{
    struct range rest = {offset, input->text.length, lines_before, 0};
    return scan_within(searcher, input, &rest, rest.begin < rest.end);
}

/* Lines near the end of the indexed text are binary if a NUL has been appended close by. */
static enum status look_for_nul_in_tail(struct searcher *searcher, const struct input *input,
                                        uint64_t offset)
{
    for (uint64_t end = offset - offset % BINARY_STRIDE + BINARY_STRIDE; offset < end;) {
        uint8_t bytes[16 * KIB];
        size_t got;
        TRY(text_read(&input->text, offset, bytes, (size_t)MIN(end - offset, sizeof bytes), &got));
        if (memchr(bytes, 0, got))
            report_nul(&searcher->report, offset);
        offset = got ? offset + got : end;
    }
    return STATUS_OK;
}

/* What the scan of an indexed file has to know besides its ranges. */
struct indexed {
    const struct entry *entry;
    bool grown;
    bool scanned_whole;
};

static enum status begin_indexed(struct searcher *searcher, const struct input *input,
                                 const struct indexed *indexed)
{
    report_nul(&searcher->report, indexed->entry->first_nul);
    return indexed->grown ? look_for_nul_in_tail(searcher, input, indexed->entry->length)
                          : STATUS_OK;
}

static enum status scan_candidates(struct searcher *searcher, const struct input *input,
                                   struct indexed *indexed, const struct range *ranges,
                                   size_t count)
{
    /* Records that end in NULs pay no heed to chunks, so the index can only rule a file out. */
    if (searcher->options->line_end != '\n') {
        indexed->scanned_whole = count > 0 || indexed->grown;
        return indexed->scanned_whole ? scan_from(searcher, input, 0, 0) : STATUS_OK;
    }
    /* A last line that has grown since is left to the scan of the tail. */
    uint64_t tail = indexed->entry->length - indexed->entry->tail;
    if (!indexed->grown || count == 0 || ranges[count - 1].end <= tail)
        return scan_within(searcher, input, ranges, count);
    struct range last = ranges[count - 1];
    last.end = tail;
    TRY(scan_within(searcher, input, ranges, count - 1));
    return scan_within(searcher, input, &last, last.begin < last.end);
}

static enum status end_indexed(struct searcher *searcher, const struct input *input,
                               const struct indexed *indexed)
{
    const struct entry *entry = indexed->entry;
    if (indexed->scanned_whole || searcher->options->line_end != '\n')
        return STATUS_OK;
    if (indexed->grown)
        return scan_from(searcher, input, entry->length - entry->tail, entry->lines);
    report_skip_to(&searcher->report, entry->lines + (entry->tail > 0));
    return STATUS_OK;
}

/* Whether the report is complete, from the index alone. */
static bool count_without_text(struct searcher *searcher, const struct coverage *coverage)
{
    const struct search_options *options = searcher->options;
    if (options->report != REPORT_OCCURRENCES || options->occurrences != OCCURRENCES_COUNT ||
        coverage->freshness != FRESH || options->within.begin > 0 ||
        options->within.end < coverage->entry.length)
        return false;
    struct text_map map;
    struct recall recall;
    uint64_t count;
    enum status status = text_map_load(&map, coverage->catalog, &coverage->entry);
    recall_init(&recall, &map);
    if (status == STATUS_OK)
        status = count_by_index(&recall, &options->literal, options->index == INDEX_ALWAYS, &count);
    searcher->stats->index_bytes += recall_finish(&recall);
    if (status == STATUS_OK) {
        searcher->stats->segments_answered += map.extents.count;
        searcher->report.file.selected = count;
    }
    ARRAY_FREE(&map.extents);
    return status == STATUS_OK;
}

static enum status search_covered(struct searcher *searcher, const struct input *input,
                                  const struct coverage *coverage)
{
    struct indexed indexed = {&coverage->entry, coverage->freshness == MAYBE_GROWN, false};
    TRY(begin_indexed(searcher, input, &indexed));
    struct plan plan = plan_begin(coverage->catalog, &coverage->entry);
    /* A search that may stop early does not pay for the segments that it never reaches. */
    uint32_t round = lines_wanted(searcher->options) == UNLIMITED ? EXTENTS_PER_ROUND : 1;
    for (bool told = false; !plan_is_done(&plan) && !indexed.scanned_whole;) {
        struct ranges *ranges = &searcher->ranges;
        enum status failure = plan_more(&searcher->planner, &plan, round, ranges);
        if (failure != STATUS_OK) {
            note_scan(searcher, input->path, input->text.length, failure, coverage->tree);
            bool resumes = searcher->options->line_end == '\n';
            return resumes ? scan_from(searcher, input, plan.cursor.begin, plan.cursor.lines_before)
                           : scan_from(searcher, input, 0, 0);
        }
        if (plan.trouble != STATUS_OK && !told)
            tell_index_unused(searcher, input->path, plan.trouble, coverage->tree);
        told = plan.trouble != STATUS_OK;
        TRY(scan_candidates(searcher, input, &indexed, ranges->items, ranges->count));
        round = MIN(2 * round, EXTENTS_PER_ROUND);
    }
    return end_indexed(searcher, input, &indexed);
}

static enum status search_planned(struct searcher *searcher, const struct input *input,
                                  const struct batch *batch, const struct item *item, bool grown)
{
    struct indexed indexed = {&item->entry, grown, false};
    TRY(begin_indexed(searcher, input, &indexed));
    TRY(scan_candidates(searcher, input, &indexed, item_ranges(batch, item), item->range_count));
    return end_indexed(searcher, input, &indexed);
}

static enum status search_regular(struct searcher *searcher, const struct input *input,
                                  const struct batch *batch, const struct item *item)
{
    if (!range_fits(searcher->options->within, input->text.length))
        return STATUS_PAST_END;
    enum status why = STATUS_UNINDEXED;
    const char *tree = item_tree(batch, item);
    if (item->planned) {
        enum freshness freshness = entry_freshness(&item->entry, &input->info, item->append_only);
        why = item_is_trusted(item, &input->info) ? STATUS_STALE : STATUS_UNTRUSTED;
        if (why == STATUS_STALE &&
            (freshness == FRESH ||
             (freshness == MAYBE_GROWN && entry_confirm_grown(&item->entry, input->fd))))
            return search_planned(searcher, input, batch, item, freshness == MAYBE_GROWN);
    }
    if (item->may_have_index) {
        struct coverage coverage;
        why = lookup_file(&searcher->lookup, input->path, input->fd, &input->info, &coverage);
        if (why == STATUS_OK)
            return count_without_text(searcher, &coverage)
                       ? STATUS_OK
                       : search_covered(searcher, input, &coverage);
        tree = coverage.tree;
    }
    note_scan(searcher, input->path, item->kind == ITEM_STDIN ? 0 : input->text.length, why, tree);
    /* Files that the kernel makes up claim small sizes, which are not to be believed. */
    if (input->text.length <= BLOCK_SIZE) {
        searcher->report.near.text = NULL;
        return scan_stream(&searcher->scanner, input->fd, &searcher->text_bytes);
    }
    return scan_from(searcher, input, 0, 0);
}

/* Leave standard input just after the last line that -m allowed, or else at its end. */
static void leave_stdin(struct searcher *searcher, const struct input *input, bool stopped_early)
{
    const struct search_options *options = searcher->options;
    const struct file_report *file = &searcher->report.file;
    if (options->report == REPORT_FILES_WITH || options->report == REPORT_FILES_WITHOUT ||
        options->report == REPORT_QUIET || searcher->report.printer.out->status != STATUS_OK)
        return;
    if (file->selected == options->max_count) {
        uint64_t end = MIN(file->selected_end, input->text.length);
        if (S_ISREG(input->info.st_mode))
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
    input->text = (struct text){.fd = input->fd, .bytes_read = &searcher->text_bytes};
    input->text.base = MIN((uint64_t)MAX(base, 0), size);
    input->text.length = size - input->text.base;

    report_begin(&searcher->report, input->path, item->show_name, regular ? &input->text : NULL,
                 regular ? size : UNLIMITED);
    if (!regular)
        note_scan(searcher, input->path, 0, STATUS_UNINDEXED, NULL);
    enum status status = regular
                             ? search_regular(searcher, input, batch, item)
                             : scan_stream(&searcher->scanner, input->fd, &searcher->text_bytes);
    enum status verdict = report_end(&searcher->report, status);
    if (item->kind == ITEM_STDIN)
        leave_stdin(searcher, input, status == STATUS_STOP);
    return verdict;
}

static enum status open_input(const struct searcher *searcher, const struct item *item,
                              struct input *input)
{
    if (item->kind != ITEM_STDIN) {
        /* A FIFO that has taken a file's place since the walk must not hang us. */
        int flags = (item->follow ? 0 : O_NOFOLLOW) | (item->kind == ITEM_FILE ? O_NONBLOCK : 0);
        TRY(file_open(AT_FDCWD, input->path, O_RDONLY | flags, &input->fd));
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
    enum status verdict = STATUS_OK;
    if (status == STATUS_OK)
        verdict = search_input(searcher, &input, batch, item);
    else if (!item->may_be_gone || !status_is_absence(status))
        report_event(&searcher->report,
                     (struct search_event){SEARCH_FAILED, input.path, status, NULL});
    if (!is_stdin)
        file_close(&input.fd);
    return verdict;
}

static enum status report_prepared(struct searcher *searcher, const struct batch *batch,
                                   const struct item *item)
{
    struct report *report = &searcher->report;
    const char *path = item_path(batch, item);
    bool indexed = item->planned && !item->stale;
    if (!indexed)
        note_scan(searcher, path, item->size, item->stale ? STATUS_STALE : STATUS_UNINDEXED,
                  item_tree(batch, item));
    report_begin(report, path, item->show_name, NULL, item->size);
    if (indexed)
        report_nul(report, item->entry.first_nul);
    enum status status = STATUS_OK;
    for (size_t i = 0; i < item->block_count && status == STATUS_OK; i++)
        status = report_block(report, &batch->blocks.items[item->first_block + i], &batch->runs);
    if (indexed && status == STATUS_OK && searcher->options->line_end == '\n')
        report_skip_to(report, item->entry.lines + (item->entry.tail > 0));
    return report_end(report, status);
}

enum status search_item(struct searcher *searcher, const struct batch *batch,
                        const struct item *item)
{
    if (item->kind == ITEM_EVENT) {
        report_event(&searcher->report,
                     (struct search_event){item->event, item_path(batch, item), item->status,
                                           item_tree(batch, item)});
        return STATUS_OK;
    }
    searcher->stats->files++;
    return item->prepared ? report_prepared(searcher, batch, item)
                          : search_unprepared(searcher, batch, item);
}
