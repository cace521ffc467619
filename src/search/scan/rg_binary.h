/* When ripgrep notices that a file is binary. It has two ways.
 *
 * With the whole text in memory, it looks for a NUL in the first RG_READ_SIZE bytes, and after that
 * only in the lines that it is about to print. NULs do not end lines.
 *
 * Otherwise it fills a buffer of that size again and again, keeping the line that is not yet whole,
 * and looks at all of each buffer before it searches any. NULs end lines. */
#ifndef IDXGREP_SEARCH_SCAN_RG_BINARY_H
#define IDXGREP_SEARCH_SCAN_RG_BINARY_H

#include "search/scan/context_lines.h"

#define RG_READ_SIZE (64 * KIB)

/* For one file. A zeroed one is off. */
struct nul_watch {
    bool is_on;
    bool quits; /* the search of the file ends when a NUL is noticed */
    bool holds_whole_text;
    bool has_mark;
    bool is_noticed;
    size_t read_size;
    uint64_t noticed;      /* the offset of that NUL */
    uint64_t first;        /* the first that is known of, or NO_OFFSET */
    uint64_t buffer_begin; /* of the new lines in the buffer that has it; NO_OFFSET until needed */
    const struct text *text; /* NULL unless the file's own bytes can be read again */
};

struct nul_watch nul_watch_of(const struct scan_options *options, struct searched_file file,
                              const struct text *text);

/* The text is what came of decoding a file, as `content` says. */
void nul_watch_decoded(struct nul_watch *watch, const struct scan_options *options,
                       unsigned content);

/* A NUL is to be added before any line that ends less than RG_READ_SIZE bytes before it is met. */
void nul_watch_add(struct nul_watch *watch, uint64_t offset);

/* The search has read as far as `end`, which is the end of a line, or UNLIMITED. */
enum status nul_watch_reach(struct nul_watch *watch, const struct scan_options *options,
                            uint64_t end);

/* The line is about to go to a sink. */
void nul_watch_inspect(struct nul_watch *watch, const struct line *line);

static inline bool nuls_end_lines(const struct nul_watch *watch)
{
    return watch->is_on && !watch->holds_whole_text;
}

static inline bool nul_ends_search(const struct nul_watch *watch)
{
    return watch->is_noticed && watch->quits;
}

#endif
