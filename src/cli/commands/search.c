#include "cli/cli.h"

#include "base/clock.h"
#include "base/text/locale.h"
#include "cli/commands/content_notes.h"
#include "cli/commands/index_notes.h"
#include "cli/commands/stats.h"
#include "cli/grep/patterns.h"
#include "cli/messages.h"
#include "sidecar/fresh/ask_watcher.h"

struct listener {
    const struct options *options;
    bool failed;
    bool index_missed; /* under --index=always */
    struct content_notes notes;
    uint64_t noted; /* a bit for each cause that has had its note */
};

static bool is_first_note(struct listener *listener, enum status cause)
{
    uint64_t bit = (uint64_t)1 << (cause < STATUS_FIRST_OWN ? 0 : cause - STATUS_FIRST_OWN);
    bool first = !(listener->noted & bit);
    listener->noted |= bit;
    return first && !listener->options->no_notes;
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
    const struct options *options = listener->options;
    bool insists = options->search.index.mode == INDEX_ALWAYS;
    listener->index_missed |= insists;
    if (insists && !options->no_messages)
        print_index_note(options, "", event->path, event->tree, event->status,
                         ", but --index=always was given");
    else if (!insists && is_first_note(listener, event->status) && !is_being_mended(event))
        print_index_note(options, "note: ", event->path, event->tree, event->status,
                         event->status == STATUS_STALE ? " and was scanned"
                                                       : ", so it was scanned");
}

static void on_event(void *context, const struct search_event *event)
{
    struct listener *listener = context;
    bool silent = listener->options->no_messages;
    switch (event->kind) {
    case SEARCH_FAILED:
        listener->failed = true;
        /* -s is about files that cannot be read, and not about our own limits. */
        if (!silent || event->status == STATUS_NO_MEMORY ||
            (event->status > STATUS_FIRST_OWN && event->status != STATUS_IS_OUTPUT))
            complain("%s: %s", event->path, describe(event->status));
        break;
    case SEARCH_BINARY_MATCH: complain("%s: binary file matches", event->path); break;
    case SEARCH_FOLDER_LOOP:
        if (!silent)
            complain("%s: warning: recursive directory loop", event->path);
        break;
    case SEARCH_CONTENT_NOTE:
        content_notes_add(&listener->notes, event->path, event->content);
        break;
    case SEARCH_INDEX_UNUSED: on_index_unused(listener, event); break;
    }
}

/* grep opens no file, and prints no count, when it is plain that no line can be selected. */
static bool selects_nothing(const struct options *options)
{
    const struct byte_array *patterns = &options->patterns;
    size_t empty = 0;
    while (empty < patterns->count && patterns->items[empty] == '\n')
        empty++;
    bool all_match = empty > 0 && empty == patterns->count && !options->pattern.whole_words &&
                     !options->pattern.whole_lines;
    bool hopeless = options->search.scan.invert ? all_match : patterns->count == 0;
    return (hopeless || options->search.scan.max_count == 0) &&
           options->search.scan.report != REPORT_FILES_WITHOUT;
}

int command_search(struct options *options)
{
    if (selects_nothing(options))
        return EXIT_NONE;
    search_fit_to_descriptors(&options->search);
    /* Later there might be no descriptor to load it with. */
    if (options->search.files.spares_descriptors)
        locale_load();
    struct pattern *pattern = compile_patterns(options);
    options->search.scan.noted_content = content_worth_a_note(options, pattern);
    struct listener listener = {.options = options};
    struct search_result result;
    options->search.pattern = pattern;
    options->search.observer = (struct search_observer){on_event, &listener};
    enum status status = search(&options->search, &result);
    content_notes_finish(&listener.notes, result.selected);
    if (options->stats)
        print_search_stats(&result.stats, clock_seconds() - options->start_time);
    pattern_free(pattern);
    if (result.write_error != STATUS_OK)
        die("write error: %s", describe(result.write_error));
    must(status);
    bool forgiven = result.selected && options->search.scan.report == REPORT_QUIET;
    if (listener.index_missed || (listener.failed && !forgiven))
        return EXIT_TROUBLE;
    return result.selected ? EXIT_SELECTED : EXIT_NONE;
}
