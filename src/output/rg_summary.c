/* The sink for those of ripgrep's forms that print no lines: counts, paths, or nothing. */
#include "output/rg_sink.h"

static struct sink *open_summary(const void *format, struct matcher *matcher,
                                 struct byte_array *held)
{
    return rg_sink_open(&rg_summary, format, matcher, held);
}

static bool counts_matches(const struct rg_sink *self)
{
    return self->format->mode == RG_COUNT_MATCHES ||
           (self->format->mode == RG_COUNT && self->scan->rg.spans_lines);
}

static bool selected_line(struct sink *sink, const struct line *line)
{
    struct rg_sink *self = rg_sink_of(sink);
    rg_sink_take_line(self, line, true, self->format->stats || counts_matches(self));
    rg_sink_count_line(self, line);
    /* Here a selected line counts as a match even if none is found in it, as under -v. */
    sink->counts.matches += self->finder.found.mark_count == 0;
    return true;
}

static bool context_line(struct sink *sink, const struct line *line)
{
    (void)sink;
    (void)line;
    return true;
}

static void print_count(struct rg_sink *self, uint64_t count)
{
    if (self->shows_path) {
        rg_print_path(self);
        output_byte(&self->out, self->format->null_after_name ? '\0' : ':');
    }
    output_number(&self->out, count, 0);
    rg_print_line_end(self);
}

static void print_path_line(struct rg_sink *self)
{
    rg_print_path(self);
    if (self->format->null_after_name)
        output_byte(&self->out, '\0');
    else if (self->format->mode == RG_PATHS)
        output_byte(&self->out, '\n');
    else
        rg_print_line_end(self);
}

static bool end_file(struct sink *sink, struct file_outcome outcome)
{
    struct rg_sink *self = rg_sink_of(sink);
    const struct rg_format *format = self->format;
    rg_sink_add_file(self, outcome);
    if (outcome.failed)
        return false;
    /* What was found before the NUL is forgotten, since a count of it would mislead. */
    bool has_match = outcome.selected > 0 && !outcome.ended_at_nul;
    bool is_success = has_match != (format->mode == RG_FILES_WITHOUT);
    if (format->quiet || outcome.ended_at_nul)
        return is_success;
    if (format->mode != RG_COUNT && format->mode != RG_COUNT_MATCHES) {
        if (is_success)
            print_path_line(self);
    } else if (has_match || format->include_zero) {
        print_count(self, counts_matches(self) ? sink->counts.matches : outcome.selected);
    }
    return is_success;
}

const struct sink_type rg_summary = {
    .open = open_summary,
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
