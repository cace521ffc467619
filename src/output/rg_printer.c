/* The sink that prints lines as ripgrep does. */
#include "output/rg_sink.h"

#define NO_COLUMN SIZE_MAX

/* A line on its way out, or the several that matches span. Each row of output shows part of it. */
struct printing {
    struct rg_sink *self;
    const struct line *line;
    bool selected;
    struct marked_text text;
};

/* What goes before the text of a row. */
struct place {
    uint64_t number;
    size_t column; /* from 0, or NO_COLUMN */
    size_t offset; /* from the start of the line */
};

static struct sink *open_printer(const void *format, struct matcher *matcher,
                                 struct byte_array *held)
{
    return rg_sink_open(&rg_printer, format, matcher, held);
}

/* NULL if the part is printed like plain text. */
static const struct rg_style *style_of(const struct rg_format *format, enum rg_part part)
{
    const struct rg_styles *styles = format->styles;
    return styles && !rg_style_is_plain(&styles->of[part]) ? &styles->of[part] : NULL;
}

/* Call this before a file's first output. */
static void set_file_apart(struct rg_sink *self)
{
    const struct rg_format *format = self->format;
    bool has_separator = self->scan->marks_gaps && format->context_separator.bytes;
    if (output_position(&self->out) == 0 || !(format->heading || has_separator))
        return;
    if (!format->heading)
        rg_print_string(self, format->context_separator);
    if (format->one_thread) {
        rg_print_line_end(self);
        return;
    }
    output_byte(&self->out, '\n');
    self->output_begin = output_position(&self->out);
}

static void start_output(struct rg_sink *self)
{
    if (file_has_output(self))
        return;
    set_file_apart(self);
    if (!self->format->heading || !self->shows_path)
        return;
    rg_print_path(self);
    if (self->format->null_after_name)
        output_byte(&self->out, '\0');
    else
        rg_print_line_end(self);
}

static inline void print_field(struct rg_sink *self, enum rg_part part, uint64_t number,
                               struct rg_string separator)
{
    const struct rg_styles *styles = self->format->styles;
    if (styles)
        rg_style_start(&self->out, &styles->of[part]);
    output_number(&self->out, number, 0);
    if (styles)
        rg_style_end(&self->out);
    rg_print_string(self, separator);
}

static void print_prefix(const struct printing *job, struct place place)
{
    struct rg_sink *self = job->self;
    const struct rg_format *format = self->format;
    struct rg_string separator =
        job->selected ? format->match_field_separator : format->context_field_separator;
    if (self->shows_path && !format->heading) {
        rg_print_path(self);
        rg_print_string(self, format->null_after_name ? (struct rg_string){"", 1} : separator);
    }
    if (self->scan->line_numbers)
        print_field(self, PART_LINE_NUMBER, place.number, separator);
    if (format->columns && place.column != NO_COLUMN)
        print_field(self, PART_COLUMN, place.column + 1, separator);
    if (format->byte_offsets)
        print_field(self, PART_COLUMN, job->line->offset + place.offset, separator);
}

static void print_part(const struct printing *job, struct mark part)
{
    output_bytes(&job->self->out, job->text.bytes + part.begin, part.end - part.begin);
}

static struct mark without_end(const struct printing *job, struct mark part)
{
    part.end = part.begin + without_line_end(job->self->format, job->text.bytes + part.begin,
                                             part.end - part.begin);
    return part;
}

static struct mark trimmed(const struct printing *job, struct mark part)
{
    const struct rg_format *format = job->self->format;
    for (; format->trim && part.begin < part.end; part.begin++) {
        uint8_t byte = job->text.bytes[part.begin];
        bool is_space = byte == ' ' || (byte >= '\t' && byte <= '\r');
        if (!is_space || byte == format->scan->line_end || (format->crlf && byte == '\r'))
            break;
    }
    return part;
}

/* The first of the text's marks that ends after `offset`. */
static size_t first_mark_after(const struct marked_text *text, size_t offset)
{
    size_t low = 0;
    for (size_t high = text->mark_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (text->marks[middle].end <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The next stretch of `part` that marks cover without a break; empty, at its end, if there is none.
 * *next is the first mark that has not been used. */
static struct mark next_stretch(const struct marked_text *text, size_t *next, struct mark part)
{
    struct mark stretch = {part.end, part.end};
    for (; *next < text->mark_count && text->marks[*next].begin <= stretch.end; ++*next) {
        struct mark mark = text->marks[*next];
        if (mark.begin == mark.end)
            continue;
        stretch.begin = MIN(stretch.begin, MAX(mark.begin, part.begin));
        stretch.end = MIN(mark.end, part.end);
    }
    return stretch;
}

/* Print a part, without any line end, and with its marks in colour. */
static void print_colored(const struct printing *job, struct mark part)
{
    struct output *out = &job->self->out;
    const struct rg_format *format = job->self->format;
    part = without_end(job, part);
    if (!format->styles || job->text.mark_count == 0) {
        print_part(job, part);
        return;
    }
    const struct rg_style *highlight = job->selected ? style_of(format, PART_HIGHLIGHT) : NULL;
    if (highlight)
        rg_style_start(out, highlight);
    for (size_t next = first_mark_after(&job->text, part.begin); part.begin < part.end;) {
        struct mark stretch = next_stretch(&job->text, &next, part);
        print_part(job, (struct mark){part.begin, stretch.begin});
        if (stretch.begin == part.end)
            break;
        part.begin = stretch.end;
        rg_style_start(out, &format->styles->of[PART_MATCH]);
        print_part(job, stretch);
        if (highlight)
            rg_style_start(out, highlight);
        else
            rg_style_end(out);
    }
    if (highlight)
        rg_style_end(out);
}

static void print_preview(const struct printing *job, struct mark part)
{
    struct rg_sink *self = job->self;
    size_t length = part.end - part.begin;
    enum status status = graphemes_take(&self->graphemes, job->text.bytes + part.begin, &length,
                                        self->format->max_columns);
    if (status != STATUS_OK)
        self->sink.match_failure = status;
    size_t cut = part.begin + length;
    print_colored(job, (struct mark){part.begin, cut});
    if (job->text.mark_count == 0) {
        output_string(&self->out, " [... omitted end of long line]");
        return;
    }
    size_t hidden = 0;
    for (size_t i = cut > 0 ? first_mark_after(&job->text, cut - 1) : 0;
         i < job->text.mark_count && job->text.marks[i].begin < part.end; i++)
        hidden += job->text.marks[i].begin >= cut;
    output_string(&self->out, " [... ");
    output_number(&self->out, hidden, 0);
    output_string(&self->out, hidden == 1 ? " more match]" : " more matches]");
}

/* If `length` bytes are more than a row may have, end the row with what stands in for the part. */
static bool cut_short(const struct printing *job, struct mark part, size_t length)
{
    struct rg_sink *self = job->self;
    const struct rg_format *format = self->format;
    size_t matches = self->finder.found.mark_count;
    if (format->max_columns == 0 || length <= format->max_columns)
        return false;
    if (format->max_columns_preview) {
        print_preview(job, part);
    } else if (matches == 0 || format->only_matching) {
        output_string(&self->out, job->selected ? "[Omitted long matching line]"
                                                : "[Omitted long context line]");
    } else {
        output_string(&self->out, "[Omitted long line with ");
        output_number(&self->out, matches, 0);
        output_string(&self->out, " matches]");
    }
    rg_print_line_end(self);
    return true;
}

/* The rest of a row that has no colours, and keeps the line end that it has in the text. */
static void print_plain(const struct printing *job, struct mark part)
{
    part = trimmed(job, part);
    if (cut_short(job, part, part.end - part.begin))
        return;
    print_part(job, part);
    if (part.begin == part.end || job->text.bytes[part.end - 1] != job->self->scan->line_end)
        rg_print_line_end(job->self);
}

/* The rest of a row that shows `part` of a single line, in which only `marks` stand out. */
static void print_marked(const struct printing *job, struct mark part, const struct mark *marks,
                         size_t mark_count)
{
    struct printing row = *job;
    row.text.bytes += part.begin;
    row.text.length = part.end - part.begin;
    struct mark all = {0, row.text.length};
    if (!style_of(job->self->format, PART_MATCH)) {
        print_plain(&row, all);
        return;
    }
    row.text.marks = marks;
    row.text.mark_count = mark_count;
    struct mark shown = trimmed(&row, all);
    if (cut_short(&row, shown, row.text.length))
        return;
    print_colored(&row, shown);
    rg_print_line_end(job->self);
}

static void print_single_line(const struct printing *job)
{
    const struct rg_format *format = job->self->format;
    const struct marked_text *text = &job->text;
    struct mark all = {0, text->length};
    if (!format->only_matching && !format->per_match) {
        print_prefix(job, (struct place){job->line->number, text->marks[0].begin, 0});
        print_marked(job, all, text->marks, text->mark_count);
        return;
    }
    for (const struct mark *mark = text->marks; mark < text->marks + text->mark_count; mark++) {
        print_prefix(job, (struct place){job->line->number, mark->begin, mark->begin});
        if (format->only_matching)
            print_marked(job, *mark, &(struct mark){0, mark->end - mark->begin}, 1);
        else
            print_marked(job, all, mark, 1);
    }
}

/* The rest of a row that is all in the colour of a match, or has just one stretch of it. */
static void print_with_match(const struct printing *job, struct mark part, struct mark match)
{
    struct output *out = &job->self->out;
    const struct rg_styles *styles = job->self->format->styles;
    match.begin = MIN(MAX(match.begin, part.begin), part.end);
    match.end = MAX(MIN(match.end, part.end), match.begin);
    print_part(job, (struct mark){part.begin, match.begin});
    if (styles && match.begin < match.end)
        rg_style_start(out, &styles->of[PART_MATCH]);
    print_part(job, match);
    if (styles && match.begin < match.end)
        rg_style_end(out);
    print_part(job, (struct mark){match.end, part.end});
    rg_print_line_end(job->self);
}

/* For -o: a row for what each match has in one of several lines. */
static void print_matches_in(const struct printing *job, struct mark line, uint64_t number)
{
    const struct marked_text *text = &job->text;
    line = trimmed(job, without_end(job, line));
    for (size_t i = first_mark_after(text, line.begin);
         i < text->mark_count && text->marks[i].begin < line.end; i++) {
        struct mark match = text->marks[i];
        struct mark part = {MAX(match.begin, line.begin), MIN(match.end, line.end)};
        if (part.begin == part.end)
            continue;
        print_prefix(job, (struct place){number, match.begin, match.begin});
        if (!cut_short(job, part, part.end - part.begin))
            print_with_match(job, part, part);
    }
}

/* For --vimgrep: a row for each match that starts in one of several lines. A row that is cut short
 * does not count, so its match gets another for the next line. */
static void print_starts_in(const struct printing *job, struct mark line, uint64_t number,
                            size_t *next)
{
    struct mark shown = trimmed(job, without_end(job, line));
    for (; *next < job->text.mark_count && job->text.marks[*next].begin < line.end; ++*next) {
        struct printing row = *job;
        row.text.marks += *next;
        row.text.mark_count = 1;
        struct mark match = row.text.marks[0];
        if (match.end <= line.begin)
            continue;
        print_prefix(job,
                     (struct place){number, MAX(match.begin, line.begin) - line.begin, line.begin});
        if (!cut_short(&row, shown, shown.end - shown.begin))
            print_with_match(job, shown, match);
        else if (match.end > line.end)
            return;
    }
}

static void print_several_lines(const struct printing *job)
{
    const struct rg_format *format = job->self->format;
    const struct marked_text *text = &job->text;
    uint64_t number = job->line->number;
    size_t next = 0;
    for (struct mark line = {0, 0}; line.end < text->length; number++) {
        line.begin = line.end;
        const uint8_t *end =
            memchr(text->bytes + line.begin, format->scan->line_end, text->length - line.begin);
        line.end = end ? (size_t)(end - text->bytes) + 1 : text->length;
        if (text->mark_count == 0) {
            print_prefix(job, (struct place){number, NO_COLUMN, line.begin});
            print_plain(job, line);
        } else if (format->only_matching) {
            print_matches_in(job, line, number);
        } else if (format->per_match) {
            print_starts_in(job, line, number, &next);
        } else {
            print_prefix(job, (struct place){number, text->marks[0].begin, line.begin});
            struct mark shown = trimmed(job, line);
            if (cut_short(job, shown, shown.end - shown.begin))
                continue;
            print_colored(job, shown);
            rg_print_line_end(job->self);
        }
    }
}

/* Whether the matches are looked for. That changes the words for a long line, too. */
static bool needs_matches(const struct rg_format *format)
{
    return format->columns || format->only_matching || format->per_match || format->stats ||
           format->replacement.bytes || style_of(format, PART_MATCH);
}

static bool print_line(struct rg_sink *self, const struct line *line, bool selected)
{
    rg_sink_take_line(self, line, selected, needs_matches(self->format));
    if (selected)
        rg_sink_count_line(self, line);
    if (line->follows_nul)
        return false;
    struct printing job = {self, line, selected, self->finder.replaced};
    start_output(self);
    if (line->whole.begin)
        print_several_lines(&job);
    else if (job.text.mark_count > 0)
        print_single_line(&job);
    else {
        print_prefix(&job, (struct place){line->number, NO_COLUMN, 0});
        print_plain(&job, (struct mark){0, job.text.length});
    }
    return true;
}

static bool selected_line(struct sink *sink, const struct line *line)
{
    return print_line(rg_sink_of(sink), line, true);
}

static bool context_line(struct sink *sink, const struct line *line)
{
    return print_line(rg_sink_of(sink), line, false);
}

static bool selected_lines(struct sink *sink, struct span lines)
{
    struct rg_sink *self = rg_sink_of(sink);
    const struct rg_format *format = self->format;
    if ((self->shows_path && !format->heading) || self->scan->line_numbers ||
        format->byte_offsets || format->trim || format->max_columns || format->crlf ||
        needs_matches(format))
        return false;
    start_output(self);
    output_bytes(&self->out, lines.begin, (size_t)(lines.end - lines.begin));
    return true;
}

static void gap(struct sink *sink)
{
    struct rg_sink *self = rg_sink_of(sink);
    if (!self->format->context_separator.bytes)
        return;
    rg_print_string(self, self->format->context_separator);
    rg_print_line_end(self);
}

static void print_binary_notice(struct rg_sink *self, struct file_outcome outcome)
{
    if (!file_has_output(self) && !self->format->one_thread)
        set_file_apart(self);
    if (self->shows_path) {
        rg_print_path(self);
        output_string(&self->out, ": ");
    }
    output_string(&self->out, outcome.ended_at_nul
                                  ? "WARNING: stopped searching binary file after match"
                                  : "binary file matches");
    output_string(&self->out, " (found \"\\0\" byte around offset ");
    output_number(&self->out, outcome.nul_offset, 0);
    output_string(&self->out, ")\n");
}

static bool end_file(struct sink *sink, struct file_outcome outcome)
{
    struct rg_sink *self = rg_sink_of(sink);
    if (outcome.is_binary && outcome.selected > 0)
        print_binary_notice(self, outcome);
    rg_sink_add_file(self, outcome);
    return outcome.selected > 0;
}

static void replay(struct sink *sink, const struct byte_array *held)
{
    set_file_apart(rg_sink_of(sink));
    rg_sink_replay(sink, held);
}

const struct sink_type rg_printer = {
    .open = open_printer,
    .close = rg_sink_close,
    .begin_file = rg_sink_begin_file,
    .selected_line = selected_line,
    .context_line = context_line,
    .selected_lines = selected_lines,
    .gap = gap,
    .end_file = end_file,
    .end_search = rg_sink_end_search,
    .replay = replay,
    .flush = rg_sink_flush,
};
