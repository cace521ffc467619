#include "cli/commands/build.h"

#include "base/clock.h"
#include "cli/cli.h"
#include "cli/commands/progress.h"
#include "cli/messages.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum {
    MAX_NAMED = 3 /* of the files that are left out */
};

struct listener {
    const struct options *options;
    struct progress progress;
    bool failed;
    bool told_of_wait;
    uint64_t left_out; /* files */
};

static void explain_store_failure(const struct build_event *event)
{
    int error = (int)event->status;
    const char *hint = "";
    if (error == EACCES || error == EPERM || error == EROFS || error == ENOSPC || error == EDQUOT)
        hint = "; use --index-dir=DIR to keep it elsewhere";
    else if (error == ENOTDIR || error == ELOOP)
        hint = "; " STORE_NAME " must be a real folder, or use --index-dir=DIR";
    else if (error == ENOMEM)
        hint = "; try a lower --memory";
    complain("%s: cannot write its index: %s%s", event->path, describe(event->status), hint);
}

void explain_build_failure(const struct options *options, const struct build_event *event)
{
    if (event->kind == BUILD_STORE_FAILED)
        explain_store_failure(event);
    else if (!options->no_messages)
        complain("%s: %s", event->path, describe(event->status));
}

static void on_event(void *context, const struct build_event *event)
{
    struct listener *listener = context;
    if (event->kind >= BUILD_PLANNED) {
        progress_update(&listener->progress, event);
        return;
    }
    progress_pause(&listener->progress);
    bool is_failure = event->kind == BUILD_TEXT_FAILED || event->kind == BUILD_STORE_FAILED;
    if (is_failure)
        explain_build_failure(listener->options, event);
    else if (event->kind == BUILD_LEFT_OUT && listener->left_out++ < MAX_NAMED &&
             !listener->options->no_notes)
        complain("note: %s %s, so searches will scan it", event->path, describe(event->status));
    else if (event->kind == BUILD_WAITING && !listener->options->no_notes &&
             !listener->told_of_wait)
        complain("note: waiting for another build beside %s to finish", event->path);
    listener->told_of_wait |= event->kind == BUILD_WAITING;
    listener->failed |= is_failure;
    progress_resume(&listener->progress);
}

static void print_summary(const struct sidecar_totals *totals, uint64_t sorted, double seconds)
{
    fprintf(stderr, "Indexed %s", format_size(totals->text_bytes).text);
    if (totals->files != 1)
        fprintf(stderr, " in %" PRIu64 " files", totals->files);
    if (sorted < totals->text_bytes)
        fprintf(stderr, " (%s new)", format_size(sorted).text);
    fprintf(stderr, ": the index is %s", format_size(totals->index_bytes).text);
    if (totals->text_bytes > 0)
        fprintf(stderr, ", %.2f of the text",
                (double)totals->index_bytes / (double)totals->text_bytes);
    fprintf(stderr, ", and took %.1f s\n", seconds);
    if (totals->still_compressed > 0)
        complain("note: to index the text inside %" PRIu64 " compressed file%s, add --decompress",
                 totals->still_compressed, plural(totals->still_compressed));
}

int command_build(struct options *options)
{
    /* A limit on file size should be an error that is cleaned up after, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    bool interactive = !options->no_notes && isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
    const char *terminal = getenv("TERM");
    struct listener listener = {.options = options};
    struct sidecar_totals totals = {0};
    progress_start(&listener.progress, interactive && !(terminal && strcmp(terminal, "dumb") == 0));
    build_indexes(options->operands, options->operand_count, &options->build,
                  &(struct build_observer){on_event, &listener}, &totals);
    progress_stop(&listener.progress);
    if (listener.left_out > MAX_NAMED && !options->no_notes)
        complain("note: the same goes for %" PRIu64 " more; --index-status lists them",
                 listener.left_out - MAX_NAMED);

    double seconds = clock_seconds() - options->start_time;
    if (interactive && (totals.files > 0 || !listener.failed))
        print_summary(&totals, listener.progress.finished, seconds);
    if (options->stats)
        fprintf(stderr,
                "files: %" PRIu64 "\ntext bytes: %" PRIu64 "\ntext bytes sorted: %" PRIu64
                "\nindex bytes: %" PRIu64 "\ntime: %.6f s\n",
                totals.files, totals.text_bytes, listener.progress.finished, totals.index_bytes,
                seconds);
    return listener.failed ? EXIT_TROUBLE : EXIT_SUCCESS;
}
