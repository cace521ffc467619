#include "cli/commands/run_search.h"

#include "cli/commands/content_notes.h"
#include "cli/commands/index_notes.h"
#include "cli/messages.h"
#include "sidecar/fresh/ask_watcher.h"

struct listener {
    struct search_run *run;
    struct content_notes notes;
    uint64_t noted; /* a bit for each cause that has had its note */
};

static bool is_first_note(struct listener *listener, enum status cause)
{
    uint64_t bit = (uint64_t)1 << (cause < STATUS_FIRST_OWN ? 0 : cause - STATUS_FIRST_OWN);
    bool first = !(listener->noted & bit);
    listener->noted |= bit;
    return first && !listener->run->no_notes;
}

/* Nobody need be told to update an index that a watcher is about to update. */
static bool is_being_mended(const struct search_event *event)
{
    char *path = event->status == STATUS_STALE
                     ? realpath(event->tree ? event->tree : event->path, NULL)
                     : NULL;
    pid_t process;
    bool is_watched = path && watcher_runs(path, &process);
    free(path);
    return is_watched;
}

static void on_index_unused(struct listener *listener, const struct search_event *event)
{
    struct search_run *run = listener->run;
    bool insists = run->request->index.mode == INDEX_ALWAYS;
    run->index_missed |= insists;
    if (insists && !run->no_messages)
        print_index_note(run->request, "", event->path, event->tree, event->status,
                         ", but --index=always was given");
    else if (!insists && is_first_note(listener, event->status) && !is_being_mended(event))
        print_index_note(run->request, "note: ", event->path, event->tree, event->status,
                         event->status == STATUS_STALE ? " and was scanned"
                                                       : ", so it was scanned");
}

static void on_failure(struct search_run *run, const struct search_event *event)
{
    bool is_output = event->status == STATUS_IS_OUTPUT;
    if (is_output && run->is_rg)
        return;
    run->failed = true;
    /* grep's -s is about files that cannot be read, and not about our own limits. */
    bool is_own_limit = event->status > STATUS_FIRST_OWN && !is_output && !run->is_rg;
    if (!run->no_messages || is_own_limit || event->status == STATUS_NO_MEMORY)
        complain("%s: %s", event->path, describe(event->status));
}

static void on_event(void *context, const struct search_event *event)
{
    struct listener *listener = context;
    struct search_run *run = listener->run;
    switch (event->kind) {
    case SEARCH_FAILED: on_failure(run, event); break;
    case SEARCH_BINARY_MATCH: complain("%s: binary file matches", event->path); break;
    case SEARCH_FOLDER_LOOP:
        run->failed |= run->is_rg;
        if (!run->no_messages)
            complain("%s: %srecursive directory loop", event->path, run->is_rg ? "" : "warning: ");
        break;
    case SEARCH_CONTENT_NOTE:
        content_notes_add(&listener->notes, event->path, event->content);
        break;
    case SEARCH_INDEX_UNUSED: on_index_unused(listener, event); break;
    }
}

enum status run_search(struct search_run *run)
{
    struct listener listener = {.run = run};
    struct search_request *request = run->request;
    request->observer = (struct search_observer){on_event, &listener};
    enum status status = (request->pattern ? search : search_names)(request, &run->result);
    request->observer = (struct search_observer){0};
    content_notes_finish(&listener.notes, run->result.selected);
    return status;
}
