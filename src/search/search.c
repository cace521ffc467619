/* The pipeline of a search: the walker hands out batches of files, all threads prepare them, and
 * the searcher reports on them in order. */
#include "search/search.h"

#include "base/threads.h"
#include "search/prepare.h"
#include "search/walker.h"

enum {
    MAX_BATCHES = SEARCH_MAX_THREADS * SLOTS_PER_THREAD
};

struct session {
    struct walker walker;
    struct searcher searcher;
    struct matchers matchers;
    struct batch batches[MAX_BATCHES];
};

static enum status produce(void *context, size_t slot)
{
    struct session *session = context;
    return walker_next(&session->walker, &session->batches[slot]);
}

static void work(void *context, size_t slot, unsigned worker)
{
    struct session *session = context;
    prepare_batch(&session->searcher, &session->matchers, worker, &session->batches[slot]);
}

static enum status commit(void *context, size_t slot)
{
    struct session *session = context;
    const struct batch *batch = &session->batches[slot];
    for (size_t i = 0; i < batch->items.count; i++)
        TRY(search_item(&session->searcher, batch, &batch->items.items[i]));
    return STATUS_OK;
}

enum status search(char *const *operands, size_t count, const struct pattern *pattern,
                   const struct search_options *options, const struct search_observer *observer,
                   struct search_result *result)
{
    *result = (struct search_result){0};
    struct session *session = calloc(1, sizeof *session);
    if (!session)
        return STATUS_NO_MEMORY;
    session->matchers.pattern = pattern;
    walker_init(&session->walker, operands, count, options, pattern);
    enum status status =
        searcher_init(&session->searcher, options, pattern, observer, &result->stats);
    unsigned threads = MIN(options->threads, SEARCH_MAX_THREADS);
    size_t slots = MIN(2 * (size_t)threads * SLOTS_PER_THREAD, MAX_BATCHES);
    if (status == STATUS_OK)
        status = pipeline_run(&(struct pipeline){session, threads, slots, produce, work, commit});

    result->selected = session->searcher.report.any_selected;
    result->write_error = searcher_finish(&session->searcher);
    walker_finish(&session->walker, &result->stats);
    matchers_free(&session->matchers);
    for (size_t i = 0; i < slots; i++)
        batch_free(&session->batches[i]);
    free(session);
    return status == STATUS_STOP ? STATUS_OK : status;
}
