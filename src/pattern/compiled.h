/* What pattern.c makes of a pattern, for matcher.c to run. */
#ifndef IDXGREP_PATTERN_COMPILED_H
#define IDXGREP_PATTERN_COMPILED_H

#include "pattern/engine.h"
#include "pattern/literals/literals.h"
#include "pattern/parse/digit_ranges.h"
#include "pattern/rg/byte_tree.h"
#include "pattern/strings/finder.h"

enum {
    MAX_STAGES = 3
};

struct pattern {
    struct pattern_options options;
    struct syntax syntax;
    struct first_pass first_pass;
    struct literals literals;
    const struct query *query;
    const struct pattern *recoded;           /* in a multibyte locale, the one that does the work */
    struct ARRAY_OF(struct pattern *) parts; /* from pattern_combine */
    bool strips_cr;
    struct finder *prefilter;           /* or NULL */
    struct program *stages[MAX_STAGES]; /* NULL after the last */
    size_t line_stages;                 /* a line must pass the first so many, */
    size_t ascii_stages;                /* or only so many, at least one, if it is ASCII */
    size_t span_stage;                  /* the one that finds matches */

    /* For ripgrep's patterns. */
    struct byte_tree byte_tree;
    struct literals crossing_literals; /* if it spans lines, the engines use these */
    bool doubts_cr;                    /* a line with a CR counts as not ASCII */
    size_t group_stage;                /* the one that finds groups, if there are any */
    bool spans_lines;
    bool is_tried_by_line;
};

/* Make the literals the pattern's query, and its prefilter too if that would pay. */
enum status pattern_use_literals(struct pattern *pattern);

#endif
