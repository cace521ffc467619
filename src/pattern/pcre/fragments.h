/* Running a Perl pattern over a line of invalid UTF-8, one well-formed fragment at a time.
 * No match holds a stray byte, so this finds what PCRE2_MATCH_INVALID_UTF is meant to. */
#ifndef IDXGREP_PATTERN_PCRE_FRAGMENTS_H
#define IDXGREP_PATTERN_PCRE_FRAGMENTS_H

#include "pattern/pcre/library.h"

/* One thread's place in a line. */
struct fragments {
    struct span current; /* the caller clears this before each new line */
    struct span line;
};

/* As pcre_code_compile, for code in which \A, \z and \Z tell a fragment's ends from the line's. */
enum status fragments_compile(const struct pcre_source *source, struct pcre_code *code);

/* As pcre_run, with such code and any text. In one line, `from` must not go back. */
enum status fragments_search(struct fragments *fragments, struct pcre_runner *runner,
                             const struct pcre_code *code, struct span line, const uint8_t *from,
                             uint32_t flags, struct span *match);

#endif
