/* PCRE2, loaded on first use, with its failures turned into statuses. */
#ifndef IDXGREP_PATTERN_PCRE_LIBRARY_H
#define IDXGREP_PATTERN_PCRE_LIBRARY_H

#include "pattern/parse/syntax.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

struct pcre_source {
    struct span pattern;
    uint32_t flags;
    uint32_t extra_flags;
    uint32_t max_nesting; /* or 0 for the library's own limit */
    bool ignores_locale;
    bool breaks_at_cr;  /* a CR ends a line too, alone or before a newline */
    bool is_run_seldom; /* too seldom to pay for machine code */
};

/* A compiled pattern, which threads share. A zeroed one may be freed. */
struct pcre_code {
    pcre2_code *code;
    const uint8_t *tables; /* the locale's, unless the flags say UTF */
    bool is_utf;           /* by the flags, or because the pattern says (*UTF) */
    bool is_direct;        /* the machine code can be called without pcre2_match's preparations */
    char error[256];       /* the library's words, after STATUS_BAD_PATTERN */
    size_t error_offset;
};

/*  Free *code even on failure. */
enum status pcre_code_compile(const struct pcre_source *source, struct pcre_code *code);
void pcre_code_free(struct pcre_code *code);

/* Give the tree the code's count of groups, and their names. */
enum status pcre_code_list_groups(const struct pcre_code *code, struct syntax *syntax);

/* What one thread needs to run any code. A zeroed one may be freed. */
struct pcre_runner {
    pcre2_match_data *data;
    pcre2_match_context *context;
    const size_t *offsets;
    pcre2_jit_stack *stack; /* or NULL, while the library's small default is enough */
    size_t stack_size;
};

/* Only after a compilation has succeeded. Free *runner even on failure.
 * A `match_limit` of 0 leaves the library's own. `offsets` gets a pair for so many `groups`. */
enum status pcre_runner_init(struct pcre_runner *runner, uint32_t match_limit, uint32_t groups);
void pcre_runner_free(struct pcre_runner *runner);

void pcre_runner_set_callout(struct pcre_runner *runner,
                             int (*callout)(pcre2_callout_block *block, void *context),
                             void *context);

/* Find the first match in `subject` from `from` on; match->begin is NULL if there is none.
 * Nothing is checked: UTF code without PCRE2_MATCH_INVALID_UTF needs well-formed text. */
enum status pcre_run(struct pcre_runner *runner, const struct pcre_code *code, struct span subject,
                     const uint8_t *from, uint32_t flags, struct span *match);

/* Where the text stops being what PCRE2 takes for UTF-8, which ends at U+10FFFF. */
const uint8_t *pcre_well_formed_end(struct span text);

static inline bool pcre_is_well_formed(struct span text)
{
    return pcre_well_formed_end(text) == text.end;
}

#endif
