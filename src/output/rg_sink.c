#include "output/rg_sink.h"

#include "base/clock.h"
#include "base/text/bytescan.h"

struct sink *rg_sink_open(const struct sink_type *type, const void *format, struct matcher *matcher,
                          struct byte_array *held)
{
    struct rg_sink *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    memset(self, 0, offsetof(struct rg_sink, out));
    self->sink.type = type;
    self->format = self->finder.format = format;
    self->scan = self->format->scan;
    self->finder.matcher = matcher;
    self->open_time = clock_seconds();
    output_init(&self->out, held);
    return &self->sink;
}

void rg_sink_close(struct sink *sink)
{
    match_finder_free(&rg_sink_of(sink)->finder);
    graphemes_free(&rg_sink_of(sink)->graphemes);
    free(sink);
}

void rg_sink_begin_file(struct sink *sink, struct searched_file file)
{
    struct rg_sink *self = rg_sink_of(sink);
    enum name_mode names = self->format->names;
    sink->counts = (struct match_counts){0};
    self->path = file.path;
    self->shows_path = names == NAMES_ALWAYS || (names == NAMES_IN_FOLDERS && file.in_folder);
    self->output_begin = output_position(&self->out);
    self->output_time = 0;
}

bool rg_sink_refuse_lines(struct sink *sink, struct span lines)
{
    (void)sink;
    (void)lines;
    return false;
}

void rg_sink_take_line(struct rg_sink *self, const struct line *line, bool selected, bool wanted)
{
    if (!wanted || !(selected || self->scan->invert)) {
        match_finder_take_line(&self->finder, line);
        return;
    }
    enum status status = match_finder_find(&self->finder, line, selected);
    if (status != STATUS_OK)
        self->sink.match_failure = status;
}

void rg_sink_count_line(struct rg_sink *self, const struct line *line)
{
    size_t length = (size_t)(line->text.end - line->text.begin);
    self->sink.counts.matches += self->finder.found.mark_count;
    self->sink.counts.lines +=
        line->whole.begin ? count_byte(line->text.begin, length, self->scan->line_end) : 1;
}

struct rg_totals rg_sink_add_file(struct rg_sink *self, struct file_outcome outcome)
{
    struct rg_totals file = {.files = 1,
                             .files_matched = outcome.selected > 0,
                             .bytes_searched = outcome.length,
                             .bytes_printed = output_position(&self->out) - self->output_begin,
                             .counts = self->sink.counts};
    if (outcome.failed)
        return file;
    struct rg_totals *totals = &self->totals;
    totals->files++;
    totals->files_matched += file.files_matched;
    totals->bytes_searched += file.bytes_searched;
    totals->bytes_printed += file.bytes_printed;
    totals->counts.matches += file.counts.matches;
    totals->counts.lines += file.counts.lines;
    return file;
}

void rg_print_path(struct rg_sink *self)
{
    const struct rg_format *format = self->format;
    if (format->styles)
        rg_style_start(&self->out, &format->styles->of[PART_PATH]);
    const char *rest = self->path;
    for (const char *slash; format->path_separator && (slash = strchr(rest, '/'));
         rest = slash + 1) {
        output_bytes(&self->out, rest, (size_t)(slash - rest));
        output_byte(&self->out, (uint8_t)format->path_separator);
    }
    output_string(&self->out, rest);
    if (format->styles)
        rg_style_end(&self->out);
}

static void print_total(struct output *out, uint64_t number, const char *words)
{
    output_number(out, number, 0);
    output_string(out, words);
}

void rg_sink_end_search(struct sink *sink)
{
    struct rg_sink *self = rg_sink_of(sink);
    struct rg_totals *totals = &self->totals;
    struct output *out = &self->out;
    if (!self->format->stats)
        return;
    double now = clock_seconds();
    totals->seconds = now - self->open_time;
    if (self->format->mode == RG_JSON) {
        json_print_totals(self, now - self->format->start_time);
        return;
    }
    output_byte(out, '\n');
    print_total(out, totals->counts.matches, " matches\n");
    print_total(out, totals->counts.lines, " matched lines\n");
    print_total(out, totals->files_matched, " files contained matches\n");
    print_total(out, totals->files, " files searched\n");
    print_total(out, totals->bytes_printed, " bytes printed\n");
    print_total(out, totals->bytes_searched, " bytes searched\n");
    output_seconds(out, totals->seconds);
    output_string(out, " seconds spent searching\n");
    output_seconds(out, now - self->format->start_time);
    output_string(out, " seconds total\n");
}

void rg_sink_replay(struct sink *sink, const struct byte_array *held)
{
    output_bytes(&rg_sink_of(sink)->out, held->items, held->count);
}

enum status rg_sink_flush(struct sink *sink, bool now)
{
    struct rg_sink *self = rg_sink_of(sink);
    if (self->out.count == 0)
        return self->out.status;
    return (now || self->format->line_buffered ? output_flush : output_pause)(&self->out);
}
