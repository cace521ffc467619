#include "output/grep_printer.h"

#include "base/text/locale.h"

void printer_begin_file(struct printer *printer, const char *name, bool show_name, uint64_t size)
{
    printer->name = name;
    printer->name_length = strlen(name);
    printer->show_name = show_name;
    printer->match_failure = STATUS_OK;
    printer->number_width = 0;
    if (!printer->options->initial_tab)
        return;
    /* Wide enough for any offset or line number that a file of this size can have. */
    uint64_t largest = size == UNLIMITED ? INT64_MAX : size + printer->options->line_numbers;
    do
        printer->number_width++;
    while ((largest /= 10) > 0);
}

static bool has_color(const struct printer *printer, enum color color)
{
    return printer->options->palette && *printer->options->palette->codes[color];
}

static void send_sgr(struct printer *printer, const char *code)
{
    output_string(printer->out, "\33[");
    output_string(printer->out, code);
    output_string(printer->out, printer->options->palette->no_erase ? "m" : "m\33[K");
}

static inline void start_color(struct printer *printer, enum color color)
{
    if (has_color(printer, color))
        send_sgr(printer, printer->options->palette->codes[color]);
}

static inline void end_color(struct printer *printer, enum color color)
{
    if (has_color(printer, color))
        send_sgr(printer, "");
}

static inline void print_colored(struct printer *printer, enum color color, const void *bytes,
                                 size_t length)
{
    start_color(printer, color);
    output_bytes(printer->out, bytes, length);
    end_color(printer, color);
}

static void print_name_field(struct printer *printer, char separator)
{
    print_colored(printer, COLOR_FILE_NAME, printer->name, printer->name_length);
    if (printer->options->null_after_name)
        output_byte(printer->out, '\0');
    else
        print_colored(printer, COLOR_SEPARATOR, &separator, 1);
}

static void print_number_field(struct printer *printer, enum color color, uint64_t number,
                               char separator)
{
    start_color(printer, color);
    output_number(printer->out, number, printer->number_width);
    end_color(printer, color);
    print_colored(printer, COLOR_SEPARATOR, &separator, 1);
}

static bool has_prefix(const struct printer *printer)
{
    return printer->show_name || printer->options->line_numbers || printer->options->byte_offsets;
}

static size_t length_of(struct span span)
{
    return (size_t)(span.end - span.begin);
}

static bool is_printable(const struct printer *printer, struct span text)
{
    const struct search_options *options = printer->options;
    /* What --encoding gives is UTF-8, even in another multibyte locale. */
    return options->binary == BINARY_AS_TEXT || locale_is_valid_text(text.begin, length_of(text)) ||
           (options->decode.encoding[0] && locale_load() == LOCALE_MULTIBYTE);
}

/* Print what comes before `part` of a line. False, with nothing printed, if that is withheld. */
static bool print_prefix(struct printer *printer, const struct line *line, struct span part,
                         bool selected)
{
    if (!is_printable(printer, part))
        return false;
    const struct search_options *options = printer->options;
    char separator = selected ? ':' : '-';
    if (printer->show_name)
        print_name_field(printer, separator);
    if (options->line_numbers)
        print_number_field(printer, COLOR_LINE_NUMBER, line->number, separator);
    if (options->byte_offsets)
        print_number_field(printer, COLOR_BYTE_OFFSET,
                           line->offset + (uint64_t)(part.begin - line->text.begin), separator);
    if (options->initial_tab && has_prefix(printer) && part.begin != part.end)
        output_byte(printer->out, '\t');
    return true;
}

/* Move *match on to the next match in `body`. False if there is none. */
static bool next_match(struct printer *printer, struct span body, struct span *match)
{
    enum status status = matcher_find_match(printer->matcher, body, match->end, match);
    if (status != STATUS_OK)
        printer->match_failure = status;
    return status == STATUS_OK && match->begin;
}

static enum color match_color(bool selected)
{
    return selected ? COLOR_SELECTED_MATCH : COLOR_CONTEXT_MATCH;
}

static bool print_matches(struct printer *printer, const struct line *line, struct span body,
                          bool selected)
{
    for (struct span match = {NULL, body.begin}; next_match(printer, body, &match);) {
        if (!print_prefix(printer, line, match, selected))
            return false;
        print_colored(printer, match_color(selected), match.begin, length_of(match));
        output_byte(printer->out, printer->options->line_end);
    }
    return true;
}

/* Print `body` in colour, and give how far that went: a final CR stays out of the line's colour. */
static const uint8_t *print_highlighted(struct printer *printer, struct span body, bool selected)
{
    const struct search_options *options = printer->options;
    bool swapped = options->invert && options->palette->swap_if_inverted;
    enum color line_color = selected != swapped ? COLOR_SELECTED_LINE : COLOR_CONTEXT_LINE;
    const uint8_t *done = body.begin;
    if (selected != options->invert && has_color(printer, match_color(selected))) {
        for (struct span match = {NULL, done}; next_match(printer, body, &match);
             done = match.end) {
            start_color(printer, line_color);
            output_bytes(printer->out, done, (size_t)(match.begin - done));
            print_colored(printer, match_color(selected), match.begin, length_of(match));
        }
    }
    const uint8_t *end = body.end - (body.end > done && body.end[-1] == '\r');
    if (end > done)
        print_colored(printer, line_color, done, (size_t)(end - done));
    return end;
}

bool print_line(struct printer *printer, const struct line *line, bool selected)
{
    const struct search_options *options = printer->options;
    struct span body = {line->text.begin, line->text.end - 1};
    if (options->only_matching)
        return selected == options->invert || print_matches(printer, line, body, selected);
    if (!print_prefix(printer, line, body, selected))
        return false;
    const uint8_t *rest =
        options->palette ? print_highlighted(printer, body, selected) : body.begin;
    output_bytes(printer->out, rest, (size_t)(line->text.end - rest));
    return true;
}

bool print_verbatim(struct printer *printer, struct span lines)
{
    const struct search_options *options = printer->options;
    if (has_prefix(printer) || options->only_matching || options->palette ||
        !is_printable(printer, lines))
        return false;
    output_bytes(printer->out, lines.begin, length_of(lines));
    return true;
}

void print_group_separator(struct printer *printer)
{
    const char *separator = printer->options->group_separator;
    print_colored(printer, COLOR_SEPARATOR, separator, strlen(separator));
    output_byte(printer->out, '\n');
}

void print_count(struct printer *printer, uint64_t count)
{
    if (printer->show_name)
        print_name_field(printer, ':');
    output_number(printer->out, count, 0);
    output_byte(printer->out, '\n');
}

void print_file_name(struct printer *printer)
{
    print_colored(printer, COLOR_FILE_NAME, printer->name, printer->name_length);
    output_byte(printer->out, printer->options->null_after_name ? '\0' : '\n');
}
