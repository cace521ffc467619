/* What pattern.c makes of a pattern, for matcher.c to run. */
#ifndef IDXGREP_PATTERN_COMPILED_H
#define IDXGREP_PATTERN_COMPILED_H

#include "pattern/engine.h"
#include "pattern/literals/literals.h"
#include "pattern/parse/digit_ranges.h"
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
    const struct pattern *recoded; /* in a multibyte locale, the one that does the work */
    bool strips_cr;
    struct finder *screen;              /* or NULL */
    struct program *stages[MAX_STAGES]; /* NULL after the last */
    size_t line_stages;                 /* a line must pass the first so many, */
    size_t ascii_stages;                /* or only so many, at least one, if it is ASCII */
    size_t span_stage;                  /* the one that finds matches */
};

#endif
