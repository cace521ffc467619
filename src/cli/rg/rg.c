#include "cli/rg/rg.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/text/locale.h"
#include "cli/cli.h"
#include "cli/commands/filter_faults.h"
#include "cli/commands/run_search.h"
#include "cli/commands/stats.h"
#include "cli/messages.h"
#include "cli/rg/about.h"
#include "cli/rg/defaults.h"
#include "cli/rg/hand_over.h"
#include "cli/rg/hyperlinks.h"
#include "cli/rg/parse.h"
#include "walk/filter/file_types.h"

#include <signal.h>
#include <unistd.h>

struct command {
    struct words words;
    struct rg_settings settings;
    struct pattern_list patterns;
    bool rules_failed; /* an ignore file has a fault that ripgrep counts as an error */
};

static _Noreturn void leave_to_ripgrep(const struct command *command, const char *what)
{
    hand_over(&command->words, &command->settings, &command->patterns);
    die("only ripgrep itself can do this, and it is not on the PATH: %s", what);
}

static bool set_encoding(struct decode_options *decode, const char *label)
{
    decode->obeys_marks = !label || strcmp(label, "none") != 0;
    return !label || !decode->obeys_marks || strcmp(label, "auto") == 0 ||
           decode_set_label(decode, label);
}

static void refuse_what_is_missing(struct command *command)
{
    struct rg_settings *settings = &command->settings;
    bool reads = settings->task == TASK_SEARCH;
    if (settings->task == TASK_GENERATE)
        leave_to_ripgrep(command, "--generate");
    if (reads && settings->preprocessor)
        leave_to_ripgrep(command, "--pre");
    if (reads && settings->regex_size_limit < DEFAULT_REGEX_SIZE_LIMIT)
        leave_to_ripgrep(command, "--regex-size-limit below 100M");
    if (hyperlinks_matter(settings->hyperlink_format, settings->format.styles != NULL))
        leave_to_ripgrep(command, "--hyperlink-format");
    if (settings->has_nul_in_paths)
        leave_to_ripgrep(command, "--path-separator with a NUL");
    if (!set_encoding(&settings->search.scan.decode, settings->encoding)) {
        hand_over(&command->words, settings, &command->patterns);
        die("--encoding=%s: unknown encoding, or one that needs ripgrep itself on the PATH",
            settings->encoding);
    }
}

static struct pattern *compile(const struct command *command)
{
    const struct rg_settings *settings = &command->settings;
    const struct pattern_list *list = &command->patterns;
    struct pattern *pattern = NULL;
    struct rg_pattern_error error;
    enum status status = pattern_compile_rg(list->patterns.items, list->patterns.count,
                                            &settings->pattern, &pattern, &error);
    if (status == STATUS_DECLINED)
        leave_to_ripgrep(command, describe_pattern_error(list, &error));
    /* With more room, ripgrep may accept what it would otherwise reject. */
    if (status == STATUS_BAD_PATTERN && settings->regex_size_limit > DEFAULT_REGEX_SIZE_LIMIT)
        hand_over(&command->words, settings, list);
    if (status == STATUS_BAD_PATTERN)
        die("regex parse error: %s", describe_pattern_error(list, &error));
    must(status);
    return pattern;
}

static void on_filter_fault(void *context, const struct filter_fault *fault)
{
    struct command *command = context;
    const struct rg_settings *settings = &command->settings;
    command->rules_failed |= fault->is_above;
    if (!fault->path ||
        !(settings->no_messages || (settings->no_ignore_messages && !fault->is_above)))
        print_filter_fault(fault);
}

static int list_types(const struct filter_options *options)
{
    struct byte_array text = {0};
    must(file_types_list(options, &text));
    enum status status = file_write(STDOUT_FILENO, text.items, text.count);
    bool is_empty = text.count == 0;
    ARRAY_FREE(&text);
    if (status != STATUS_OK && (int)status != EPIPE)
        die("write error: %s", describe(status));
    return is_empty ? EXIT_NONE : EXIT_SELECTED;
}

static int exit_status(const struct command *command, const struct search_run *run)
{
    const struct rg_settings *settings = &command->settings;
    bool selected = run->result.selected;
    bool failed = run->failed || command->rules_failed;
    if ((int)run->result.write_error == EPIPE) {
        /* ripgrep forgets the matches of the file that it was printing, unless it has threads. */
        enum rg_mode mode = settings->format.mode;
        selected &= !((mode == RG_LINES || mode == RG_JSON) && searches_one_file(settings));
    } else if (run->result.write_error != STATUS_OK) {
        die("write error: %s", describe(run->result.write_error));
    } else if (settings->task == TASK_SEARCH && settings->operands.count == 0 &&
               run->result.stats.files == 0) {
        failed = true;
        if (!settings->no_messages)
            complain("No files were searched: the folder has none that pass the ignore rules, "
                     "globs and types");
    }
    if (run->index_missed || (failed && !(selected && settings->format.quiet)))
        return EXIT_TROUBLE;
    return selected ? EXIT_SELECTED : EXIT_NONE;
}

/* ripgrep 15 loses its place in these, and selects lines that it should not. */
static void refuse_stray_inversions(const struct command *command)
{
    const struct scan_options *scan = &command->settings.search.scan;
    if (scan->invert && scan->rg.stops_on_nonmatch)
        leave_to_ripgrep(command, "--invert-match with --stop-on-nonmatch");
    if (scan->invert && scan->rg.spans_lines && scan->max_count != UNLIMITED)
        leave_to_ripgrep(command, "--invert-match with --multiline and --max-count");
}

static int search_or_list(struct command *command)
{
    struct rg_settings *settings = &command->settings;
    struct search_request *request = &settings->search;
    bool reads = settings->task == TASK_SEARCH;
    bool is_hopeless = request->scan.max_count == 0 ||
                       (command->patterns.patterns.count == 0 && !request->scan.invert);
    if (reads && is_hopeless)
        return EXIT_NONE;
    double start_time = settings->debug ? clock_seconds() : 0;
    search_fit_to_descriptors(request);
    struct pattern *pattern = reads ? compile(command) : NULL;
    request->pattern = pattern;
    request->sink_type = rg_format_settle(&settings->format, &request->scan, pattern);
    if (reads)
        refuse_stray_inversions(command);
    struct search_run run = {.request = request,
                             .is_rg = true,
                             .no_messages = settings->no_messages,
                             .no_notes = !settings->debug};
    signal(SIGPIPE, SIG_IGN);
    enum status status = run_search(&run);
    if (settings->debug)
        print_search_stats(&run.result.stats, clock_seconds() - start_time);
    pattern_free(pattern);
    must(status);
    return exit_status(command, &run);
}

static int carry_out(struct command *command)
{
    struct rg_settings *settings = &command->settings;
    if (settings->task == TASK_SEARCH)
        pattern_list_gather(&command->patterns, settings);
    settle_defaults(settings, command->patterns.took_input);
    refuse_what_is_missing(command);
    settings->filter.on_fault = on_filter_fault;
    settings->filter.context = command;
    enum status status = filter_new(&settings->filter, &settings->search.files.filter);
    if (status == STATUS_BAD_PATTERN)
        return EXIT_TROUBLE;
    must(status);
    int outcome =
        settings->task == TASK_TYPE_LIST ? list_types(&settings->filter) : search_or_list(command);
    filter_free(settings->search.files.filter);
    return outcome;
}

int rg_main(int argc, char **argv)
{
    locale_prefer_utf8();
    struct command command = {0};
    struct rg_settings *settings = &command.settings;
    words_add_arguments(&command.words, argc, argv);
    /* The arguments alone must make sense, and they decide whether the file is read. */
    settings_parse(settings, &command.words);
    if (!settings->question && !settings->no_config &&
        words_add_config(&command.words, settings->no_messages)) {
        settings_free(settings);
        settings_parse(settings, &command.words);
    }
    int status = EXIT_SUCCESS;
    if (settings->question)
        answer_question(settings->question);
    else
        status = carry_out(&command);
    pattern_list_free(&command.patterns);
    settings_free(settings);
    words_free(&command.words);
    return status;
}
