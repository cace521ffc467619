/* The patterns of -e, -f or the first operand. */
#ifndef IDXGREP_CLI_RG_PATTERNS_H
#define IDXGREP_CLI_RG_PATTERNS_H

#include "cli/rg/settings.h"
#include "pattern/interner.h"

struct pattern_origin {
    const char *path; /* NULL for an argument */
    size_t line;
};

struct read_file {
    struct pattern_source source;
    struct byte_array lines;
    bool is_spent; /* it is a pipe or the like, which cannot be read a second time */
};

/* A zeroed one is empty. */
struct pattern_list {
    struct ARRAY_OF(struct span) patterns;
    struct ARRAY_OF(struct pattern_origin) origins; /* of each */
    struct interner with_groups;                    /* those that may have any */
    struct ARRAY_OF(struct read_file) files;
    bool took_input; /* standard input is one of those */
};

/* Takes the first operand if no flag gave patterns. Exits with a message if any cannot be had. */
void pattern_list_gather(struct pattern_list *list, struct rg_settings *settings);
void pattern_list_free(struct pattern_list *list);

/* What is wrong, with which pattern, and what would help. The caller frees it. */
char *describe_pattern_error(const struct pattern_list *list, const struct rg_pattern_error *error);

#endif
