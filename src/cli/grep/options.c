#include "cli/grep/options.h"

#include "base/clock.h"
#include "cli/grep/parser.h"
#include "cli/messages.h"
#include "cli/name.h"
#include "cli/values.h"
#include "os/string.h"

#include <ctype.h>
#include <strings.h>
#include <unistd.h>

static void set_syntax(struct parser *parser, enum pattern_syntax syntax)
{
    if (parser->syntax_given && parser->options->pattern.syntax != syntax)
        die("conflicting matchers specified");
    parser->options->pattern.syntax = syntax;
    parser->syntax_given = true;
}

void add_patterns(struct parser *parser, const char *text)
{
    must(bytes_append(&parser->options->patterns, text, strlen(text)));
    must(ARRAY_PUSH(&parser->options->patterns, '\n'));
    parser->patterns_given = true;
}

static void add_pattern_file(struct parser *parser, const char *path)
{
    struct options *options = parser->options;
    size_t begin = options->patterns.count;
    read_lines(path, &options->patterns);
    must(ARRAY_PUSH(&options->pattern_files,
                    (struct pattern_file){path, begin, options->patterns.count}));
    parser->patterns_given = true;
}

static void add_condition(struct options *options, const char *text, bool is_negated)
{
    must(ARRAY_PUSH(&options->conditions, (struct condition){.is_negated = is_negated}));
    struct byte_array *list = &options->conditions.items[options->conditions.count - 1].patterns;
    must(bytes_append(list, text, strlen(text)));
    must(ARRAY_PUSH(list, '\n'));
}

static unsigned parse_edits(const char *text)
{
    if (text[0] < '1' || text[0] > '0' + MAX_FUZZY || text[1])
        die("--fuzzy takes a number of edits from 1 to %d, not '%s'", MAX_FUZZY, text);
    return (unsigned)(text[0] - '0');
}

/* Each take_ function gives whether the option was one of its own. */

static bool take_pattern_option(struct parser *parser, int code)
{
    static const char *const syntaxes[] = {"grep", "egrep", "fgrep", "perl", NULL};
    struct options *options = parser->options;
    switch (code) {
    case 'G': set_syntax(parser, SYNTAX_BASIC); break;
    case 'E': set_syntax(parser, SYNTAX_EXTENDED); break;
    case 'F': set_syntax(parser, SYNTAX_FIXED); break;
    case 'P': set_syntax(parser, SYNTAX_PERL); break;
    case 'e': add_patterns(parser, optarg); break;
    case 'X': set_syntax(parser, parse_word("-X", optarg, syntaxes, false)); break;
    case 'f': add_pattern_file(parser, optarg); break;
    case 'i':
    case 'y':
    case OPT_NO_IGNORE_CASE: options->pattern.ignore_case = code != OPT_NO_IGNORE_CASE; break;
    case 'w': options->pattern.whole_words = true; break;
    case 'x': options->pattern.whole_lines = true; break;
    case OPT_FUZZY: options->pattern.fuzzy = parse_edits(optarg); break;
    case OPT_AND:
    case OPT_NOT: add_condition(options, optarg, code == OPT_NOT); break;
    case 'v': options->search.scan.invert = true; break;
    case 'm': options->search.scan.max_count = parse_max_count(optarg); break;
    case 'z': options->search.scan.line_end = options->pattern.line_end = '\0'; break;
    default: return false;
    }
    return true;
}

static void set_color(struct parser *parser, const char *when)
{
    static const char *const words[][3] = {
        [COLOR_NEVER] = {"never", "no", "none"},
        [COLOR_ALWAYS] = {"always", "yes", "force"},
        [COLOR_AUTO] = {"auto", "tty", "if-tty"},
    };
    for (enum color_when color = COLOR_NEVER; color <= COLOR_AUTO; color++) {
        for (size_t i = 0; i < COUNT_OF(words[color]); i++) {
            if (strcasecmp(when ? when : "auto", words[color][i]) == 0) {
                parser->color = color;
                return;
            }
        }
    }
    parser->help = true; /* as grep does */
}

static bool take_output_option(struct parser *parser, int code)
{
    struct search_request *search = &parser->options->search;
    switch (code) {
    case 'c': parser->count = true; break;
    case 'l': search->scan.report = REPORT_FILES_WITH; break;
    case 'L': search->scan.report = REPORT_FILES_WITHOUT; break;
    case 'o': parser->options->format.only_matching = true; break;
    case 'q': parser->quiet = true; break;
    case 's': parser->options->no_messages = true; break;
    case 'n': search->scan.line_numbers = true; break;
    case 'b': parser->options->format.byte_offsets = true; break;
    case OPT_COLUMN: parser->options->format.columns = search->scan.line_numbers = true; break;
    case OPT_JSON: parser->options->json = true; break;
    case 'H':
    case 'h':
        parser->options->format.names = code == 'H' ? NAMES_ALWAYS : NAMES_NEVER;
        parser->names_given = true;
        break;
    case OPT_LABEL: search->files.label = optarg; break;
    case 'T': parser->options->format.initial_tab = true; break;
    case 'Z': parser->options->format.null_after_name = true; break;
    case OPT_COLOR: set_color(parser, optarg); break;
    case OPT_LINE_BUFFERED: parser->options->format.line_buffered = true; break;
    default: return false;
    }
    return true;
}

static bool take_context_option(struct parser *parser, int code)
{
    struct search_request *search = &parser->options->search;
    if (code >= '0' && code <= '9') {
        uint64_t so_far = parser->in_number ? MIN(parser->context, (uint64_t)1 << 56) : 0;
        parser->context = so_far * 10 + (uint64_t)(code - '0');
        return true;
    }
    switch (code) {
    case 'A': search->scan.after = parse_context(optarg); break;
    case 'B': search->scan.before = parse_context(optarg); break;
    case 'C': parser->context = parse_context(optarg); break;
    case OPT_GROUP_SEPARATOR: parser->options->format.group_separator = optarg; break;
    case OPT_NO_GROUP_SEPARATOR: parser->options->format.group_separator = NULL; break;
    default: return false;
    }
    return true;
}

static void add_glob(struct options *options, enum glob_kind kind)
{
    must(globs_add(&options->globs, kind, optarg, strlen(optarg)));
}

static void exclude_from(struct options *options, const char *path)
{
    struct byte_array lines = {0};
    read_lines(path, &lines);
    for (size_t at = 0; at < lines.count;) {
        const char *glob = (const char *)lines.items + at;
        size_t length = (size_t)((char *)os_rawmemchr(glob, '\n') - glob);
        at += length + 1;
        while (length > 0 && isspace((unsigned char)glob[length - 1]))
            length--;
        if (length > 0)
            must(globs_add(&options->globs, GLOB_EXCLUDE, glob, length));
    }
    ARRAY_FREE(&lines);
}

static bool take_file_option(struct parser *parser, int code)
{
    static const char *const folder_modes[] = {"read", "recurse", "skip", NULL};
    static const char *const device_modes[] = {"read", "skip", NULL};
    static const char *const binary_modes[] = {"binary", "text", "without-match", NULL};
    struct options *options = parser->options;
    struct search_request *search = &options->search;
    switch (code) {
    case 'R':
    case 'r':
        search->files.follow_links |= code == 'R';
        search->files.folders = FOLDERS_RECURSE;
        break;
    case 'd':
        search->files.folders = parse_word("--directories", optarg, folder_modes, true);
        break;
    case 'D':
        search->files.devices = DEVICES_READ + parse_word("--devices", optarg, device_modes, false);
        break;
    case OPT_INCLUDE: add_glob(options, GLOB_INCLUDE); break;
    case OPT_EXCLUDE: add_glob(options, GLOB_EXCLUDE); break;
    case OPT_EXCLUDE_DIR: add_glob(options, GLOB_EXCLUDE_FOLDER); break;
    case OPT_EXCLUDE_FROM: exclude_from(options, optarg); break;
    case OPT_GITIGNORE: options->gitignore = true; break;
    case OPT_BINARY_FILES:
        search->scan.binary = parse_word("--binary-files", optarg, binary_modes, false);
        break;
    case 'a': search->scan.binary = BINARY_AS_TEXT; break;
    case 'I': search->scan.binary = BINARY_NO_MATCH; break;
    case 'u': complain("warning: --unix-byte-offsets (-u) is obsolete"); break;
    case 'U': break;
    default: return false;
    }
    return true;
}

static const char *give_setting(struct parser *parser, enum setting_given setting,
                                const char *option)
{
    parser->options->build.given |= setting;
    return parser->build_option = option;
}

static bool take_build_option(struct parser *parser, int code)
{
    struct settings *settings = &parser->options->build.settings;
    switch (code) {
    case OPT_INDEX_TYPE:
        give_setting(parser, GIVEN_TYPE, "--index-type");
        settings->type_id = parse_index_type(optarg);
        break;
    case OPT_SEGMENT_SIZE:
        settings->segment_size =
            (uint32_t)parse_size(give_setting(parser, GIVEN_SEGMENT_SIZE, "--segment-size"), optarg,
                                 MIN_SEGMENT_SIZE, INDEX_MAX_TEXT);
        break;
    case OPT_MEMORY:
        settings->memory = parse_size(give_setting(parser, GIVEN_MEMORY, "--memory"), optarg,
                                      MIN_MEMORY, INT64_MAX);
        break;
    case OPT_PACK_BELOW:
        settings->pack_below = parse_size(give_setting(parser, GIVEN_PACK_BELOW, "--pack-below"),
                                          optarg, 0, INT64_MAX);
        break;
    case OPT_LEAN:
        give_setting(parser, GIVEN_LEAN, "--lean");
        settings->lean = true;
        break;
    case OPT_APPEND_ONLY:
        give_setting(parser, GIVEN_APPEND_ONLY, "--append-only");
        settings->append_only = true;
        break;
    default: return false;
    }
    return true;
}

static void set_command(struct options *options, enum command command)
{
    if (options->command != COMMAND_SEARCH && options->command != command)
        die_of_usage("only one command can be given at a time");
    options->command = command;
}

static bool take_decode_option(struct parser *parser, int code)
{
    struct options *options = parser->options;
    switch (code) {
    case OPT_DECOMPRESS:
        options->search.scan.decode.decompress = true;
        options->build.given |= GIVEN_DECOMPRESS;
        break;
    case OPT_ENCODING:
        parse_encoding(optarg, options->search.scan.decode.encoding);
        options->build.given |= GIVEN_ENCODING;
        break;
    case OPT_CRLF: options->pattern.crlf = true; break;
    default: return false;
    }
    return true;
}

static bool take_offset_option(struct parser *parser, int code)
{
    static const char *const occurrence_modes[] = {"count", "offsets", "first", "last", NULL};
    struct options *options = parser->options;
    switch (code) {
    case OPT_OCCURRENCES:
        options->search.scan.occurrences =
            parse_word("--occurrences", optarg, occurrence_modes, false);
        parser->occurrences = true;
        break;
    case OPT_WITHIN:
        options->search.scan.within = parse_range("--within", optarg);
        parser->within = true;
        break;
    case OPT_PRINT_TEXT:
        set_command(options, COMMAND_PRINT);
        options->printed = parse_range("--print-text", optarg);
        break;
    default: return false;
    }
    return true;
}

static bool take_general_option(struct parser *parser, int code)
{
    struct options *options = parser->options;
    switch (code) {
    case OPT_BUILD_INDEX: set_command(options, COMMAND_BUILD); break;
    case OPT_WATCH: set_command(options, COMMAND_WATCH); break;
    case OPT_INDEX_STATUS: set_command(options, COMMAND_STATUS); break;
    case OPT_CHECK_INDEX: set_command(options, COMMAND_CHECK); break;
    case OPT_REMOVE_INDEX: set_command(options, COMMAND_REMOVE); break;
    case OPT_INDEX:
        options->search.index.mode = parse_word("--index", optarg, index_modes, false);
        parser->index_given = true;
        break;
    case OPT_INDEX_DIR: options->search.index.dir = optarg; break;
    case OPT_TRUST_INDEX: options->search.index.trust = true; break;
    case 'j': options->search.scan.threads = parse_threads(optarg); break;
    case OPT_STATS: options->stats = true; break;
    case OPT_HELP: parser->help = true; break;
    case 'V': parser->version = true; break;
    default: return false;
    }
    return true;
}

static void read_options(struct parser *parser, int argc, char **argv)
{
    struct getopt_tables tables;
    make_getopt_tables(&tables, argc, argv);
    for (int start = optind, code;
         (code = getopt_long(argc, argv, tables.letters, tables.names, NULL)) != -1;
         start = optind) {
        if (!take_pattern_option(parser, code) && !take_output_option(parser, code) &&
            !take_context_option(parser, code) && !take_file_option(parser, code) &&
            !take_build_option(parser, code) && !take_decode_option(parser, code) &&
            !take_offset_option(parser, code) && !take_general_option(parser, code))
            die_of_usage(NULL);
        /* optind passes a word when it is finished, and operands on the way to one. */
        const char *passed = argv[optind - 1];
        parser->in_number =
            code >= '0' && code <= '9' && (optind == start || passed[0] != '-' || !passed[1]);
    }
    parser->options->operands = argv + optind;
    parser->options->operand_count = (size_t)(argc - optind);
}

void options_parse(struct options *options, int argc, char **argv)
{
    *options = (struct options){
        .pattern = {.syntax = SYNTAX_BASIC, .line_end = '\n'},
        .search.files.label = "(standard input)",
        .search.scan = {.line_end = '\n',
                        .max_count = UNLIMITED,
                        .within.end = UNLIMITED,
                        .before = NOT_GIVEN,
                        .after = NOT_GIVEN},
        .format.group_separator = "--",
    };
    struct parser parser = {.options = options, .context = NOT_GIVEN};
    if (argc < 1)
        die_of_usage(NULL);
    struct implied_options implied = name_implies();
    if (implied.has_syntax)
        set_syntax(&parser, implied.syntax);
    if (implied.decompress)
        take_decode_option(&parser, OPT_DECOMPRESS);
    read_options(&parser, argc, argv);
    must(globs_seal(&options->globs));
    if (parser.version || parser.help)
        options->command = parser.version ? COMMAND_VERSION : COMMAND_HELP;
    else
        resolve_options(&parser);
    /* Even the clock costs a quick search some page faults. */
    if (options->stats || options->command != COMMAND_SEARCH)
        options->start_time = clock_seconds();
}

void options_free(struct options *options)
{
    ARRAY_FREE(&options->patterns);
    for (size_t i = 0; i < options->conditions.count; i++)
        ARRAY_FREE(&options->conditions.items[i].patterns);
    ARRAY_FREE(&options->conditions);
    ARRAY_FREE(&options->pattern_files);
    globs_free(&options->globs);
    free(options->color_codes);
}
