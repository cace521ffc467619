#include "cli/rg/flag_values.h"

enum {
    LINE_NUMBERS,
    NO_LINE_NUMBERS,
    COLUMNS,
    NAMES,
    NO_NAMES,
    HEADING,
    PRETTY,
    COLOR,
    STYLE,
    REPLACE,
    MAX_COLUMNS,
    LINE_BUFFERED,
    BLOCK_BUFFERED,
    HYPERLINKS,
    HOST_NAME,

    AFTER,
    BEFORE,
    AROUND,
    PASSTHRU,

    CONTEXT_SEPARATOR,
    CONTEXT_FIELD_SEPARATOR,
    MATCH_FIELD_SEPARATOR,
    PATH_SEPARATOR,
};

static const struct flag flags[] = {
    {LINE_NUMBERS, 'n', "line-number", "", "", "start each line with its number"},
    {NO_LINE_NUMBERS, 'N', "no-line-number", "", "", "do not, even on a terminal"},
    {COLUMNS, 0, "column", "no-column", "", "add the column of its first match"},
    {SETS(format.byte_offsets), 'b', "byte-offset", "no-byte-offset", "",
     "start each line with its offset"},
    {NAMES, 'H', "with-filename", "", "", "print the file's name, even for one file"},
    {NO_NAMES, 'I', "no-filename", "", "", "never print it with a line"},
    {HEADING, 0, "heading", "no-heading", "", "print it once, above the file's lines"},
    {SETS(format.null_after_name), '0', "null", "", "", "end each file name with NUL"},
    {SETS(format.per_match), 0, "vimgrep", "", "", "print FILE:LINE:COLUMN:TEXT for each match"},
    {SETS(format.only_matching), 'o', "only-matching", "", "",
     "print each match on a line of its own"},
    {REPLACE, 'r', "replace", "", "TEXT", "print TEXT for each match; $1 is a group"},
    {SETS(format.trim), 0, "trim", "no-trim", "", "drop the white space that starts a line"},
    {MAX_COLUMNS, 'M', "max-columns", "", "NUM", "leave out lines of more than NUM bytes"},
    {SETS(format.max_columns_preview), 0, "max-columns-preview", "no-max-columns-preview", "",
     "but print the start of each"},
    {AFTER, 'A', "after-context", "", "NUM", "print NUM lines after each selected one"},
    {BEFORE, 'B', "before-context", "", "NUM", "print NUM lines before each selected one"},
    {AROUND, 'C', "context", "", "NUM", "print NUM lines on either side"},
    {PASSTHRU, 0, "passthru", "", "", "print all other lines as context"},
    {PASSTHRU, 0, "passthrough", "", "", ""},
    {CONTEXT_SEPARATOR, 0, "context-separator", "no-context-separator", "SEP",
     "print SEP between groups, not --"},
    {MATCH_FIELD_SEPARATOR, 0, "field-match-separator", "", "SEP",
     "in a selected line's prefix, in place of :"},
    {CONTEXT_FIELD_SEPARATOR, 0, "field-context-separator", "", "SEP",
     "in a context line's prefix, in place of -"},
    {PATH_SEPARATOR, 0, "path-separator", "", "BYTE", "in a path, in place of /"},
    {COLOR, 0, "color", "", "WHEN", "use colours: auto, never, always or ansi"},
    {STYLE, 0, "colors", "", "SPEC", "change one, as in match:fg:blue"},
    {PRETTY, 'p', "pretty", "", "", "--color=always --heading -n"},
    {HYPERLINKS, 0, "hyperlink-format", "", "FORMAT", "make names into links; needs ripgrep"},
    {HOST_NAME, 0, "hostname-bin", "", "COMMAND", "what names the host in those links"},
    {LINE_BUFFERED, 0, "line-buffered", "no-line-buffered", "",
     "write each line as soon as it is found"},
    {BLOCK_BUFFERED, 0, "block-buffered", "no-block-buffered", "", "do not, even on a terminal"},
};

static void take_context(struct rg_settings *settings, const struct flag_use *use)
{
    struct context_flags *context = &settings->context;
    settings->search.scan.rg.passthru = use->flag->effect == PASSTHRU;
    switch (use->flag->effect) {
    case AFTER:
        context->has_after = true;
        context->after = number_value(use);
        break;
    case BEFORE:
        context->has_before = true;
        context->before = number_value(use);
        break;
    case AROUND: context->both = number_value(use); break;
    default: *context = (struct context_flags){0};
    }
}

static void take_separator(struct rg_settings *settings, const struct flag_use *use)
{
    struct rg_format *format = &settings->format;
    struct rg_string separator = use->on ? separator_value(settings, use) : (struct rg_string){0};
    switch (use->flag->effect) {
    case CONTEXT_SEPARATOR: format->context_separator = separator; break;
    case CONTEXT_FIELD_SEPARATOR: format->context_field_separator = separator; break;
    case MATCH_FIELD_SEPARATOR: format->match_field_separator = separator; break;
    default:
        if (separator.length > 1)
            reject_value(use, "give one byte");
        format->path_separator = (char)(separator.length > 0 ? separator.bytes[0] : 0);
        settings->has_nul_in_paths = separator.length > 0 && format->path_separator == 0;
    }
}

static enum choice color_value(const struct flag_use *use)
{
    static const char *const words[] = {"auto", "never", "always", "ansi", NULL};
    unsigned word = word_value(use, words);
    return MIN(word, CHOICE_YES);
}

static void take(struct rg_settings *settings, const struct flag_use *use)
{
    struct rg_format *format = &settings->format;
    unsigned effect = use->flag->effect;
    switch (effect) {
    case LINE_NUMBERS:
    case NO_LINE_NUMBERS: settings->line_numbers = choice_of(effect == LINE_NUMBERS); break;
    case COLUMNS: settings->columns = choice_of(use->on); break;
    case NAMES:
    case NO_NAMES: settings->names = choice_of(effect == NAMES); break;
    case HEADING: settings->heading = choice_of(use->on); break;
    case PRETTY: settings->color = settings->heading = settings->line_numbers = CHOICE_YES; break;
    case COLOR: settings->color = color_value(use); break;
    case STYLE:
        if (!rg_styles_apply(&settings->styles, use->value))
            reject_value(use, "give PART:fg:COLOR, PART:bg:COLOR, PART:style:STYLE or PART:none");
        break;
    case REPLACE:
        format->replacement = (struct rg_string){text_value(use), strlen(use->value)};
        break;
    case MAX_COLUMNS: format->max_columns = number_value(use); break;
    case LINE_BUFFERED: settings->line_buffered = use->on ? CHOICE_YES : CHOICE_OPEN; break;
    case BLOCK_BUFFERED: settings->line_buffered = use->on ? CHOICE_NO : CHOICE_OPEN; break;
    case HYPERLINKS: settings->hyperlink_format = text_value(use); break;
    case HOST_NAME: break; /* it shows only in hyperlinks, which are ripgrep's to print */
    case AFTER:
    case BEFORE:
    case AROUND:
    case PASSTHRU: take_context(settings, use); break;
    default: take_separator(settings, use);
    }
}

const struct flag_group output_flags = {"Printing lines", flags, COUNT_OF(flags), take};
