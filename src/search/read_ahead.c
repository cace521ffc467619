#include "search/read_ahead.h"

#include "search/scan/stream.h"
#include "search/search_unindexed.h"

#define MOST_HELD (2 * MIB) /* for a batch */

enum {
    OPEN_PER_THREAD = 2 /* each has a descriptor, and a decompressor's memory */
};

struct read_ahead {
    atomic_uint *open_count; /* NULL once the file is closed */
    uint64_t size;
    enum status why_unindexed;
    char *tree; /* as in struct coverage */
    struct source source;
    struct stream stream;
    struct byte_array buffer;
    struct runs runs;
    struct report report;
    struct byte_array held;
    struct match_counts counts;
    enum status status; /* of the stream, once that is over */
};

static void close_file(struct read_ahead *ahead)
{
    if (ahead->open_count)
        --*ahead->open_count;
    ahead->open_count = NULL;
    source_close(&ahead->source);
    file_close(&ahead->source.fd);
    ARRAY_FREE(&ahead->buffer);
    ARRAY_FREE(&ahead->runs);
}

void read_ahead_free(struct read_ahead *ahead)
{
    if (!ahead)
        return;
    close_file(ahead);
    ARRAY_FREE(&ahead->held);
    free(ahead->tree);
    free(ahead);
}

/* Whether the file has no index that serves. */
static bool must_be_scanned(struct read_ahead *ahead, const struct search_request *request,
                            const char *path, const struct item *item, const struct stat *info)
{
    ahead->why_unindexed = STATUS_UNINDEXED;
    if (!item->planned && !item->may_have_index)
        return true;
    struct lookup lookup = {.index_dir = request->index.dir, .decode = &request->scan.decode};
    struct coverage coverage;
    ahead->why_unindexed = lookup_file(&lookup, path, ahead->source.fd, info, &coverage);
    bool is_known = !coverage.tree || (ahead->tree = strdup(coverage.tree));
    lookup_finish(&lookup);
    return ahead->why_unindexed != STATUS_OK && is_known;
}

static bool open_stream(struct read_ahead *ahead, const struct search_shared *shared,
                        const char *path, const struct item *item)
{
    const struct scan_options *options = &shared->request->scan;
    int fd = ahead->source.fd;
    struct stat info;
    if (fstat(fd, &info) != 0 || !S_ISREG(info.st_mode) || is_the_output(shared, &info) ||
        (item->planned && freshness_of(&item->entry, item->provenance, &info, -1) < STALE))
        return false;
    ahead->size = (uint64_t)info.st_size;
    return source_open(&ahead->source, fd, path, &options->decode, ARCHIVE_MEMORY) == STATUS_OK &&
           (ahead->source.content & CONTENT_DECODED) &&
           must_be_scanned(ahead, shared->request, path, item, &info);
}

static bool may_go_on(const struct search_shared *shared, const struct batch *batch, size_t held)
{
    return batch->held + held < MOST_HELD && shared->batches_reported < batch->number;
}

static bool run_ahead(struct read_ahead *ahead, struct search_shared *shared,
                      struct matchers *matchers, unsigned worker, struct batch *batch,
                      const struct item *item)
{
    struct matcher *matcher = matcher_of(matchers, worker);
    const struct search_request *request = shared->request;
    struct sink *sink =
        matcher ? request->sink_type->open(request->format, matcher, &ahead->held) : NULL;
    if (!sink)
        return false;
    ahead->report = (struct report){&request->scan, .sink = sink, .matcher = matcher,
                                    .hidden = &shared->hidden};
    report_begin(&ahead->report,
                 (struct searched_file){item_path(batch, item), ahead->size, item->in_folder},
                 NULL);
    report_decoded(&ahead->report, ahead->source.content);
    ahead->stream = (struct stream){&ahead->report,          matchers,       worker,
                                    &shared->tally,          &ahead->source, .runs = &ahead->runs,
                                    .buffer = &ahead->buffer};
    while (!ahead->stream.is_over && may_go_on(shared, batch, ahead->held.count))
        ahead->status = stream_step(&ahead->stream);
    bool is_whole = report_flush(&ahead->report) == STATUS_OK &&
                    ahead->status != STATUS_NO_MEMORY && sink->match_failure == STATUS_OK;
    ahead->counts = sink->counts;
    sink->type->close(sink);
    batch->held += ahead->held.count;
    return is_whole;
}

bool read_ahead(struct search_shared *shared, struct matchers *matchers, unsigned worker,
                struct batch *batch, struct item *item, int fd)
{
    struct read_ahead *ahead = may_go_on(shared, batch, 0) ? calloc(1, sizeof *ahead) : NULL;
    if (!ahead) {
        file_close(&fd);
        return false;
    }
    ahead->source.fd = fd;
    ahead->open_count = &shared->open_ahead;
    unsigned threads = MIN(shared->request->scan.threads, SEARCH_MAX_THREADS);
    if (++shared->open_ahead > threads * OPEN_PER_THREAD ||
        !open_stream(ahead, shared, item_path(batch, item), item) ||
        !run_ahead(ahead, shared, matchers, worker, batch, item)) {
        read_ahead_free(ahead);
        return true;
    }
    item->ahead = ahead;
    if (ahead->stream.is_over)
        close_file(ahead);
    return ahead->stream.is_over;
}

enum status read_ahead_report(struct searcher *searcher, const struct batch *batch,
                              const struct item *item)
{
    struct read_ahead *ahead = item->ahead;
    const char *path = item_path(batch, item);
    note_scan(searcher, path, ahead->size > 0, ahead->why_unindexed, ahead->tree);
    report_begin(&searcher->report, (struct searched_file){path, ahead->size, item->in_folder},
                 NULL);
    report_adopt(&searcher->report, &ahead->report, &ahead->held, ahead->counts);
    ARRAY_FREE(&ahead->held);
    if (!ahead->stream.is_over) {
        ahead->stream.report = &searcher->report;
        ahead->stream.matchers = &searcher->scanner.matchers;
        ahead->stream.worker = 0;
        ahead->status = stream_run(&ahead->stream);
        close_file(ahead);
    }
    return report_end(&searcher->report, ahead->status);
}
