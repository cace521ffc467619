/* From the lines of an ignore file to rules. */
#ifndef IDXGREP_WALK_FILTER_IGNORE_FILE_H
#define IDXGREP_WALK_FILTER_IGNORE_FILE_H

#include "walk/filter/rule_set.h"

/* Where lines come from, and how they are to be read. */
struct rule_source {
    const struct filter_options *options; /* for the dialect, and to hear of faults */
    struct filter_fault place;            /* `path`, `line` and `is_above` of any fault */
    bool any_case;
    bool is_quiet;      /* about faults */
    bool excuses_bytes; /* as ripgrep does: a line that is not UTF-8, if no fault came before it */
};

/* Add the rule of one line, if it has one. Without a path, the line is the argument of -g, whose
 * verdicts are the other way round. STATUS_BAD_PATTERN, after on_fault, if it is broken. */
enum status ignore_line_add(struct rule_set *set, const struct rule_source *source,
                            const char *line, size_t length, enum verdict *verdict);

/* Add the rules of the file at place.path, opened with `flags`, but for those that are broken.
 * Gives what kept the file from being read. */
enum status ignore_file_add(struct rule_set *set, struct rule_source source, int flags);

/* Replace *text with all of a file, and a NUL beyond `count`. With O_NONBLOCK, anything but a
 * regular file counts as absent: a tree may hold a FIFO, or a link to a device that never ends. */
enum status read_whole_file(const char *path, int flags, struct byte_array *text);

#endif
