#include "cli/cli.h"

#include "base/clock.h"
#include "base/text/locale.h"
#include "cli/commands/content_notes.h"
#include "cli/commands/run_search.h"
#include "cli/commands/stats.h"
#include "cli/grep/patterns.h"
#include "cli/messages.h"
#include "output/rg_format.h"

/* grep opens no file, and prints no count, when it is plain that no line can be selected. */
static bool selects_nothing(const struct options *options)
{
    const struct byte_array *patterns = &options->patterns;
    size_t empty = 0;
    while (empty < patterns->count && patterns->items[empty] == '\n')
        empty++;
    bool all_match = empty > 0 && empty == patterns->count && !options->pattern.whole_words &&
                     !options->pattern.whole_lines && !options->pattern.fuzzy &&
                     options->conditions.count == 0;
    bool hopeless = options->search.scan.invert ? all_match : patterns->count == 0;
    return (hopeless || options->search.scan.max_count == 0) &&
           options->search.scan.report != REPORT_FILES_WITHOUT;
}

/* `format` is for the sink to keep. */
static void print_json(struct search_request *request, struct rg_format *format)
{
    const struct grep_format *asked = request->format;
    rg_format_init(format);
    format->mode = RG_JSON;
    format->line_buffered = asked->line_buffered;
    request->scan.line_numbers = true;
    request->format = format;
    request->sink_type = rg_format_settle(format, &request->scan, request->pattern);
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
    options->search.pattern = pattern;
    if (options->gitignore)
        must(filter_new(&options->build.ignore_rules, &options->search.files.filter));
    struct rg_format json;
    if (options->json && options->search.scan.report == REPORT_LINES)
        print_json(&options->search, &json);
    struct search_run run = {.request = &options->search,
                             .no_messages = options->no_messages,
                             .no_notes = options->no_notes};
    enum status status = run_search(&run);
    const struct search_result *result = &run.result;
    if (options->stats)
        print_search_stats(&result->stats, clock_seconds() - options->start_time);
    filter_free(options->search.files.filter);
    pattern_free(pattern);
    if (result->write_error != STATUS_OK)
        die("write error: %s", describe(result->write_error));
    must(status);
    bool forgiven = result->selected && options->search.scan.report == REPORT_QUIET;
    if (run.index_missed || (run.failed && !forgiven))
        return EXIT_TROUBLE;
    return result->selected ? EXIT_SELECTED : EXIT_NONE;
}
