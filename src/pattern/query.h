/* The literals and shapes that a line must hold if it is to match, as a tree of ANDs and ORs. */
#ifndef IDXGREP_PATTERN_QUERY_H
#define IDXGREP_PATTERN_QUERY_H

#include "index/needle.h"
#include "index/shape.h"

enum query_kind {
    QUERY_ANY,    /* any line may match; only ever the root */
    QUERY_NEEDLE, /* the line holds `needle` */
    QUERY_AND,    /* the line satisfies all of two or more children */
    QUERY_OR,     /* the line satisfies some child; with none, no line matches */
    QUERY_SHAPE,  /* the line has `shape`; a leaf, which only some indexes can look for */
};

enum {
    QUERY_MAX_DEPTH = 16
};

struct query {
    enum query_kind kind;
    union {
        struct needle needle;
        const struct word_shape *shape;
        struct {
            const struct query *children;
            size_t child_count;
        };
    };
};

static inline bool query_has_children(const struct query *query)
{
    return query->kind == QUERY_AND || query->kind == QUERY_OR;
}

#endif
