#include "search/search_unindexed.h"

#include "search/scan/stream.h"

#include <unistd.h>

void tell_index_unused(struct searcher *searcher, const char *path, enum status why,
                       const char *tree)
{
    if (why != STATUS_UNINDEXED || searcher->index_mode == INDEX_ALWAYS)
        report_event(&searcher->report,
                     (struct search_event){
                         .kind = SEARCH_INDEX_UNUSED, .path = path, .status = why, .tree = tree});
}

void note_scan(struct searcher *searcher, const char *path, bool needs_index, enum status why,
               const char *tree)
{
    enum scan_reason reason = why == STATUS_UNINDEXED ? SCAN_UNINDEXED : SCAN_INDEX_UNUSABLE;
    searcher->stats->scans[searcher->index_mode == INDEX_NEVER ? SCAN_INDEX_DECLINED : reason]++;
    if (needs_index && (searcher->options->noted_content & CONTENT_COMPRESSED))
        note_file_content(&searcher->report, path, content_of_name(path));
    if (needs_index)
        tell_index_unused(searcher, path, why, tree);
}

enum status scan_within(struct searcher *searcher, const struct input *input,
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

enum status scan_from(struct searcher *searcher, const struct input *input, uint64_t offset,
                      uint64_t lines_before)
{
    struct range rest = {offset, input->text.length, lines_before, 0};
    return scan_within(searcher, input, &rest, rest.begin < rest.end);
}

enum status scan_input(struct searcher *searcher, struct input *input)
{
    struct source source;
    enum status status =
        source_open(&source, input->fd, input->fd == STDIN_FILENO ? NULL : input->path,
                    &searcher->options->decode, ARCHIVE_MEMORY);
    input->is_decoded = source.content & CONTENT_DECODED;
    if (input->is_decoded)
        report_decoded(&searcher->report, source.content);
    bool has_offsets = S_ISREG(input->info.st_mode) && !input->is_decoded;
    if (status == STATUS_OK && has_offsets &&
        !range_fits(searcher->options->within, input->text.length))
        status = STATUS_PAST_END;
    /* Files that the kernel makes up claim small sizes, which are not to be believed. The output's
     * is, or the search would feed on itself. */
    bool is_doubted =
        input->text.length <= BLOCK_SIZE && !is_the_output(searcher->shared, &input->info);
    bool streams = !has_offsets || is_doubted || searcher->options->rg.spans_lines;
    if (streams)
        searcher->report.near.text = NULL;
    struct stream stream = {.report = &searcher->report,
                            .matchers = &searcher->scanner.matchers,
                            .tally = &searcher->shared->tally,
                            .source = &source,
                            .may_wait = !S_ISREG(input->info.st_mode),
                            .runs = &searcher->scanner.runs,
                            .buffer = &searcher->scanner.buffer};
    if (status == STATUS_OK)
        status = streams ? stream_run(&stream) : scan_from(searcher, input, 0, 0);
    source_close(&source);
    return status;
}
