/* What comes out of a search. Lines and counts go to a sink, which gives them their form; see
 * src/output. All else goes to an observer. */
#ifndef IDXGREP_SEARCH_SINK_H
#define IDXGREP_SEARCH_SINK_H

#include "pattern/pattern.h"

struct line {
    struct span text; /* with its line end, and with MATCH_SLACK around it */
    uint64_t number;  /* from 1, if scan_options asks for numbers */
    uint64_t offset;
    bool lacks_end;   /* it is the last, and its line end is not the text's own */
    bool follows_nul; /* ripgrep would know by now that the file is binary */
    /* If matches span lines, a selected `text` is all the lines in a row that they touch, and this
     * is the whole of the file's text. Otherwise it is NULL. */
    struct span whole;
};

static inline uint64_t end_of_line(const struct line *line)
{
    return line->offset + (uint64_t)(line->text.end - line->text.begin);
}

struct searched_file {
    const char *path; /* valid until the file ends */
    uint64_t size;    /* UINT64_MAX if it has none */
    bool in_folder;   /* it was found by a walk, and is no operand */
};

struct file_outcome {
    uint64_t selected; /* lines */
    uint64_t length;   /* of the text, as far as it was searched */
    bool failed;
    bool is_binary;    /* by ripgrep's rules, because of the NUL at `nul_offset` */
    bool ended_at_nul; /* likewise */
    uint64_t nul_offset;
};

struct match_counts {
    uint64_t matches;
    uint64_t lines;
};

/* The start of every sink's state. One thread at a time uses it. */
struct sink {
    const struct sink_type *type;
    enum status match_failure;  /* in finding the matches within the lines of the file in hand */
    struct match_counts counts; /* of that file, if the sink keeps any */
};

struct sink_type {
    /* NULL without memory. A sink with `held` adds its output to that, for another to replay. */
    struct sink *(*open)(const void *format, struct matcher *matcher, struct byte_array *held);
    void (*close)(struct sink *sink);

    void (*begin_file)(struct sink *sink, struct searched_file file);
    /* Both give false if the line is withheld, as not being text. */
    bool (*selected_line)(struct sink *sink, const struct line *line);
    bool (*context_line)(struct sink *sink, const struct line *line);
    /* Many selected lines at once. False, with nothing done, if they must come one by one. */
    bool (*selected_lines)(struct sink *sink, struct span lines);
    /* The next line does not follow on from the last. Only if the options mark gaps. */
    void (*gap)(struct sink *sink);
    /* An offset or a count, only for --occurrences. */
    void (*number)(struct sink *sink, uint64_t number);
    /* Gives whether the file makes the search a success. */
    bool (*end_file)(struct sink *sink, struct file_outcome outcome);
    /* After the last file. May be NULL. */
    void (*end_search)(struct sink *sink);

    void (*replay)(struct sink *sink, const struct byte_array *held);
    /* Write what is waiting: `now`, or only if it is worth it. Gives the first failure so far. */
    enum status (*flush)(struct sink *sink, bool now);
};

enum search_event_kind {
    SEARCH_FAILED,       /* `path` could not be searched to its end, because of `status` */
    SEARCH_BINARY_MATCH, /* lines of `path` were selected, but not printed */
    SEARCH_FOLDER_LOOP,  /* `path` is one of its own ancestors */
    SEARCH_CONTENT_NOTE, /* `path` is the first to have this `content`; the output is not flushed */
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

#endif
