/* One open file, and the ways to scan it that need no index. */
#ifndef IDXGREP_SEARCH_SEARCH_UNINDEXED_H
#define IDXGREP_SEARCH_SEARCH_UNINDEXED_H

#include "search/search_file.h"

struct input {
    const char *path;
    int fd;
    struct stat info;
    struct text text; /* if it is a regular file */
    bool is_decoded;  /* offsets in the text are not offsets in the file */
};

/* Pass on why an index was not used, unless there simply is none and none was demanded. */
void tell_index_unused(struct searcher *searcher, const char *path, enum status why,
                       const char *tree);

/* Account for a file that is read without the help of an index, and tell why if it is one that
 * could have had one. */
void note_scan(struct searcher *searcher, const char *path, bool needs_index, enum status why,
               const char *tree);

/* Scan ranges of the text, as far as --within lets an occurrence lie in them. */
enum status scan_within(struct searcher *searcher, const struct input *input,
                        const struct range *ranges, size_t count);

/* Scan from the start of a line to the end of the text. */
enum status scan_from(struct searcher *searcher, const struct input *input, uint64_t offset,
                      uint64_t lines_before);

/* Scan any kind of file from where its descriptor stands, decoding it as the options say. */
enum status scan_input(struct searcher *searcher, struct input *input);

#endif
