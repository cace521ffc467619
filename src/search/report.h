/* What grep says about one file, given its blocks in order: counting, -m, context, and the rule
 * for binary files. Blocks may leave gaps between them, in which no line matches. */
#ifndef IDXGREP_SEARCH_REPORT_H
#define IDXGREP_SEARCH_REPORT_H

#include "search/neighbours.h"
#include "search/printer.h"

struct report {
    const struct search_options *options;
    const struct search_observer *observer;
    struct printer printer;
    struct neighbours near;
    bool printed_group; /* of any file so far */
    bool any_selected;  /* likewise */
    unsigned facts_told;

    struct file_report {
        uint64_t selected; /* lines; or occurrences, if those are reported */
        uint64_t last_occurrence;
        uint64_t lines;        /* up to the end of the last block */
        uint64_t binary_from;  /* lines that end past this are in the binary part; or NO_OFFSET */
        uint64_t selected_end; /* of the last selected line */
        uint64_t reported_before; /* selected lines that start before this are passed over */
        uint64_t printed_end;     /* of the last line that was printed, or NO_OFFSET */
        uint64_t printed_line;    /* its number */
        uint64_t context_owed;    /* lines after it */
        unsigned facts;
        bool is_indexed; /* so that binary_from is known in advance */
        bool withheld;   /* a line was not printed because it is binary */
        bool satisfied;  /* no more selected lines are wanted */
    } file;
};

/* `text` is NULL if the file cannot be read again; blocks then bring the history that -B needs.
 * `size` is as for printer_begin_file. */
void report_begin(struct report *report, const char *name, bool show_name, const struct text *text,
                  uint64_t size);

/* Say where the file's first NUL is, if that is known before the block that holds it. */
void report_nul(struct report *report, uint64_t offset);

/* Pass on those facts of the file that the observer wants, and has not heard. */
void report_facts(struct report *report, unsigned facts);

/* Both, for all that an index recorded of the file. */
void report_entry(struct report *report, const struct entry *entry);

/* The blocks are to come again, from the start. No line will be reported twice. */
void report_rewind(struct report *report);

/* STATUS_STOP if no further block can change the report. */
enum status report_block(struct report *report, const struct block *block, const struct runs *runs);

/* Say that the lines up to this number, which no block brought, do not match. */
void report_skip_to(struct report *report, uint64_t lines);

/* Likewise for all the lines that are left of an indexed file. */
void report_skip_rest(struct report *report, const struct entry *entry);

/* Print the last line's trailing context now, while the text can still be read. */
enum status report_owed_context(struct report *report);

/* `status` is how reading the file ended. Gives STATUS_STOP if the whole search is over. */
enum status report_end(struct report *report, enum status status);

/* Pass an event to the observer. */
void report_event(struct report *report, struct search_event event);

#endif
