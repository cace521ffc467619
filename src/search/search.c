/* The pipeline of a search: the lister hands out batches of files, all threads prepare them, and
 * the searcher reports on them in order. */
#include "search/search.h"

#include "base/threads.h"
#include "search/list_files.h"
#include "search/search_batch.h"
#include "search/search_file.h"

#include <unistd.h>

enum {
    MAX_BATCHES = SEARCH_MAX_THREADS * SLOTS_PER_THREAD,

    /* What a search may have open at once. */
    INDEX_DESCRIPTORS = 16,
    SHARED_DESCRIPTORS = INDEX_DESCRIPTORS + 2 * MAX_ANCHORS,
    THREAD_DESCRIPTORS = 12 + MAX_ANCHORS,
};

struct session {
    struct search_shared shared;
    struct lister lister;
    struct searcher searcher;
    struct matchers matchers;
    struct path_anchors *anchors; /* by worker */
    size_t batches_made;
    struct batch batches[];
};

static enum status produce(void *context, size_t slot)
{
    struct session *session = context;
    struct batch *batch = &session->batches[slot];
    batch->number = session->batches_made++;
    return lister_next(&session->lister, batch);
}

static void work(void *context, size_t slot, unsigned worker)
{
    struct session *session = context;
    prepare_batch(&session->shared, &session->matchers, worker, &session->anchors[worker],
                  &session->batches[slot]);
}

static enum status commit(void *context, size_t slot)
{
    struct session *session = context;
    struct batch *batch = &session->batches[slot];
    assert(batch->number == session->shared.batches_reported);
    enum status status = STATUS_OK;
    for (size_t i = 0; i < batch->items.count && status == STATUS_OK; i++)
        status = search_item(&session->searcher, batch, &batch->items.items[i]);
    session->shared.batches_reported = status == STATUS_OK ? batch->number + 1 : SIZE_MAX;
    batch_clear(batch);
    return status;
}

void search_fit_to_descriptors(struct search_request *request)
{
    unsigned threads = MIN(request->scan.threads, SEARCH_MAX_THREADS);
    unsigned spare = spare_descriptors(SHARED_DESCRIPTORS + threads * THREAD_DESCRIPTORS);
    unsigned fit = (spare - MIN(spare, SHARED_DESCRIPTORS)) / THREAD_DESCRIPTORS;
    if (fit < threads)
        request->scan.threads = MAX(fit, 1);
    request->files.spares_descriptors = fit == 0;
    if (spare < INDEX_DESCRIPTORS && request->index.mode == INDEX_AUTO)
        request->index.mode = INDEX_NEVER;
}

enum status search(const struct search_request *request, struct search_result *result)
{
    *result = (struct search_result){0};
    const struct scan_options *options = &request->scan;
    unsigned threads = MIN(options->threads, SEARCH_MAX_THREADS);
    size_t slots = MIN(2 * (size_t)threads * SLOTS_PER_THREAD, MAX_BATCHES);
    struct session *session = calloc(1, sizeof *session + slots * sizeof *session->batches);
    if (!session || !(session->anchors = calloc(threads, sizeof *session->anchors))) {
        free(session);
        return STATUS_NO_MEMORY;
    }
    struct search_shared *shared = &session->shared;
    shared->request = request;
    shared->hidden.wanted = options->noted_content & CONTENT_HIDING;
    if ((!options->rg.apply && (options->report != REPORT_LINES || options->max_count <= 1)) ||
        fstat(STDOUT_FILENO, &shared->output) != 0 || !S_ISREG(shared->output.st_mode))
        shared->output.st_mode = 0;
    session->matchers.pattern = request->pattern;
    session->matchers.hidden = &shared->hidden;
    lister_init(&session->lister, shared);
    enum status status = searcher_init(&session->searcher, shared, &result->stats);
    bool is_eager = !decodes_nothing(&options->decode) &&
                    (request->files.operand_count > 1 || request->files.folders == FOLDERS_RECURSE);
    if (status == STATUS_OK)
        status = pipeline_run(
            &(struct pipeline){session, threads, slots, produce, work, commit, is_eager});

    result->selected = session->searcher.report.any_selected;
    result->write_error = searcher_finish(&session->searcher);
    lister_finish(&session->lister, &result->stats);
    matchers_free(&session->matchers);
    for (size_t i = 0; i < slots; i++)
        batch_free(&session->batches[i]);
    for (unsigned i = 0; i < threads; i++)
        anchors_free(&session->anchors[i]);
    free(session->anchors);
    free(session);
    return status == STATUS_ENOUGH ? STATUS_OK : status;
}
