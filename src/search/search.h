/* A whole search: from operands to grep's output on standard output. */
#ifndef IDXGREP_SEARCH_SEARCH_H
#define IDXGREP_SEARCH_SEARCH_H

#include "search/scan/occurrences.h"
#include "walk/globs.h"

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
    BINARY_NO_MATCH
};
enum folder_mode {
    FOLDERS_READ,
    FOLDERS_RECURSE,
    FOLDERS_SKIP
};
enum device_mode {
    DEVICES_IF_NAMED,
    DEVICES_READ,
    DEVICES_SKIP
};
enum name_mode {
    NAMES_NEVER,
    NAMES_IN_FOLDERS,
    NAMES_ALWAYS
};
enum index_mode {
    INDEX_AUTO,
    INDEX_ALWAYS,
    INDEX_NEVER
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

struct search_options {
    uint8_t line_end;
    bool invert;
    uint64_t max_count;
    enum binary_mode binary;

    enum report_mode report;
    enum name_mode names;
    const char *label; /* the name of standard input */
    bool line_numbers;
    bool byte_offsets;
    bool only_matching;
    bool initial_tab;
    bool null_after_name;
    bool line_buffered;
    uint64_t before;
    uint64_t after;
    const char *group_separator;   /* NULL if groups of lines are not set apart */
    const struct palette *palette; /* NULL for no colour */

    /* For REPORT_OCCURRENCES, which takes binary files as text. */
    enum occurrence_mode occurrences;
    struct literal literal; /* the one pattern */
    struct byte_range within;

    struct decode_options decode;
    unsigned noted_content; /* those that the observer wants to hear of */

    enum folder_mode folders;
    enum device_mode devices;
    bool follow_links;
    const struct globs *globs;

    enum index_mode index;
    const char *index_dir; /* or NULL */
    bool trust_index;
    unsigned threads;
    bool spares_descriptors; /* so few are left that none is held to save time */
};

enum search_event_kind {
    SEARCH_FAILED,       /* `path` could not be searched to its end, because of `status` */
    SEARCH_BINARY_MATCH, /* lines of `path` were selected, but not printed */
    SEARCH_FOLDER_LOOP,  /* `path` is one of its own ancestors */
    SEARCH_CONTENT_NOTE, /* `path` is the first to have these `facts`; the output is not flushed */
    SEARCH_INDEX_UNUSED, /* `path` was scanned, in whole or in part, because of `status` */
};

struct search_event {
    enum search_event_kind kind;
    const char *path;
    enum status status;
    const char *tree; /* the root of the tree whose index is at fault, or NULL */
    unsigned content;
};

/* Events come one at a time, in the order of the output, which is flushed before each. */
struct search_observer {
    void (*notify)(void *context, const struct search_event *event);
    void *context;
};

/* Why a file, or a segment's share of one, was read in full. */
enum scan_reason {
    SCAN_UNINDEXED,
    SCAN_INDEX_UNUSABLE,
    SCAN_INDEX_DECLINED, /* --index=never */
    SCAN_NO_LITERAL,
    SCAN_INVERTED,
    SCAN_CHEAPER,
    SCAN_REASON_COUNT,
};

enum {
    LITERALS_LISTED = 16
};

struct literal_stats {
    const struct needle *needle;
    uint64_t places; /* that the index found; a few may be near misses */
    bool located;
};

struct search_stats {
    uint64_t files;
    uint64_t text_bytes;
    uint64_t index_bytes;
    uint64_t segments_answered; /* by their index */
    uint64_t candidate_chunks;
    uint64_t scans[SCAN_REASON_COUNT];
    size_t literal_count;
    struct literal_stats literals[LITERALS_LISTED]; /* the first few */
};

struct search_result {
    bool selected;           /* some line was */
    enum status write_error; /* it ended the search */
    struct search_stats stats;
};

/* Lower the threads, and at last do without indexes, as far as the descriptors that the process has
 * left call for. Then a search opens every file that grep could. */
void search_fit_to_descriptors(struct search_options *options);

/* Search the operands, of which "-" is standard input. With none, search standard input, or the
 * working folder if recursing. Trouble with a file is an event; only lack of memory is a failure.
 */
enum status search(char *const *operands, size_t count, const struct pattern *pattern,
                   const struct search_options *options, const struct search_observer *observer,
                   struct search_result *result);

#endif
