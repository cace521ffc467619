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
    char *const *paths;
    size_t count;
    enum update_kind kind;
    bool is_hopeless;
};

static bool is_operand(const struct listener *listener, const char *path)
{
    for (size_t i = 0; i < listener->count; i++)
        if (strcmp(listener->paths[i], path) == 0)
            return true;
    return false;
}

/* What goes wrong with a file in a tree is said by the first build alone. */
static void on_build_event(void *context, const struct build_event *event)
{
    struct listener *listener = context;
    const struct options *options = listener->options;
    if (event->kind != BUILD_TEXT_FAILED && event->kind != BUILD_STORE_FAILED)
        return;
    bool is_first = listener->kind == UPDATE_FIRST;
    if (event->status == STATUS_CHANGED) {
        if (is_first && !options->no_notes)
            complain("note: %s is being written, and will be indexed when that stops; "
                     "if it only grows, use --append-only",
                     event->path);
        return;
    }
    bool is_whole = is_operand(listener, event->path);
    listener->is_hopeless |= is_whole;
    if (is_first || (is_whole && listener->kind == UPDATE_LATER))
        explain_build_failure(options, event);
}

static bool update(void *context, char *const *paths, size_t count, enum update_kind kind)
{
    const struct options *options = context;
    struct listener listener = {options, paths, count, kind, false};
    build_indexes(paths, count, &options->build,
                  &(struct build_observer){on_build_event, &listener}, &(struct sidecar_totals){0});
    return !listener.is_hopeless;
}

int command_watch(struct options *options)
{
    signal(SIGXFSZ, SIG_IGN);
    /* Whoever waited for the first line need not read on. */
    signal(SIGPIPE, SIG_IGN);
    enum status status =
        watch_paths(&(struct watch_request){options->operands, options->operand_count,
                                            options->build.index_dir, update, on_event, options});
    if (status != STATUS_OK && status != STATUS_DECLINED)
        complain("cannot watch: %s", describe(status));
    return status == STATUS_OK ? EXIT_SUCCESS : EXIT_TROUBLE;
}
