/* The sink that prints what grep prints: prefixes, separators, colours and -o. */
#ifndef IDXGREP_OUTPUT_GREP_PRINTER_H
#define IDXGREP_OUTPUT_GREP_PRINTER_H

#include "search/scan/scan_options.h"
#include "search/sink.h"

enum name_mode {
    NAMES_NEVER,
    NAMES_IN_FOLDERS,
    NAMES_ALWAYS
};

enum color {
    COLOR_SELECTED_MATCH,
    COLOR_CONTEXT_MATCH,
    COLOR_SELECTED_LINE,
    COLOR_CONTEXT_LINE,
    COLOR_FILE_NAME,
    COLOR_LINE_NUMBER,
    COLOR_BYTE_OFFSET,
    COLOR_SEPARATOR,
    COLOR_COUNT,
};

struct palette {
    const char *codes[COLOR_COUNT]; /* SGR parameters; "" for none */
    bool swap_if_inverted;          /* the two line colours change places under -v */
    bool no_erase;
};

struct grep_format {
    const struct scan_options *scan;
    enum name_mode names;
    bool columns; /* of the first match in a line, or of each under -o; in bytes, from 1 */
    bool byte_offsets;
    bool only_matching;
    bool initial_tab;
    bool null_after_name;
    bool line_buffered;
    const char *group_separator;
    const struct palette *palette; /* NULL for no colour */
};

/* Its `format` is a struct grep_format. */
extern const struct sink_type grep_printer;

#endif
