#include "cli/grep/option_table.h"

#include "base/bytes.h"

#include <stdbool.h>
#include <stdio.h>

enum origin {
    GREP,
    OWN
};

/* A row with neither code nor name is a heading; one with no help is left out of --help. */
struct option_row {
    int code;
    enum origin origin;
    const char *name;
    const char *argument; /* NULL for none; in brackets if it is optional */
    const char *help;
};

static const struct option_row rows[] = {
    {.help = "Patterns:"},
    {'G', GREP, "basic-regexp", NULL, "basic regular expressions (the default)"},
    {'E', GREP, "extended-regexp", NULL, "extended regular expressions"},
    {'F', GREP, "fixed-strings", NULL, "plain strings"},
    {'F', GREP, "fixed-regexp", NULL, NULL},
    {'P', GREP, "perl-regexp", NULL, "one Perl-compatible regular expression"},
    {'X', GREP, NULL, "MATCHER", NULL},
    {'e', GREP, "regexp", "PATTERNS", "search for PATTERNS; may be repeated"},
    {'f', GREP, "file", "FILE", "read patterns from FILE, one a line"},

    {'i', GREP, "ignore-case", NULL, "take upper and lower case as the same"},
    {'y', GREP, NULL, NULL, NULL},
    {OPT_NO_IGNORE_CASE, GREP, "no-ignore-case", NULL, "undo -i"},
    {'w', GREP, "word-regexp", NULL, "match whole words only"},
    {'x', GREP, "line-regexp", NULL, "match whole lines only"},
    {OPT_FUZZY, OWN, "fuzzy", "NUM", "let plain strings differ by 1 to 4 edits"},

    {.help = "Selecting lines:"},
    {OPT_AND, OWN, "and", "PATTERNS", "a line must match these too; may be repeated"},
    {OPT_NOT, OWN, "not", "PATTERNS", "a line must not match these; may be repeated"},
    {'v', GREP, "invert-match", NULL, "select the lines that do not match"},
    {'m', GREP, "max-count", "NUM", "leave a file after NUM selected lines"},
    {'z', GREP, "null-data", NULL, "lines end in NUL, not in newline"},

    {.help = "Output:"},
    {'c', GREP, "count", NULL, "print how many lines each file has selected"},
    {'l', GREP, "files-with-matches", NULL, "print the names of files that have some"},
    {'L', GREP, "files-without-match", NULL, "print the names of files that have none"},
    {'o', GREP, "only-matching", NULL, "print each match on a line of its own"},
    {'q', GREP, "quiet", NULL, "print nothing, and stop at the first match"},
    {'q', GREP, "silent", NULL, "the same as --quiet"},
    {'s', GREP, "no-messages", NULL, "say nothing of unreadable files; no notes"},
    {'n', GREP, "line-number", NULL, "start each line with its number"},
    {'b', GREP, "byte-offset", NULL, "start each line with its offset"},
    {OPT_COLUMN, OWN, "column", NULL, "add the column of its first match; implies -n"},
    {'H', GREP, "with-filename", NULL, "start each line with its file's name"},
    {'h', GREP, "no-filename", NULL, "never start a line with a file's name"},
    {OPT_LABEL, GREP, "label", "NAME", "call standard input NAME"},
    {'T', GREP, "initial-tab", NULL, "put a tab after the prefix, to line text up"},
    {'Z', GREP, "null", NULL, "end each file name with NUL"},
    {OPT_JSON, OWN, "json", NULL, "print JSON objects, as ripgrep does"},
    {OPT_COLOR, GREP, "color", "[WHEN]", "highlight matches: auto, always or never"},
    {OPT_COLOR, GREP, "colour", "[WHEN]", "the same as --color"},
    {OPT_LINE_BUFFERED, GREP, "line-buffered", NULL, "write each line as soon as it is found"},

    {.help = "Context (-NUM is short for -C NUM):"},
    {'A', GREP, "after-context", "NUM", "print NUM lines after each selected one"},
    {'B', GREP, "before-context", "NUM", "print NUM lines before each selected one"},
    {'C', GREP, "context", "NUM", "print NUM lines on either side"},
    {OPT_GROUP_SEPARATOR, GREP, "group-separator", "SEP", "print SEP between groups, not --"},
    {OPT_NO_GROUP_SEPARATOR, GREP, "no-group-separator", NULL, "print nothing between groups"},

    {.help = "Files:"},
    {'r', GREP, "recursive", NULL, "search folders, passing over links in them"},
    {'R', GREP, "dereference-recursive", NULL, "search folders, following all links"},
    {'d', GREP, "directories", "ACTION", "for a folder: read, recurse or skip"},
    {'D', GREP, "devices", "ACTION", "for a device, FIFO or socket: read or skip"},
    {OPT_INCLUDE, GREP, "include", "GLOB", "take only files whose names match GLOB"},
    {OPT_EXCLUDE, GREP, "exclude", "GLOB", "pass over files whose names match GLOB"},
    {OPT_EXCLUDE_FROM, GREP, "exclude-from", "FILE", "read --exclude globs from FILE"},
    {OPT_EXCLUDE_DIR, GREP, "exclude-dir", "GLOB", "pass over folders whose names match GLOB"},
    {OPT_GITIGNORE, OWN, "gitignore", NULL, "pass over what git ignores, and .git"},
    {OPT_BINARY_FILES, GREP, "binary-files", "TYPE", "take them as: binary, text, without-match"},
    {'a', GREP, "text", NULL, "take binary files as text"},
    {'I', GREP, NULL, NULL, "take binary files as having no match"},
    {'U', GREP, "binary", NULL, "accepted, and has no effect"},
    {'u', GREP, "unix-byte-offsets", NULL, NULL},

    {.help = "Files in other forms (the first two go with --build-index too):"},
    {OPT_DECOMPRESS, OWN, "decompress", NULL, "look inside compressed files and zip archives"},
    {OPT_ENCODING, OWN, "encoding", "NAME", "decode from NAME; auto goes by the BOM"},
    {OPT_CRLF, OWN, "crlf", NULL, "let $ and -x match before CR LF"},

    {.help = "Using indexes:"},
    {OPT_INDEX, OWN, "index", "WHEN", "auto (if quicker), always or never"},
    {OPT_INDEX_DIR, OWN, "index-dir", "DIR", "keep indexes under DIR, not beside the text"},
    {OPT_TRUST_INDEX, OWN, "trust-index", NULL, "do not check a tree for changed files"},
    {'j', OWN, "threads", "NUM", "use NUM threads (default: one for each CPU)"},
    {OPT_STATS, OWN, "stats", NULL, "report the plan and its cost on stderr"},

    {.help = "Byte offsets (from 0; an empty END is the end of the text):"},
    {OPT_OCCURRENCES, OWN, "occurrences", "WHAT", "of one string: count, offsets, first or last"},
    {OPT_WITHIN, OWN, "within", "START:END", "only the occurrences in these bytes"},
    {OPT_PRINT_TEXT, OWN, "print-text", "START:END", "print these bytes of FILE, from its index"},

    {.help = "Making indexes (a SIZE may end in K, M or G):"},
    {OPT_BUILD_INDEX, OWN, "build-index", NULL, "create or update the index of each PATH"},
    {OPT_WATCH, OWN, "watch", NULL, "the same, and keep it current until stopped"},
    {OPT_INDEX_TYPE, OWN, "index-type", "TYPE", "auto, words, fm, fm-flat, rlfm, r, lz78, lz77"},
    {OPT_LEAN, OWN, "lean", NULL, "keep no copy of the text of plain files"},
    {OPT_SEGMENT_SIZE, OWN, "segment-size", "SIZE", "text in each segment (default: 128M)"},
    {OPT_MEMORY, OWN, "memory", "SIZE", "cap a build's memory (default: at most 2G)"},
    {OPT_PACK_BELOW, OWN, "pack-below", "SIZE", "smaller files share segments (default: 32M)"},
    {OPT_APPEND_ONLY, OWN, "append-only", NULL, "declare that these files only grow"},

    {.help = "Looking after indexes:"},
    {OPT_INDEX_STATUS, OWN, "index-status", NULL, "say which files are not fresh, and why"},
    {OPT_CHECK_INDEX, OWN, "check-index", NULL, "verify every byte of each PATH's index"},
    {OPT_REMOVE_INDEX, OWN, "remove-index", NULL, "delete each PATH's index"},

    {.help = "About idxgrep:"},
    {OPT_HELP, GREP, "help", NULL, "print this help"},
    {'V', GREP, "version", NULL, "print the version"},
};

_Static_assert(COUNT_OF(rows) + 10 < MAX_OPTIONS, "the rows and the digits must fit the tables");

static bool has_letter(const struct option_row *row)
{
    return row->code > 0 && row->code < OPT_APPEND_ONLY;
}

static bool is_optional(const struct option_row *row)
{
    return row->argument && row->argument[0] == '[';
}

static bool is_spelled_out(const char *name, int argc, char *const *argv)
{
    size_t length = strlen(name);
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (word[0] == '-' && word[1] == '-' && strncmp(word + 2, name, length) == 0 &&
            (word[2 + length] == '\0' || word[2 + length] == '='))
            return true;
    }
    return false;
}

void make_getopt_tables(struct getopt_tables *tables, int argc, char *const *argv)
{
    char *letter = stpcpy(tables->letters, "0123456789");
    struct option *name = tables->names;
    for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (has_letter(row)) {
            *letter++ = (char)row->code;
            if (row->argument)
                *letter++ = ':';
        }
        int argument = row->argument ? required_argument : no_argument;
        if (row->name && (row->origin == GREP || is_spelled_out(row->name, argc, argv)))
            *name++ = (struct option){row->name, is_optional(row) ? optional_argument : argument,
                                      NULL, row->code};
    }
    *letter = '\0';
    *name = (struct option){0};
}

static void print_row(const struct option_row *row)
{
    enum {
        HELP_COLUMN = 32
    };
    bool shows_letter = has_letter(row) && row[-1].code != row->code;
    int width =
        shows_letter ? printf("  -%c%s", row->code, row->name ? ", " : "") : printf("      ");
    if (row->name)
        width += printf("--%s", row->name);
    if (row->argument)
        width +=
            is_optional(row) ? printf("[=%s", row->argument + 1) : printf("=%s", row->argument);
    printf("%*s%s\n", HELP_COLUMN - width, "", row->help);
}

void print_help(void)
{
    puts("Usage: idxgrep [OPTION]... PATTERNS [FILE]...\n"
         "       idxgrep --build-index | --watch [OPTION]... PATH...\n"
         "       idxgrep --index-status | --check-index | --remove-index PATH...\n"
         "Print what grep would print, and sooner wherever a file has an index.\n"
         "With no FILE, search standard input, or the working folder under -r.\n"
         "\n"
         "  idxgrep --build-index app.log\n"
         "  idxgrep -n timeout app.log");
    for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (row->code == 0)
            printf("\n%s\n", row->help);
        else if (row->help)
            print_row(row);
    }
    puts("\nExit status: 0 if a line was selected, 1 if none was, 2 after an error.\n"
         "For the rest, see 'man idxgrep'.");
}
