/* Which lines of a text are wanted, and how much is to be reported of them. */
#ifndef IDXGREP_SEARCH_SCAN_SCAN_OPTIONS_H
#define IDXGREP_SEARCH_SCAN_SCAN_OPTIONS_H

#include "search/scan/occurrences.h"

#define UNLIMITED UINT64_MAX

enum report_mode {
    REPORT_LINES,
    REPORT_COUNT,
    REPORT_FILES_WITH,
    REPORT_FILES_WITHOUT,
    REPORT_OCCURRENCES,
    REPORT_NOTHING, /* nobody is reading, but every file is visited, for the sake of its errors */
    REPORT_QUIET,   /* the first selected line ends the search */
};

enum occurrence_mode {
    OCCURRENCES_COUNT,
    OCCURRENCES_OFFSETS,
    OCCURRENCES_FIRST,
    OCCURRENCES_LAST
};

/* Bytes [begin, end) of a text; `end` is UNLIMITED for all the rest. */
struct byte_range {
    uint64_t begin;
    uint64_t end;
};

static inline bool range_fits(struct byte_range range, uint64_t length)
{
    return (range.end == UNLIMITED ? range.begin : range.end) <= length;
}

enum binary_mode {
    BINARY_SUMMARISE,
    BINARY_AS_TEXT,
    BINARY_NO_MATCH, /* under ripgrep's rules, only for files that a walk found: its default */
};

/* Whether ripgrep would map a file into memory, which changes the NULs that it notices. */
enum mapping_mode {
    MAPPING_NEVER,
    MAPPING_ALWAYS, /* --mmap; or by default, if there are 1 to 10 operands and all are files */
};

/* Where ripgrep's way with a text differs from grep's. */
struct rg_rules {
    bool apply;    /* the rest is zero without this */
    bool passthru; /* with `before` 0 and `after` UNLIMITED */
    bool stops_on_nonmatch;
    bool spans_lines;  /* as pattern_spans_lines says */
    bool goes_by_line; /* because of the pattern, or of the first two options */
    enum mapping_mode mapping;
};

struct scan_options {
    struct decode_options decode;
    uint8_t line_end;
    bool invert;
    uint64_t max_count;
    enum binary_mode binary;
    unsigned threads;
    struct rg_rules rg;

    enum report_mode report;
    bool line_numbers;
    uint64_t before;
    uint64_t after;
    bool marks_gaps;        /* between groups of lines */
    unsigned noted_content; /* the content flags that the observer wants to hear of */
    bool counts_files;      /* the sink must hear of every file, even one that cannot match */

    /* For REPORT_OCCURRENCES, which takes binary files as text. */
    enum occurrence_mode occurrences;
    struct literal literal; /* the one pattern */
    struct byte_range within;
};

/* The most lines that a report wants from one file. */
static inline uint64_t lines_wanted(const struct scan_options *options)
{
    bool wants_all = options->report == REPORT_LINES || options->report == REPORT_COUNT ||
                     options->report == REPORT_OCCURRENCES;
    return wants_all ? options->max_count : MIN(options->max_count, 1);
}

/* Whether a NUL makes a file binary. */
static inline bool heeds_nuls(const struct scan_options *options)
{
    return options->binary != BINARY_AS_TEXT && options->line_end != '\0';
}

/* `is_unmapped`: the text is decoded, or comes from no regular file. */
static inline bool rg_holds_whole_text(const struct scan_options *options, bool is_unmapped)
{
    return options->rg.spans_lines || (options->rg.mapping == MAPPING_ALWAYS && !is_unmapped);
}

static inline bool lists_files(const struct scan_options *options)
{
    return options->report == REPORT_FILES_WITH || options->report == REPORT_FILES_WITHOUT;
}

/* Whether a file without a match leaves no trace in the output, so that it need not be listed. */
static inline bool shows_only_matches(const struct scan_options *options)
{
    return !options->invert && !options->counts_files && !options->rg.passthru &&
           !options->decode.by_extension && options->report != REPORT_FILES_WITHOUT &&
           options->report != REPORT_OCCURRENCES &&
           (options->report != REPORT_COUNT || options->rg.apply);
}

/* Whether a report needs to know only how many lines are selected, and not which. */
static inline bool wants_only_count(const struct scan_options *options)
{
    return options->report == REPORT_COUNT && options->max_count == UNLIMITED;
}

#endif
