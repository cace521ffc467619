/* From one file's blocks, in order, to the events of a sink, by grep's rules for counting, -m,
 * context and binary files, or by those of rg_report.h. Blocks may leave gaps between them, in
 * which no line matches. */
#ifndef IDXGREP_SEARCH_SCAN_REPORT_H
#define IDXGREP_SEARCH_SCAN_REPORT_H

#include "search/scan/context_lines.h"
#include "search/scan/rg_binary.h"

#define EMIT(report, event, ...) (report)->sink->type->event((report)->sink, __VA_ARGS__)

struct report {
    const struct scan_options *options;
    const struct search_observer *observer; /* NULL for a report that is made ahead of its turn */
    struct sink *sink;
    struct matcher *matcher; /* of the thread that reports */
    const char *path;
    struct neighbours near;
    bool printed_group; /* of any file so far */
    bool any_selected;  /* likewise */
    unsigned content_noted;
    struct hidden_state *hidden;
    char *coloured[4]; /* the first indexed files that have colour codes, or NULL */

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
        uint64_t length;          /* of the text, as far as it is known */
        struct nul_watch nuls;    /* under ripgrep's rules, in place of binary_from */
        unsigned content;
        bool is_indexed; /* so that binary_from is known in advance */
        bool has_grown;  /* past what its index knows */
        bool has_group;  /* of lines that a separator could precede */
        bool withheld;   /* a line was not printed because it is binary */
        bool satisfied;  /* no more selected lines are wanted */
    } file;
};

/* `text` is NULL if the file cannot be read again; blocks then bring the history that -B needs. */
void report_begin(struct report *report, struct searched_file file, const struct text *text);

/* Say, before anything else, that the text is not the file's own bytes. */
void report_decoded(struct report *report, unsigned content);

/* Say where the file's first NUL is, if that is known before the block that holds it. */
void report_nul(struct report *report, uint64_t offset);

/* Pass on those content flags of the file that the observer wants, and has not heard. */
void note_content(struct report *report, unsigned content);

/* Likewise for any file. */
void note_file_content(struct report *report, const char *path, unsigned content);

/* report_nul and note_content, for all that an index recorded of the file. */
void report_entry(struct report *report, const struct entry *entry);

/* Take over, just after report_begin, a report on the same file that was made ahead of its turn,
 * and print what that one held back. */
void report_adopt(struct report *report, const struct report *ahead, const struct byte_array *held,
                  struct match_counts counts);

/* The blocks are to come again, from the start. No line will be reported twice. */
void report_rewind(struct report *report);

/* STATUS_ENOUGH if no further block can change the report. */
enum status report_block(struct report *report, const struct block *block, const struct runs *runs);

/* Say that the lines up to this number, which no block brought, do not match. */
void report_skip_to(struct report *report, uint64_t lines);

/* Account for empty lines that follow the last block. They can be `selected` only for a count. */
void report_empty_lines(struct report *report, uint64_t count, bool selected);

/* Like report_skip_to, for all the lines that are left of an indexed file. */
void report_skip_rest(struct report *report, const struct entry *entry);

/* Print the last line's trailing context now, while the text can still be read. */
enum status report_owed_context(struct report *report);

/* `status` is how reading the file ended. Gives STATUS_ENOUGH if the whole search is over. */
enum status report_end(struct report *report, enum status status);

/* After the last file: free all but the sink and the matcher. An index passes over lines whose
 * colour codes break up the pattern, so the start of some files that have those is tried here. */
void report_finish(struct report *report);

static inline enum status report_flush(struct report *report)
{
    return report->sink->type->flush(report->sink, true);
}

/* For the two sets of rules: `count` more lines are selected, of which the last ends at `end`. */
static inline void count_selected(struct report *report, uint64_t count, uint64_t end)
{
    report->file.selected += count;
    report->file.selected_end = end;
    report->file.satisfied = report->file.selected >= lines_wanted(report->options);
}

/* Pass an event to the observer. */
void report_event(struct report *report, struct search_event event);

#endif
