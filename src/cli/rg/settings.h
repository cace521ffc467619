/* What ripgrep's flags say, before the defaults are filled in. */
#ifndef IDXGREP_CLI_RG_SETTINGS_H
#define IDXGREP_CLI_RG_SETTINGS_H

#include "output/rg_format.h"
#include "search/search.h"

enum rg_task {
    TASK_SEARCH,
    TASK_FILES,
    TASK_TYPE_LIST,
    TASK_GENERATE,
};

/* A question about the program, which is answered in place of any task. */
enum rg_question {
    ASKS_NOTHING,
    ASKS_SHORT_HELP,
    ASKS_HELP,
    ASKS_SHORT_VERSION,
    ASKS_VERSION,
    ASKS_PCRE2_VERSION,
};

/* For what has a default that depends on other things. */
enum choice {
    CHOICE_OPEN,
    CHOICE_NO,
    CHOICE_YES
};

static inline enum choice choice_of(bool on)
{
    return on ? CHOICE_YES : CHOICE_NO;
}

static inline bool chosen(enum choice choice, bool otherwise)
{
    return choice == CHOICE_OPEN ? otherwise : choice == CHOICE_YES;
}

/* The value of one -e or -f. */
struct pattern_source {
    const char *text;
    bool is_file;
    size_t word; /* the index of the word that ends in `text` */
};

struct context_flags {
    bool has_before;
    bool has_after;
    uint64_t before;
    uint64_t after;
    uint64_t both;
};

/* Its strings point into the words that were parsed. */
struct rg_settings {
    enum rg_task task;
    enum rg_question question;
    struct ARRAY_OF(char *) operands;
    struct ARRAY_OF(struct pattern_source) pattern_sources;
    struct ARRAY_OF(size_t) own_words; /* the indexes of those that ripgrep would not know */

    struct rg_pattern_options pattern;
    struct filter_options filter;
    struct search_request search;
    struct rg_format format;
    struct rg_styles styles;
    struct ARRAY_OF(char *) separators; /* what those of `format` point to */

    struct context_flags context;
    enum choice color;
    enum choice heading;
    enum choice line_numbers;
    enum choice columns;
    enum choice names;
    enum choice line_buffered;
    enum choice maps;
    unsigned unrestricted; /* the number of -u */
    uint64_t regex_size_limit;
    const char *encoding;
    const char *preprocessor;
    const char *hyperlink_format;
    bool has_nul_in_paths; /* as --path-separator */
    bool index_given;
    bool no_config;
    bool no_messages;
    bool no_ignore_messages;
    bool debug;
};

/* ripgrep's own --regex-size-limit. */
#define DEFAULT_REGEX_SIZE_LIMIT (100 * MIB)

#endif
