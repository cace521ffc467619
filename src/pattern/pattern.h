/* Compiled patterns, and the matchers that run them. */
#ifndef IDXGREP_PATTERN_PATTERN_H
#define IDXGREP_PATTERN_PATTERN_H

#include "base/status.h"
#include "pattern/query.h"

#include <stdbool.h>

/* Text given to a matcher has this many readable bytes before and after it, of any value. */
enum {
    MATCH_SLACK = 64
};

enum pattern_syntax {
    SYNTAX_BASIC,
    SYNTAX_EXTENDED,
    SYNTAX_FIXED,
    SYNTAX_PERL,
};

enum pattern_fault {
    FAULT_INVALID,
    FAULT_TRAILING_BACKSLASH,
    FAULT_BACKREF,
    FAULT_OPEN_GROUP,
    FAULT_CLOSE_GROUP,
    FAULT_OPEN_BRACE,
    FAULT_INTERVAL,
    FAULT_OPEN_BRACKET,
    FAULT_RANGE,
    FAULT_COLLATION,
    FAULT_CLASS_NAME,
    FAULT_TOO_BIG,
    FAULT_TOO_DEEP,
    FAULT_CLASS_SYNTAX, /* from here on, grep does not say where the pattern came from */
    FAULT_SEVERAL_PERL,
    FAULT_PERL_LOCALE,
    FAULT_PCRE,

    WARNING_LEADING_STAR,
    WARNING_LEADING_PLUS,
    WARNING_LEADING_QUESTION_MARK,
    WARNING_LEADING_INTERVAL,
};

struct pattern_complaint {
    enum pattern_fault fault;
    size_t offset;      /* of the pattern in the list */
    const char *detail; /* for FAULT_PCRE: the library's own words */
};

struct pattern_options {
    enum pattern_syntax syntax;
    uint8_t line_end; /* '\n', or NUL for -z */
    bool utf8;        /* characters are UTF-8, and LC_CTYPE says so; otherwise they are bytes */
    bool multibyte;   /* or else they are those of LC_CTYPE, another multibyte encoding */
    bool recoded;     /* only for multibyte.c: the UTF-8 is as recoding.h describes */
    bool collates;    /* ranges follow locale_load_collation, if that has an order */
    bool lines_only;  /* matcher_find_match will not be called */
    bool crlf;        /* a CR before a newline is part of the line's end */
    bool ignore_case;
    bool whole_words;
    bool whole_lines; /* overrides whole_words */
    void (*complain)(void *context, const struct pattern_complaint *complaint); /* or NULL */
    void *context;
};

static inline void pattern_complain(const struct pattern_options *options,
                                    struct pattern_complaint complaint)
{
    if (options->complain)
        options->complain(options->context, &complaint);
}

/* Bytes [begin, end). */
struct span {
    const uint8_t *begin;
    const uint8_t *end;
};

/* Compile a list of patterns, each followed by '\n'. With none, nothing matches.
 * Threads may share the result. STATUS_BAD_PATTERN comes after one complaint or more. */
struct pattern;
enum status pattern_compile(const uint8_t *list, size_t length,
                            const struct pattern_options *options, struct pattern **pattern);
void pattern_free(struct pattern *pattern);

/* Whether no pattern of a list has a character that is special in the syntax. */
bool is_plain(const uint8_t *list, size_t length, enum pattern_syntax syntax);

/* Whether a match may have to touch the start, or the end, of its line. */
bool pattern_is_anchored(const struct pattern *pattern, bool at_end);

/* What every matching line holds. Lives as long as the pattern. */
const struct query *pattern_query(const struct pattern *pattern);

/* Roughly what matcher_find_line takes for a KiB of text, in nanoseconds. */
unsigned pattern_scan_cost(const struct pattern *pattern);

/* The working state of one thread. Cheap to make. */
struct matcher;
enum status matcher_new(const struct pattern *pattern, struct matcher **matcher);
/* Takes NULL too. */
void matcher_free(struct matcher *matcher);

/* Find the first matching line of `text`: zero or more lines, each with its line end.
 * *line includes the line end; line->begin is NULL if no line matches. */
enum status matcher_find_line(struct matcher *matcher, struct span text, struct span *line);

/* Find the next match that -o would print in `line`, which stops short of its line end: the
 * leftmost non-empty one that starts at or after `from`. match->begin is NULL if there is none.
 * The calls for one line come in order, and the first has from == line.begin. */
enum status matcher_find_match(struct matcher *matcher, struct span line, const uint8_t *from,
                               struct span *match);

#endif
