/* What options.c, which reads the options, hands to option_rules.c, which weighs them. */
#ifndef IDXGREP_CLI_GREP_PARSER_H
#define IDXGREP_CLI_GREP_PARSER_H

#include "cli/grep/options.h"

#define NOT_GIVEN UINT64_MAX

enum color_when {
    COLOR_NEVER,
    COLOR_ALWAYS,
    COLOR_AUTO
};

/* Options that can be weighed against each other only once all have been read. */
struct parser {
    struct options *options;
    bool syntax_given;
    bool patterns_given;
    bool index_given;
    bool names_given;
    bool count;
    bool occurrences;
    bool within;
    bool quiet;
    bool help;
    bool version;
    enum color_when color;
    uint64_t context;
    bool in_number;           /* the last option was a digit, and its word goes on */
    const char *build_option; /* the last one that makes sense only for a build */
};

/* Add the patterns of -e, or of the first operand. */
void add_patterns(struct parser *parser, const char *text);

/* Fill in the defaults, and exit with a message if the options contradict each other. */
void resolve_options(struct parser *parser);

#endif
