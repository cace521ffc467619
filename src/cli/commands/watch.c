/* --watch. */
#include "cli/cli.h"

#include "cli/commands/build.h"
#include "cli/grep/options.h"
#include "cli/messages.h"
#include "watch/watch.h"

#include <signal.h>

static const char *remedy_for_no_events(enum status status)
{
    return (int)status == EMFILE ? "; raise fs.inotify.max_user_instances with sysctl" : "";
}

static void explain_blind_spot(const struct watch_event *event)
{
    const char *path = event->path;
    switch (event->spot) {
    case BLIND_NO_EVENTS:
        complain(
            "note: %s: the system reports no changes (%s), so searches will check every file%s",
            path, describe(event->status), remedy_for_no_events(event->status));
        break;
    case BLIND_NO_SOCKET:
        complain("note: %s: searches cannot reach the watcher (%s), so they will check every file",
                 path, describe(event->status));
        break;
    case BLIND_FILESYSTEM:
        complain("note: %s is on a file system that can change without this machine's kernel "
                 "knowing, so searches will check every file; a local disk has no such limit",
                 path);
        break;
    case BLIND_MOUNT:
        complain("note: %s has mounts inside it, such as on '%s', and searches will check every "
                 "file in those; watch each as a tree of its own, and leave it out of this one",
                 path, event->name);
        break;
    case BLIND_WATCH_LIMIT:
        complain("note: %s has more files than may be watched, and searches will check the rest; "
                 "raise fs.inotify.max_user_watches by %zu with sysctl, and start again",
                 path, event->entries + event->entries / 4);
        break;
    case BLIND_DEPTH:
        complain("note: %s has folders too deep to watch, and searches will check those; "
                 "--exclude-dir leaves them out",
                 path);
        break;
    default: complain("note: %s is gone; waiting for it to come back", path);
    }
}

static void on_event(void *context, const struct watch_event *event)
{
    const struct options *options = context;
    size_t more = options->operand_count - 1;
    if (event->kind == WATCH_READY && more == 0)
        complain("watching %s", options->operands[0]);
    else if (event->kind == WATCH_READY)
        complain("watching %s and %zu more", options->operands[0], more);
    else if (event->kind == WATCH_FAILED)
        complain("cannot watch %s: %s", event->path,
                 event->status == STATUS_UNINDEXED ? "its index could not be built"
                                                   : describe(event->status));
    else if (event->kind == WATCH_ALREADY)
        complain("%s is already being watched, by process %ld", event->path, (long)event->process);
    else if (!options->no_notes)
        explain_blind_spot(event);
}

struct listener {
    const struct options *options;
    const struct update *update;
    enum update_outcome outcome;
};

static bool is_operand(const struct update *update, const char *path)
{
    for (size_t i = 0; i < update->count; i++)
        if (strcmp(update->paths[i], path) == 0)
            return true;
    return false;
}

/* A small file is soon scanned, and was probably just saved at the wrong moment. */
static void on_outrun(struct listener *listener, const char *path)
{
    struct stat info;
    if (listener->outcome != UPDATE_DONE || stat(path, &info) != 0 || info.st_size < (off_t)MIB)
        return;
    listener->outcome = UPDATE_OUTRUN;
    if (!listener->update->was_outrun && !listener->options->no_notes)
        complain("note: %s is being written, and will be indexed when that stops; "
                 "if it only grows, use --append-only",
                 path);
}

/* What goes wrong with a file in a tree is said by the first build alone. */
static void on_build_event(void *context, const struct build_event *event)
{
    struct listener *listener = context;
    const struct update *update = listener->update;
    if (event->kind != BUILD_TEXT_FAILED && event->kind != BUILD_STORE_FAILED)
        return;
    if (event->status == STATUS_CHANGED) {
        on_outrun(listener, event->path);
        return;
    }
    bool is_whole = is_operand(update, event->path);
    if (is_whole)
        listener->outcome = UPDATE_FAILED;
    if (update->is_first || (is_whole && !update->is_retry))
        explain_build_failure(listener->options, event);
}

static enum update_outcome run_update(void *context, const struct update *update)
{
    const struct options *options = context;
    struct listener listener = {options, update, UPDATE_DONE};
    build_indexes(update->paths, update->count, &options->build,
                  &(struct build_observer){on_build_event, &listener}, &(struct sidecar_totals){0});
    return listener.outcome;
}

int command_watch(struct options *options)
{
    signal(SIGXFSZ, SIG_IGN);
    /* Whoever waited for the first line need not read on. */
    signal(SIGPIPE, SIG_IGN);
    enum status status = watch_paths(
        &(struct watch_request){options->operands, options->operand_count, options->build.index_dir,
                                run_update, on_event, options});
    if (status != STATUS_OK && status != STATUS_DECLINED)
        complain("cannot watch: %s", describe(status));
    return status == STATUS_OK ? EXIT_SUCCESS : EXIT_TROUBLE;
}
