/* What ripgrep's three sinks share: their state, paths, and the totals of a search. */
#ifndef IDXGREP_OUTPUT_RG_SINK_H
#define IDXGREP_OUTPUT_RG_SINK_H

#include "output/graphemes.h"
#include "output/rg_matches.h"

/* The `format` of each is a struct rg_format. */
extern const struct sink_type rg_printer, rg_summary, json_printer;

/* Of one file, or of all. */
struct rg_totals {
    uint64_t files;
    uint64_t files_matched;
    uint64_t bytes_searched;
    uint64_t bytes_printed;
    struct match_counts counts;
    double seconds;
};

struct rg_sink {
    struct sink sink;
    const struct rg_format *format;
    const struct scan_options *scan;
    struct match_finder finder;
    struct graphemes graphemes;
    struct rg_totals totals;
    double open_time;

    /* Of the file in hand. */
    const char *path;
    bool shows_path;
    uint64_t output_begin; /* the position of the output where the file's starts */
    double output_time;    /* when that was, in JSON */

    struct output out;
};

static inline struct rg_sink *rg_sink_of(struct sink *sink)
{
    return (struct rg_sink *)sink;
}

static inline bool file_has_output(const struct rg_sink *self)
{
    return output_position(&self->out) > self->output_begin;
}

/* For the functions of a struct sink_type. */
struct sink *rg_sink_open(const struct sink_type *type, const void *format, struct matcher *matcher,
                          struct byte_array *held);
void rg_sink_close(struct sink *sink);
void rg_sink_begin_file(struct sink *sink, struct searched_file file);
bool rg_sink_refuse_lines(struct sink *sink, struct span lines);
void rg_sink_end_search(struct sink *sink);
void rg_sink_replay(struct sink *sink, const struct byte_array *held);
enum status rg_sink_flush(struct sink *sink, bool now);

/* Put a line in self->finder, with its matches if they are `wanted` and it can have any. */
void rg_sink_take_line(struct rg_sink *self, const struct line *line, bool selected, bool wanted);

/* Count the selected line that was last taken. */
void rg_sink_count_line(struct rg_sink *self, const struct line *line);

/* Add the file in hand to the totals, unless it failed, and give its share. */
struct rg_totals rg_sink_add_file(struct rg_sink *self, struct file_outcome outcome);

static inline void rg_print_string(struct rg_sink *self, struct rg_string string)
{
    output_bytes(&self->out, string.bytes, string.length);
}

static inline void rg_print_line_end(struct rg_sink *self)
{
    if (self->format->crlf)
        output_byte(&self->out, '\r');
    output_byte(&self->out, self->scan->line_end);
}

/* The file's path, in colour if there is any. */
void rg_print_path(struct rg_sink *self);

/* In json_printer.c. */
void json_print_totals(struct rg_sink *self, double seconds_in_all);

#endif
