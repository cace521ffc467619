/* The one list of options, from which the parser's tables and --help are made. */
#ifndef IDXGREP_CLI_GREP_OPTION_TABLE_H
#define IDXGREP_CLI_GREP_OPTION_TABLE_H

#include <getopt.h>

/* An option with a short form has that letter for its code. */
enum long_only_option {
    OPT_APPEND_ONLY = 256,
    OPT_AND,
    OPT_BINARY_FILES,
    OPT_BUILD_INDEX,
    OPT_CHECK_INDEX,
    OPT_COLOR,
    OPT_COLUMN,
    OPT_CRLF,
    OPT_DECOMPRESS,
    OPT_ENCODING,
    OPT_EXCLUDE,
    OPT_EXCLUDE_DIR,
    OPT_EXCLUDE_FROM,
    OPT_FUZZY,
    OPT_GITIGNORE,
    OPT_GROUP_SEPARATOR,
    OPT_HELP,
    OPT_INCLUDE,
    OPT_INDEX,
    OPT_INDEX_DIR,
    OPT_INDEX_STATUS,
    OPT_INDEX_TYPE,
    OPT_JSON,
    OPT_LABEL,
    OPT_LEAN,
    OPT_LINE_BUFFERED,
    OPT_MEMORY,
    OPT_NO_GROUP_SEPARATOR,
    OPT_NO_IGNORE_CASE,
    OPT_NOT,
    OPT_OCCURRENCES,
    OPT_PACK_BELOW,
    OPT_PRINT_TEXT,
    OPT_REMOVE_INDEX,
    OPT_SEGMENT_SIZE,
    OPT_STATS,
    OPT_TRUST_INDEX,
    OPT_WATCH,
    OPT_WITHIN,
};

enum {
    MAX_OPTIONS = 112
};

struct getopt_tables {
    char letters[2 * MAX_OPTIONS];
    struct option names[MAX_OPTIONS];
};

/* idxgrep's own long options are listed only if an argument spells them out. They therefore never
 * make an abbreviation ambiguous that grep, or an earlier release, accepts. */
void make_getopt_tables(struct getopt_tables *tables, int argc, char *const *argv);

void print_help(void);

#endif
