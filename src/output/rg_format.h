/* What a front end says of ripgrep's forms of output. A zeroed struct is a command without flags
 * that writes to a pipe, but for what rg_format_init sets. */
#ifndef IDXGREP_OUTPUT_RG_FORMAT_H
#define IDXGREP_OUTPUT_RG_FORMAT_H

#include "output/grep_printer.h"
#include "output/rg_styles.h"

enum rg_mode {
    RG_LINES,
    RG_JSON,
    RG_COUNT,
    RG_COUNT_MATCHES,
    RG_FILES_WITH,
    RG_FILES_WITHOUT,
    RG_PATHS, /* --files, for search_names */
};

/* Bytes that may hold NULs. */
struct rg_string {
    const char *bytes; /* NULL if there is no string at all */
    size_t length;
};

struct rg_format {
    const struct scan_options *scan;
    const struct pattern *pattern;
    enum rg_mode mode;
    bool quiet;
    bool stats;
    bool one_thread;   /* ripgrep would use one, and then sets files apart a little differently */
    double start_time; /* by clock_seconds, for the totals */

    enum name_mode names;
    bool heading;
    bool null_after_name;
    char path_separator; /* printed for each slash of a path; 0 to leave them */
    bool columns;
    bool byte_offsets;
    bool per_match; /* --vimgrep: a line is printed once for each match; implies nothing else */
    bool only_matching;
    bool include_zero;
    bool trim;
    bool crlf;
    bool line_buffered;
    uint64_t max_columns; /* 0 for no limit */
    bool max_columns_preview;
    struct rg_string replacement;
    struct rg_string context_separator;
    struct rg_string match_field_separator;
    struct rg_string context_field_separator;
    const struct rg_styles *styles; /* NULL for no colour */
};

/* Zero it, and set the separators and the start time. */
void rg_format_init(struct rg_format *format);

/* Call this last, when both structs say what the flags said. It lets one flag act on another, as in
 * -c -o, sets format->scan, format->pattern, scan->report and whatever else the printer needs of
 * the scan, and gives the type of sink that takes this format. `pattern` is NULL for RG_PATHS. */
const struct sink_type *rg_format_settle(struct rg_format *format, struct scan_options *scan,
                                         const struct pattern *pattern);

#endif
