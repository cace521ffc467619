#include "output/grep_printer.h"

#include "base/text/locale.h"
#include "output/buffer.h"

struct printer {
    struct sink sink;
    const struct grep_format *format;
    const struct scan_options *scan;
    struct matcher *matcher; /* finds the spans for -o and colour */

    /* Of the file in hand. */
    const char *name;
    size_t name_length;
    bool show_name;
    unsigned number_width;

    struct output out;
};

static struct sink *open_printer(const void *format, struct matcher *matcher,
                                 struct byte_array *held)
{
    struct printer *printer = malloc(sizeof *printer);
    if (!printer)
        return NULL;
    printer->sink = (struct sink){.type = &grep_printer};
    printer->format = format;
    printer->scan = printer->format->scan;
    printer->matcher = matcher;
    output_init(&printer->out, held);
    return &printer->sink;
}

static void close_printer(struct sink *sink)
{
    free(sink);
}

static void begin_file(struct sink *sink, struct searched_file file)
{
    struct printer *printer = (struct printer *)sink;
    enum name_mode names = printer->format->names;
    printer->name = file.path;
    printer->name_length = strlen(file.path);
    printer->show_name = names == NAMES_ALWAYS || (names == NAMES_IN_FOLDERS && file.in_folder);
    printer->number_width = 0;
    if (!printer->format->initial_tab)
        return;
    /* Wide enough for any offset or line number that a file of this size can have. */
    uint64_t largest = file.size == UNLIMITED ? INT64_MAX : file.size + printer->scan->line_numbers;
    do
        printer->number_width++;
    while ((largest /= 10) > 0);
}

static bool has_color(const struct printer *printer, enum color color)
{
    return printer->format->palette && *printer->format->palette->codes[color];
}

static void send_sgr(struct printer *printer, const char *code)
{
    output_string(&printer->out, "\33[");
    output_string(&printer->out, code);
    output_string(&printer->out, printer->format->palette->no_erase ? "m" : "m\33[K");
}

static inline void start_color(struct printer *printer, enum color color)
{
    if (has_color(printer, color))
        send_sgr(printer, printer->format->palette->codes[color]);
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
    output_bytes(&printer->out, bytes, length);
    end_color(printer, color);
}

static void print_name_field(struct printer *printer, char separator)
{
    print_colored(printer, COLOR_FILE_NAME, printer->name, printer->name_length);
    if (printer->format->null_after_name)
        output_byte(&printer->out, '\0');
    else
        print_colored(printer, COLOR_SEPARATOR, &separator, 1);
}

static void print_number_field(struct printer *printer, enum color color, uint64_t number,
                               char separator)
{
    start_color(printer, color);
    output_number(&printer->out, number, printer->number_width);
    end_color(printer, color);
    print_colored(printer, COLOR_SEPARATOR, &separator, 1);
}

static bool has_prefix(const struct printer *printer)
{
    return printer->show_name || printer->scan->line_numbers || printer->format->columns ||
           printer->format->byte_offsets;
}

static size_t length_of(struct span span)
{
    return (size_t)(span.end - span.begin);
}

static bool is_printable(const struct printer *printer, struct span text)
{
    /* What --encoding gives is UTF-8, even in another multibyte locale. */
    return printer->scan->binary == BINARY_AS_TEXT ||
           locale_is_valid_text(text.begin, length_of(text)) ||
           (printer->scan->decode.encoding[0] && locale_load() == LOCALE_MULTIBYTE);
}

/* Move *match on to the next match in `body`. False if there is none. */
static bool next_match(struct printer *printer, struct span body, struct span *match)
{
    enum status status = matcher_find_match(printer->matcher, body, match->end, match);
    if (status != STATUS_OK)
        printer->sink.match_failure = status;
    return status == STATUS_OK && match->begin;
}

/* A selected line without a match to point at has column 1, so that its fields stay in place. */
static uint64_t column_of(struct printer *printer, const struct line *line, struct span part)
{
    struct span match = {NULL, part.begin};
    bool moves = !printer->format->only_matching && next_match(printer, part, &match);
    return (uint64_t)((moves ? match.begin : part.begin) - line->text.begin) + 1;
}

/* Print what comes before `part` of a line. False, with nothing printed, if that is withheld. */
static bool print_prefix(struct printer *printer, const struct line *line, struct span part,
                         bool selected)
{
    if (!is_printable(printer, part))
        return false;
    char separator = selected ? ':' : '-';
    if (printer->show_name)
        print_name_field(printer, separator);
    if (printer->scan->line_numbers)
        print_number_field(printer, COLOR_LINE_NUMBER, line->number, separator);
    if (printer->format->columns && (selected || printer->format->only_matching))
        print_number_field(printer, COLOR_LINE_NUMBER, column_of(printer, line, part), separator);
    if (printer->format->byte_offsets)
        print_number_field(printer, COLOR_BYTE_OFFSET,
                           line->offset + (uint64_t)(part.begin - line->text.begin), separator);
    if (printer->format->initial_tab && has_prefix(printer) && part.begin != part.end)
        output_byte(&printer->out, '\t');
    return true;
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
        output_byte(&printer->out, printer->scan->line_end);
    }
    return true;
}

/* Print `body` in colour, and give how far that went: a final CR stays out of the line's colour. */
static const uint8_t *print_highlighted(struct printer *printer, struct span body, bool selected)
{
    bool swapped = printer->scan->invert && printer->format->palette->swap_if_inverted;
    enum color line_color = selected != swapped ? COLOR_SELECTED_LINE : COLOR_CONTEXT_LINE;
    const uint8_t *done = body.begin;
    if (selected != printer->scan->invert && has_color(printer, match_color(selected))) {
        for (struct span match = {NULL, done}; next_match(printer, body, &match);
             done = match.end) {
            start_color(printer, line_color);
            output_bytes(&printer->out, done, (size_t)(match.begin - done));
            print_colored(printer, match_color(selected), match.begin, length_of(match));
        }
    }
    const uint8_t *end = body.end - (body.end > done && body.end[-1] == '\r');
    if (end > done)
        print_colored(printer, line_color, done, (size_t)(end - done));
    return end;
}

static bool print_line(struct printer *printer, const struct line *line, bool selected)
{
    struct span body = {line->text.begin, line->text.end - 1};
    if (printer->format->only_matching)
        return selected == printer->scan->invert || print_matches(printer, line, body, selected);
    if (!print_prefix(printer, line, body, selected))
        return false;
    const uint8_t *rest =
        printer->format->palette ? print_highlighted(printer, body, selected) : body.begin;
    output_bytes(&printer->out, rest, (size_t)(line->text.end - rest));
    return true;
}

static bool selected_line(struct sink *sink, const struct line *line)
{
    return print_line((struct printer *)sink, line, true);
}

static bool context_line(struct sink *sink, const struct line *line)
{
    return print_line((struct printer *)sink, line, false);
}

static bool selected_lines(struct sink *sink, struct span lines)
{
    struct printer *printer = (struct printer *)sink;
    if (has_prefix(printer) || printer->format->only_matching || printer->format->palette ||
        !is_printable(printer, lines))
        return false;
    output_bytes(&printer->out, lines.begin, length_of(lines));
    return true;
}

static void gap(struct sink *sink)
{
    struct printer *printer = (struct printer *)sink;
    const char *separator = printer->format->group_separator;
    print_colored(printer, COLOR_SEPARATOR, separator, strlen(separator));
    output_byte(&printer->out, '\n');
}

static void print_number(struct sink *sink, uint64_t number)
{
    struct printer *printer = (struct printer *)sink;
    if (printer->show_name)
        print_name_field(printer, ':');
    output_number(&printer->out, number, 0);
    output_byte(&printer->out, '\n');
}

static bool end_file(struct sink *sink, struct file_outcome outcome)
{
    struct printer *printer = (struct printer *)sink;
    uint64_t selected = outcome.selected;
    if (printer->scan->report == REPORT_COUNT) {
        print_number(sink, selected);
    } else if (printer->scan->report == (selected ? REPORT_FILES_WITH : REPORT_FILES_WITHOUT)) {
        print_colored(printer, COLOR_FILE_NAME, printer->name, printer->name_length);
        output_byte(&printer->out, printer->format->null_after_name ? '\0' : '\n');
    }
    return selected > 0;
}

static void replay(struct sink *sink, const struct byte_array *held)
{
    output_bytes(&((struct printer *)sink)->out, held->items, held->count);
}

static enum status flush(struct sink *sink, bool now)
{
    struct printer *printer = (struct printer *)sink;
    return (now || printer->format->line_buffered ? output_flush : output_pause)(&printer->out);
}

const struct sink_type grep_printer = {
    .open = open_printer,
    .close = close_printer,
    .begin_file = begin_file,
    .selected_line = selected_line,
    .context_line = context_line,
    .selected_lines = selected_lines,
    .gap = gap,
    .number = print_number,
    .end_file = end_file,
    .replay = replay,
    .flush = flush,
};
