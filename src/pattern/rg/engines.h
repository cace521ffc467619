/* The engines that find ripgrep's matches: leftmost, and then the first in the pattern's order of
 * preference. Their find_match takes any subject, and gives empty matches too. */
#ifndef IDXGREP_PATTERN_RG_ENGINES_H
#define IDXGREP_PATTERN_RG_ENGINES_H

#include "pattern/engine.h"
#include "pattern/literals/literals.h"
#include "pattern/rg/survey.h"
#include "pattern/strings/finder.h"

/* strings_engine.c, for a tree that is a list of strings between assertions; STATUS_DECLINED, with
 * no program made, for any other. It finds no groups. */
enum status rg_strings_compile(const struct syntax *syntax, const struct survey *survey,
                               const struct literals *literals, struct program **program);

/* The literals' `starts`, ready to be looked for. A zeroed one may be freed. */
struct start_finder {
    struct needle *needles;
    struct finder *finder;
};

/* The length of the shortest of them, in units; 0 if there are none. */
size_t shortest_start(const struct literals *literals);

/* That length must not be 0. Free *starts even on failure. */
enum status start_finder_init(struct start_finder *starts, const struct literals *literals);
void start_finder_free(struct start_finder *starts);

/* What takes the Pike machine quickly to where a match may start in a whole file. */
struct pike_guide {
    const struct literals *literals; /* or NULL; none of their `starts` is empty */
    const struct program *automaton; /* or NULL */
};

/* pike_engine.c, for any tree from parse_rg. */
enum status rg_pike_compile(const struct syntax *syntax, const struct survey *survey,
                            struct pike_guide guide, struct program **program);

/* pcre_engine.c, for -P. It adds the groups to the tree, which is parse_perl's. For
 * STATUS_BAD_PATTERN it sets error->what, and error->offset as counted in `text`. */
enum status rg_pcre_compile(struct span text, struct syntax *syntax, bool dot_all,
                            struct program **program, struct rg_pattern_error *error);

/* What ripgrep matches when it takes a line by itself: the line without its line end.
 * Under --crlf only a CR and a newline together are one, so that a bare newline stays. */
static inline struct span lone_line(struct span line, const struct pattern_options *options)
{
    if (!options->crlf)
        line.end--;
    else if (line.end - line.begin >= 2 && line.end[-2] == '\r')
        line.end -= 2;
    return line;
}

#endif
