#include "cli/rg/defaults.h"

#include "base/threads.h"
#include "cli/messages.h"
#include "cli/values.h"

#include <unistd.h>

enum {
    MOST_MAPPED = 10 /* ripgrep maps its operands if they are files, and no more than this */
};

static bool is_input(const char *operand)
{
    return strcmp(operand, "-") == 0;
}

/* A terminal, /dev/null or a closed descriptor is no sign that the caller meant to give text. */
static bool input_has_text(void)
{
    struct stat info;
    return fstat(STDIN_FILENO, &info) == 0 &&
           (S_ISREG(info.st_mode) || S_ISFIFO(info.st_mode) || S_ISSOCK(info.st_mode));
}

static mode_t mode_of(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 ? info.st_mode : 0;
}

bool searches_one_file(const struct rg_settings *settings)
{
    char *const *operands = settings->operands.items;
    return settings->operands.count == 1 && (is_input(*operands) || !S_ISDIR(mode_of(*operands)));
}

static bool maps_by_default(const struct file_options *files)
{
    bool maps = files->operand_count > 0 && files->operand_count <= MOST_MAPPED;
    for (size_t i = 0; i < files->operand_count && maps; i++)
        maps = S_ISREG(mode_of(files->operands[i]));
    return maps;
}

static void settle_files(struct rg_settings *settings, bool input_is_spent)
{
    static const struct globs no_globs;
    static char input[] = "-";
    for (size_t i = 0; i < settings->operands.count && input_is_spent; i++)
        if (is_input(settings->operands.items[i]))
            die("standard input cannot give both the patterns and the text");
    if (settings->operands.count == 0 && settings->task == TASK_SEARCH && !input_is_spent &&
        input_has_text())
        must(ARRAY_PUSH(&settings->operands, input));
    struct file_options *files = &settings->search.files;
    files->operands = settings->operands.items;
    files->operand_count = settings->operands.count;
    files->label = "<stdin>";
    files->folders = FOLDERS_RECURSE;
    files->globs = &no_globs;
}

static void settle_scan(struct rg_settings *settings)
{
    struct scan_options *scan = &settings->search.scan;
    const struct context_flags *context = &settings->context;
    scan->before = context->has_before ? context->before : context->both;
    scan->after = context->has_after ? context->after : context->both;
    scan->line_end = settings->pattern.null_data ? '\0' : '\n';
    if (settings->pattern.null_data)
        scan->binary = BINARY_AS_TEXT;
    settings->pattern.text = scan->binary == BINARY_AS_TEXT;
    scan->rg.apply = true;
    bool maps = chosen(settings->maps, maps_by_default(&settings->search.files));
    scan->rg.mapping = maps ? MAPPING_ALWAYS : MAPPING_NEVER;
    if (scan->threads == 0)
        scan->threads = cpus_available();
    settings->format.one_thread = scan->threads == 1 || settings->search.files.sort != SORT_NONE ||
                                  searches_one_file(settings);
}

static bool environment_allows_color(void)
{
    const char *terminal = getenv("TERM");
    return terminal && strcmp(terminal, "dumb") != 0 && !getenv("NO_COLOR");
}

static void settle_format(struct rg_settings *settings)
{
    struct rg_format *format = &settings->format;
    bool is_terminal = isatty(STDOUT_FILENO);
    bool is_filter = settings->operands.count == 1 && is_input(*settings->operands.items);
    if (settings->task == TASK_FILES)
        format->mode = RG_PATHS;
    if (chosen(settings->color, is_terminal && environment_allows_color()))
        format->styles = &settings->styles;
    format->crlf = settings->pattern.crlf;
    format->line_buffered = chosen(settings->line_buffered, is_terminal);
    format->columns = chosen(settings->columns, format->per_match);
    format->heading = chosen(settings->heading, is_terminal) && !format->per_match;
    if (settings->names == CHOICE_OPEN && !format->per_match && settings->operands.count == 1)
        format->names = NAMES_IN_FOLDERS;
    else
        format->names = chosen(settings->names, true) ? NAMES_ALWAYS : NAMES_NEVER;
    bool wants_numbers = (is_terminal && !is_filter) || format->columns || format->per_match;
    settings->search.scan.line_numbers =
        format->mode == RG_JSON
            ? chosen(settings->line_numbers, true)
            : format->mode == RG_LINES && chosen(settings->line_numbers, wants_numbers);
}

void settle_defaults(struct rg_settings *settings, bool input_is_spent)
{
    struct search_request *search = &settings->search;
    settle_files(settings, input_is_spent);
    settle_scan(settings);
    settle_format(settings);
    default_index_dir(&search->index);
    if (!settings->index_given)
        default_index_mode(&search->index);
    search->format = &settings->format;
}
