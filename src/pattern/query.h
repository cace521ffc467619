/* The literals that a line must hold if it is to match, as a tree of ANDs and ORs. */
#ifndef IDXGREP_PATTERN_QUERY_H
#define IDXGREP_PATTERN_QUERY_H

#include "index/needle.h"

enum query_kind {
    QUERY_ANY,    /* any line may match; only ever the root */
    QUERY_NEEDLE, /* the line holds `needle` */
    QUERY_AND,    /* the line satisfies all of two or more children */
    QUERY_OR,     /* the line satisfies some child; with none, no line matches */
};

enum {
    QUERY_MAX_DEPTH = 16
};

struct query {
    enum query_kind kind;
    union {
        struct needle needle;
        struct {
            const struct query *children;
            size_t child_count;
        };
    };
};

#endif
