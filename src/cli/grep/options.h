/* The command line and the environment, understood. */
#ifndef IDXGREP_CLI_GREP_OPTIONS_H
#define IDXGREP_CLI_GREP_OPTIONS_H

#include "cli/grep/option_table.h"
#include "output/grep_printer.h"
#include "search/search.h"
#include "sidecar/build/build.h"

enum command {
    COMMAND_SEARCH,
    COMMAND_BUILD,
    COMMAND_WATCH,
    COMMAND_STATUS,
    COMMAND_CHECK,
    COMMAND_REMOVE,
    COMMAND_PRINT,
    COMMAND_HELP,
    COMMAND_VERSION,
};

/* Bytes [begin, end) of the list of patterns came from this file. */
struct pattern_file {
    const char *path;
    size_t begin;
    size_t end;
};

/* The argument of an --and or a --not. */
struct condition {
    struct byte_array patterns; /* each followed by a newline */
    bool is_negated;
};

struct options {
    enum command command;
    char **operands;
    size_t operand_count;

    struct byte_array patterns; /* each followed by a newline */
    struct ARRAY_OF(struct pattern_file) pattern_files;
    struct ARRAY_OF(struct condition) conditions;
    struct pattern_options pattern;
    struct search_request search;
    struct grep_format format;
    struct build_options build;
    struct byte_range printed; /* --print-text */
    struct globs globs;
    struct palette palette;
    char *color_codes; /* what the palette points into */

    bool gitignore;
    bool json;
    bool no_messages; /* -s */
    bool no_notes;    /* -s or -q */
    bool stats;
    double start_time;
};

/* Exits with a message if the command line makes no sense. */
void options_parse(struct options *options, int argc, char **argv);
void options_free(struct options *options);

#endif
