/* How grep's output looks: prefixes, separators, colours and -o. */
#ifndef IDXGREP_OUTPUT_GREP_PRINTER_H
#define IDXGREP_OUTPUT_GREP_PRINTER_H

#include "output/buffer.h"
#include "search/search.h"

struct printer {
    const struct search_options *options;
    struct output *out;
    struct matcher *matcher; /* finds the spans for -o and colour */
    enum status match_failure;

    /* Of the file in hand. */
    const char *name;
    size_t name_length;
    bool show_name;
    unsigned number_width;
};

struct line {
    struct span text; /* with its line end, and with MATCH_SLACK around it */
    uint64_t number;  /* from 1 */
    uint64_t offset;
};

/* `size` is the file's, or UNLIMITED if it has none. */
void printer_begin_file(struct printer *printer, const char *name, bool show_name, uint64_t size);

/* Print a selected line or a line of context. False if it is withheld as invalid UTF-8. */
bool print_line(struct printer *printer, const struct line *line, bool selected);

/* Print selected lines in one go, if they need no prefix or other care. False if they do. */
bool print_verbatim(struct printer *printer, struct span lines);

void print_group_separator(struct printer *printer);
/* A number on a line of its own, after the file's name if that is shown. */
void print_count(struct printer *printer, uint64_t count);
void print_file_name(struct printer *printer);

#endif
