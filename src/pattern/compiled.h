/* What pattern.c makes of a pattern, for matcher.c to run. */
#ifndef IDXGREP_PATTERN_COMPILED_H
#define IDXGREP_PATTERN_COMPILED_H

#include "pattern/engine.h"
#include "pattern/finder.h"
#include "pattern/literals.h"

enum {
    MAX_STAGES = 2
};

struct pattern {
    struct pattern_options options;
    struct syntax syntax;
    struct literals literals;
    const struct query *query;
    bool strips_cr;
    struct finder *screen; /* or NULL */
    size_t stage_count;
    struct program *stages[MAX_STAGES]; /* a line must pass all; the last is exact */
};

#endif
