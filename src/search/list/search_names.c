/* A search that lists its files and reads none. */
#include "search/list_files.h"
#include "search/search_batch.h"

struct namer {
    const struct search_request *request;
    struct search_result *result;
    struct sink *sink;
    struct lister lister;
    struct batch batch;
};

static enum status flush(struct namer *namer, bool now)
{
    namer->result->write_error = namer->sink->type->flush(namer->sink, now);
    return namer->result->write_error == STATUS_OK ? STATUS_OK : STATUS_ENOUGH;
}

static enum status name_item(struct namer *namer, const struct item *item)
{
    const struct search_request *request = namer->request;
    const char *path =
        item->kind == ITEM_STDIN ? request->files.label : item_path(&namer->batch, item);
    if (item->kind == ITEM_EVENT) {
        TRY(flush(namer, true));
        request->observer.notify(request->observer.context,
                                 &(struct search_event){.kind = item->event,
                                                        .path = path,
                                                        .status = item->status,
                                                        .tree = item_tree(&namer->batch, item)});
        return STATUS_OK;
    }
    namer->result->selected = true;
    namer->result->stats.files++;
    if (request->scan.report == REPORT_QUIET)
        return STATUS_ENOUGH;
    struct sink *sink = namer->sink;
    sink->type->begin_file(
        sink,
        (struct searched_file){.path = path, .size = UNLIMITED, .in_folder = item->in_folder});
    sink->type->end_file(sink, (struct file_outcome){.selected = 1});
    return flush(namer, false);
}

static enum status name_all(struct namer *namer)
{
    for (;; batch_clear(&namer->batch)) {
        TRY(lister_next(&namer->lister, &namer->batch));
        for (size_t i = 0; i < namer->batch.items.count; i++)
            TRY(name_item(namer, &namer->batch.items.items[i]));
    }
}

enum status search_names(const struct search_request *request, struct search_result *result)
{
    *result = (struct search_result){0};
    struct search_request listing = *request;
    listing.pattern = NULL;
    listing.scan.counts_files = true;
    struct namer namer = {&listing, result,
                          .sink = request->sink_type->open(request->format, NULL, NULL)};
    if (!namer.sink)
        return STATUS_NO_MEMORY;
    struct search_shared shared = {.request = &listing};
    lister_init(&namer.lister, &shared);
    enum status status = name_all(&namer);
    if (result->write_error == STATUS_OK)
        flush(&namer, true);
    lister_finish(&namer.lister, &result->stats);
    batch_free(&namer.batch);
    namer.sink->type->close(namer.sink);
    return status == STATUS_END || status == STATUS_ENOUGH ? STATUS_OK : status;
}
