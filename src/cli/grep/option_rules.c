#include "cli/grep/parser.h"

#include "base/text/locale.h"
#include "base/text/utf8.h"
#include "base/threads.h"
#include "cli/commands/filter_faults.h"
#include "cli/grep/colors.h"
#include "cli/messages.h"
#include "cli/values.h"

#include <unistd.h>

static void resolve_output(struct parser *parser)
{
    struct options *options = parser->options;
    struct search_request *search = &options->search;
    struct stat info;
    struct stat null;
    bool is_device = !parser->quiet && fstat(STDOUT_FILENO, &info) == 0 && S_ISCHR(info.st_mode);
    bool is_terminal = is_device && isatty(STDOUT_FILENO);
    if (parser->quiet)
        search->scan.report = REPORT_QUIET;
    else if (is_device && !is_terminal && !options->stats && !parser->occurrences &&
             stat("/dev/null", &null) == 0 && info.st_rdev == null.st_rdev)
        search->scan.report = REPORT_NOTHING;
    else if (parser->count && search->scan.report == REPORT_LINES)
        search->scan.report = REPORT_COUNT;
    parser->options->format.line_buffered |= is_terminal;

    const char *terminal = getenv("TERM");
    if (parser->color == COLOR_ALWAYS ||
        (parser->color == COLOR_AUTO && is_terminal && terminal && strcmp(terminal, "dumb") != 0)) {
        options->color_codes = palette_from_environment(&options->palette);
        parser->options->format.palette = &options->palette;
    }
}

static void resolve_context(struct parser *parser)
{
    struct search_request *search = &parser->options->search;
    search->scan.marks_gaps = parser->options->format.group_separator &&
                              (search->scan.before != NOT_GIVEN ||
                               search->scan.after != NOT_GIVEN || parser->context != NOT_GIVEN);
    uint64_t both = parser->context == NOT_GIVEN ? 0 : parser->context;
    search->scan.before = search->scan.before == NOT_GIVEN ? both : search->scan.before;
    search->scan.after = search->scan.after == NOT_GIVEN ? both : search->scan.after;
}

static void resolve_occurrences(struct parser *parser)
{
    struct options *options = parser->options;
    struct search_request *search = &options->search;
    const struct pattern_options *pattern = &options->pattern;
    const struct byte_array *list = &options->patterns;
    if (pattern->syntax != SYNTAX_FIXED &&
        (parser->syntax_given || !is_plain(list->items, list->count, pattern->syntax)))
        die("--occurrences takes a plain string, not a regular expression; use -F");
    if (list->count <= 1)
        die("--occurrences needs a pattern that is not empty");
    if (memchr(list->items, '\n', list->count - 1))
        die("--occurrences takes one pattern, with no newline in it");
    if (pattern->ignore_case || pattern->whole_words || pattern->whole_lines ||
        search->scan.invert || parser->count || parser->quiet ||
        search->scan.report != REPORT_LINES || search->scan.max_count != UNLIMITED ||
        search->scan.line_end != '\n')
        die("--occurrences cannot be combined with -c, -i, -l, -L, -m, -q, -v, -w, -x or -z");
    if (pattern->fuzzy || options->conditions.count > 0)
        die("--occurrences cannot be combined with --and, --not or --fuzzy");
    must(literal_init(&search->scan.literal, list->items, list->count - 1));
    search->scan.report = REPORT_OCCURRENCES;
    search->scan.binary = BINARY_AS_TEXT;
}

static bool is_plain_ascii(const struct byte_array *list, enum pattern_syntax syntax)
{
    return is_plain(list->items, list->count, syntax) &&
           utf8_ascii_prefix(list->items, list->count) == list->count;
}

/* Plain ASCII strings match the same lines in UTF-8 as in "C". */
static bool matching_needs_locale(const struct options *options)
{
    const struct pattern_options *pattern = &options->pattern;
    for (size_t i = 0; i < options->conditions.count; i++)
        if (!is_plain_ascii(&options->conditions.items[i].patterns, pattern->syntax))
            return true;
    return !locale_is_named_utf8() || pattern->ignore_case || pattern->whole_words ||
           pattern->fuzzy || !is_plain_ascii(&options->patterns, pattern->syntax);
}

static void resolve_locale(struct options *options)
{
    enum locale_encoding encoding = matching_needs_locale(options) ? locale_load() : LOCALE_BYTES;
    options->pattern.utf8 = encoding == LOCALE_UTF8;
    options->pattern.collates = locale_is_named_collating();
    options->pattern.lines_only = !options->format.only_matching && !options->format.palette &&
                                  !options->format.columns && !options->json;
    /* --encoding gives UTF-8, which such a locale could only misread. */
    options->pattern.multibyte =
        encoding == LOCALE_MULTIBYTE && !options->search.scan.decode.encoding[0];
}

static void resolve_search(struct parser *parser)
{
    struct options *options = parser->options;
    struct search_request *search = &options->search;
    if (!parser->patterns_given) {
        if (options->operand_count == 0)
            die_of_usage(NULL);
        const char *text = *options->operands++;
        options->operand_count--;
        /* grep takes a leading "\-" as a way to keep a pattern from looking like an option. */
        add_patterns(parser, text + (options->pattern.syntax != SYNTAX_FIXED &&
                                     strncmp(text, "\\-", 2) == 0));
    }
    if (!parser->names_given)
        parser->options->format.names =
            options->operand_count > 1 ? NAMES_ALWAYS : NAMES_IN_FOLDERS;
    if (search->files.follow_links && search->files.devices == DEVICES_IF_NAMED)
        search->files.devices = DEVICES_READ;
    if (!parser->index_given)
        default_index_mode(&search->index);
    search->files.operands = options->operands;
    search->files.operand_count = options->operand_count;
    search->sink_type = &grep_printer;
    search->format = &options->format;
    options->format.scan = &search->scan;
    resolve_context(parser);
    if (options->json && (parser->count || parser->occurrences || lists_files(&search->scan)))
        die("--json cannot be combined with -c, -l, -L or --occurrences");
    if (parser->occurrences)
        resolve_occurrences(parser);
    resolve_output(parser);
    resolve_locale(options);
}

static void on_filter_fault(void *context, const struct filter_fault *fault)
{
    const struct options *options = context;
    if (!options->no_messages)
        print_filter_fault(fault);
}

/* A build or an inspection needs the rules without the option, if the last build had it. */
static void resolve_gitignore(struct options *options)
{
    struct build_options *build = &options->build;
    build->ignore_rules = filter_options_of_git();
    build->ignore_rules.on_fault = on_filter_fault;
    build->ignore_rules.context = options;
    build->settings.gitignore = options->gitignore;
    build->given |= options->gitignore ? GIVEN_GITIGNORE : 0U;
}

void resolve_options(struct parser *parser)
{
    struct options *options = parser->options;
    struct search_request *search = &options->search;
    default_index_dir(&search->index);
    if (search->scan.threads == 0)
        search->scan.threads = cpus_available();
    options->build.index_dir = search->index.dir;
    options->build.threads = search->scan.threads;
    options->build.settings.decode = search->scan.decode;
    options->build.globs = search->files.globs = &options->globs;
    resolve_gitignore(options);
    options->no_notes = options->no_messages || parser->quiet;
    if (options->globs.rules.count > 0 || options->command != COMMAND_SEARCH)
        locale_load();
    const struct byte_array *rules = &options->globs.rules;
    if (rules->count > 0 && memchr(rules->items, '[', rules->count))
        locale_load_collation();
    if (parser->build_option && options->command != COMMAND_BUILD &&
        options->command != COMMAND_WATCH)
        die_of_usage("%s goes with --build-index or --watch", parser->build_option);
    if (parser->within && !parser->occurrences)
        die_of_usage("--within goes with --occurrences");
    if (options->command == COMMAND_PRINT && options->operand_count != 1)
        die_of_usage("--print-text takes one file");
    if (options->command == COMMAND_SEARCH)
        resolve_search(parser);
    else if (options->operand_count == 0)
        die_of_usage("name at least one file or folder");
}
