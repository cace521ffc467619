/* A whole search: operands and a pattern go in, and events come out. */
#ifndef IDXGREP_SEARCH_SEARCH_H
#define IDXGREP_SEARCH_SEARCH_H

#include "search/scan/scan_options.h"
#include "search/sink.h"
#include "search/stats.h"
#include "walk/filter/filter.h"
#include "walk/globs.h"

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

enum sort_key {
    SORT_NONE, /* operands as given, and each folder in byte order of name */
    SORT_PATH, /* the same, unless reversed */
    SORT_MODIFIED,
    SORT_ACCESSED,
    SORT_CREATED
};

/* Which files are searched. */
struct file_options {
    char *const *operands; /* "-" is standard input; so is none at all, unless recursing */
    size_t operand_count;
    const char *label; /* the name of standard input */
    enum folder_mode folders;
    enum device_mode devices;
    bool follow_links;
    const struct globs *globs; /* never NULL */
    struct filter *filter;     /* or NULL */
    enum sort_key sort;
    bool sorts_in_reverse;
    bool spares_descriptors; /* so few are left that none is held to save time */
};

enum index_mode {
    INDEX_AUTO,
    INDEX_ALWAYS,
    INDEX_NEVER
};

struct index_options {
    enum index_mode mode;
    const char *dir; /* or NULL */
    bool trust;
};

/* A front end fills this in. Each stage of the search gets only its part. */
struct search_request {
    const struct pattern *pattern;
    struct file_options files;
    struct index_options index;
    struct scan_options scan;
    const struct sink_type *sink_type;
    const void *format; /* for the sink */
    struct search_observer observer;
};

struct search_result {
    bool selected;           /* some line was */
    enum status write_error; /* it ended the search */
    struct search_stats stats;
};

/* Lower the threads, and at last do without indexes, as far as the descriptors that the process has
 * left call for. Then a search opens every file that grep could. */
void search_fit_to_descriptors(struct search_request *request);

/* Trouble with a file is an event; only lack of memory is a failure. */
enum status search(const struct search_request *request, struct search_result *result);

/* Open no file, and give each that would be searched to the sink as one that has a selected line:
 * begin_file, then end_file. The request needs no pattern, and the sink is given no matcher. With
 * REPORT_QUIET the first file ends the walk. `selected` says whether there was any. */
enum status search_names(const struct search_request *request, struct search_result *result);

#endif
