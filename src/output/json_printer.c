/* The sink that prints ripgrep's JSON Lines: `begin`, `match`, `context` and `end` for each file
 * that has a line to show, and one `summary`. Members come in the order that ripgrep gives them. */
#include "output/rg_sink.h"

#include "base/clock.h"
#include "output/json_text.h"

static struct sink *open_printer(const void *format, struct matcher *matcher,
                                 struct byte_array *held)
{
    return rg_sink_open(&json_printer, format, matcher, held);
}

/* `key` is all that comes before the value. */
static inline void print_number(struct output *out, const char *key, uint64_t number)
{
    output_string(out, key);
    output_number(out, number, 0);
}

static inline void print_optional(struct output *out, const char *key, bool exists, uint64_t number)
{
    output_string(out, key);
    if (exists)
        output_number(out, number, 0);
    else
        output_string(out, "null");
}

static void start_message(struct rg_sink *self, const char *type)
{
    output_string(&self->out, "{\"type\":\"");
    output_string(&self->out, type);
    output_string(&self->out, "\",\"data\":{\"path\":");
    json_text(&self->out, self->path, strlen(self->path));
}

static void print_mark(struct output *out, const struct marked_text *text, size_t number)
{
    struct mark mark = text->marks[number];
    json_text(out, text->bytes + mark.begin, mark.end - mark.begin);
}

static void print_submatches(struct rg_sink *self)
{
    struct output *out = &self->out;
    const struct marked_text *found = &self->finder.found;
    for (size_t i = 0; i < found->mark_count; i++) {
        output_string(out, i == 0 ? "{\"match\":" : ",{\"match\":");
        print_mark(out, found, i);
        if (self->format->replacement.bytes) {
            output_string(out, ",\"replacement\":");
            print_mark(out, &self->finder.replaced, i);
        }
        print_number(out, ",\"start\":", found->marks[i].begin);
        print_number(out, ",\"end\":", found->marks[i].end);
        output_byte(out, '}');
    }
}

static void print_line(struct rg_sink *self, const struct line *line, const char *type)
{
    struct output *out = &self->out;
    if (!file_has_output(self)) {
        self->output_time = clock_seconds();
        start_message(self, "begin");
        output_string(out, "}}\n");
    }
    start_message(self, type);
    output_string(out, ",\"lines\":");
    json_text(out, self->finder.found.bytes, self->finder.found.length);
    print_optional(out, ",\"line_number\":", self->scan->line_numbers, line->number);
    print_number(out, ",\"absolute_offset\":", line->offset);
    output_string(out, ",\"submatches\":[");
    print_submatches(self);
    output_string(out, "]}}\n");
}

static bool selected_line(struct sink *sink, const struct line *line)
{
    struct rg_sink *self = rg_sink_of(sink);
    rg_sink_take_line(self, line, true, true);
    rg_sink_count_line(self, line);
    print_line(self, line, "match");
    return true;
}

static bool context_line(struct sink *sink, const struct line *line)
{
    struct rg_sink *self = rg_sink_of(sink);
    rg_sink_take_line(self, line, false, true);
    print_line(self, line, "context");
    return true;
}

static uint64_t nanoseconds_over(double seconds)
{
    return (uint64_t)((seconds - (double)(uint64_t)seconds) * 1e9);
}

static void print_file_totals(struct output *out, const struct rg_totals *totals)
{
    print_number(out, "{\"elapsed\":{\"secs\":", (uint64_t)totals->seconds);
    print_number(out, ",\"nanos\":", nanoseconds_over(totals->seconds));
    output_string(out, ",\"human\":\"");
    output_seconds(out, totals->seconds);
    print_number(out, "s\"},\"searches\":", totals->files);
    print_number(out, ",\"searches_with_match\":", totals->files_matched);
    print_number(out, ",\"bytes_searched\":", totals->bytes_searched);
    print_number(out, ",\"bytes_printed\":", totals->bytes_printed);
    print_number(out, ",\"matched_lines\":", totals->counts.lines);
    print_number(out, ",\"matches\":", totals->counts.matches);
    output_byte(out, '}');
}

static bool end_file(struct sink *sink, struct file_outcome outcome)
{
    struct rg_sink *self = rg_sink_of(sink);
    struct rg_totals totals = rg_sink_add_file(self, outcome);
    if (file_has_output(self)) {
        totals.seconds = self->output_time > 0 ? clock_seconds() - self->output_time : 0;
        start_message(self, "end");
        print_optional(&self->out, ",\"binary_offset\":", outcome.is_binary, outcome.nul_offset);
        output_string(&self->out, ",\"stats\":");
        print_file_totals(&self->out, &totals);
        output_string(&self->out, "}}\n");
    }
    return outcome.selected > 0;
}

static void print_sorted_duration(struct output *out, double seconds)
{
    output_string(out, "{\"human\":\"");
    output_seconds(out, seconds);
    print_number(out, "s\",\"nanos\":", nanoseconds_over(seconds));
    print_number(out, ",\"secs\":", (uint64_t)seconds);
    output_byte(out, '}');
}

void json_print_totals(struct rg_sink *self, double seconds_in_all)
{
    struct output *out = &self->out;
    const struct rg_totals *totals = &self->totals;
    output_string(out, "{\"data\":{\"elapsed_total\":");
    print_sorted_duration(out, seconds_in_all);
    print_number(out, ",\"stats\":{\"bytes_printed\":", totals->bytes_printed);
    print_number(out, ",\"bytes_searched\":", totals->bytes_searched);
    output_string(out, ",\"elapsed\":");
    print_sorted_duration(out, totals->seconds);
    print_number(out, ",\"matched_lines\":", totals->counts.lines);
    print_number(out, ",\"matches\":", totals->counts.matches);
    print_number(out, ",\"searches\":", totals->files);
    print_number(out, ",\"searches_with_match\":", totals->files_matched);
    output_string(out, "}},\"type\":\"summary\"}\n");
}

const struct sink_type json_printer = {
    .open = open_printer,
    .close = rg_sink_close,
    .begin_file = rg_sink_begin_file,
    .selected_line = selected_line,
    .context_line = context_line,
    .selected_lines = rg_sink_refuse_lines,
    .end_file = end_file,
    .end_search = rg_sink_end_search,
    .replay = rg_sink_replay,
    .flush = rg_sink_flush,
};
