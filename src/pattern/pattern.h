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

/* ripgrep's patterns. They mean the same in every locale. All the functions above take them, but
 * for matcher_find_match, whose place matcher_next_match takes. */

enum rg_engine {
    RG_ENGINE_DEFAULT,
    RG_ENGINE_PCRE2,
    RG_ENGINE_AUTO, /* PCRE2 if the default engine rejects the patterns */
};

enum rg_case {
    RG_CASE_SENSITIVE,
    RG_CASE_IGNORED,
    RG_CASE_SMART,
};

/* A zeroed one is ripgrep without flags. */
struct rg_pattern_options {
    enum rg_engine engine;
    enum rg_case letter_case;
    bool fixed_strings;
    bool whole_words;
    bool whole_lines; /* overrides whole_words */
    bool no_unicode;
    bool crlf;
    bool null_data; /* lines end in NUL */
    bool multiline;
    bool multiline_dotall;
    bool text; /* -a: unless this or null_data is set, a pattern must not ask for a NUL */
};

/* The flag that would make a rejected pattern acceptable. */
enum rg_remedy {
    RG_REMEDY_NONE,
    RG_REMEDY_PCRE2,
    RG_REMEDY_MULTILINE,
    RG_REMEDY_TEXT,
};

struct rg_pattern_error {
    char what[256]; /* a phrase in lower case, such as "unclosed group" */
    size_t pattern; /* its index in the list, or SIZE_MAX if no single one is to blame */
    size_t offset;  /* in that pattern, in bytes; at most its length */
    enum rg_remedy remedy;
};

/* Compile `count` patterns, which may hold any bytes and need not outlive the call. With none,
 * nothing matches. *error is set for STATUS_BAD_PATTERN, which ripgrep would reject too, and for
 * STATUS_DECLINED: ripgrep may accept the pattern, but it cannot be matched exactly here. */
enum status pattern_compile_rg(const struct span *patterns, size_t count,
                               const struct rg_pattern_options *options, struct pattern **pattern,
                               struct rg_pattern_error *error);

/* Whether ripgrep would search whole files, and not line by line. Only ever under `multiline`.
 * If so, matcher_find_line must not be called: give matcher_next_match the whole text. And
 * pattern_query then says what a file with a match holds, perhaps on different lines. */
bool pattern_spans_lines(const struct pattern *pattern);

/* Whether ripgrep would try each line on its own, and not look through many at once. */
bool pattern_is_tried_by_line(const struct pattern *pattern);

/* A walk through the matches in a subject: one line without its line end (under `crlf`, without
 * the CR too), or a whole text if pattern_spans_lines. It needs MATCH_SLACK, and is never NULL. */
struct match_walk {
    struct span subject;
    const uint8_t *from;     /* no match starts before this, but assertions see what does */
    const uint8_t *last_end; /* of the last match, or NULL */
};

static inline struct match_walk match_walk_of(struct span subject)
{
    return (struct match_walk){.subject = subject, .from = subject.begin};
}

/* The next match, as ripgrep counts them: the leftmost, and there the one that the pattern prefers.
 * It may be empty, even at subject.end, unless the last match ended in the same place.
 * match->begin is NULL if there is none. To search afresh from some place, set walk->from to it
 * and walk->last_end to NULL. This takes grep's patterns too, and gives what -o would print. */
enum status matcher_next_match(struct matcher *matcher, struct match_walk *walk,
                               struct span *match);

/* How many groups there are, counting the whole match as group 0. */
size_t pattern_group_count(const struct pattern *pattern);

/* The number of the group with a name, or SIZE_MAX. */
size_t pattern_group_named(const struct pattern *pattern, struct span name);

/* What each group captured in `match`, which the last call of matcher_next_match gave for `walk`.
 * (*groups)[n].begin is NULL if group n took no part. Valid until the matcher's next use. */
enum status matcher_groups(struct matcher *matcher, const struct match_walk *walk,
                           struct span match, const struct span **groups);

#endif
