/* The engines: the ways to match. Each compiles a pattern to a program, which threads share, and
 * runs that through a runner, which belongs to one thread. pattern.c chooses among them. */
#ifndef IDXGREP_PATTERN_ENGINE_H
#define IDXGREP_PATTERN_ENGINE_H

#include "os/string.h"
#include "pattern/parse/syntax.h"

#include <string.h>

/* An engine's own program begins with one of these. */
struct program {
    const struct engine *engine;
    unsigned cost; /* as for pattern_scan_cost */
};

/* And its own runner with one of these. */
struct runner {
    const struct program *program;
};

/* The functions are given the engine's own structs, which start zeroed. The two searches are as in
 * pattern.h. A `finish` frees what the fields hold, even after a failure. */
struct engine {
    size_t program_size;
    size_t runner_size;
    enum status (*find_line)(void *runner, struct span text, struct span *line);
    enum status (*find_match)(void *runner, struct span line, const uint8_t *from,
                              struct span *match);
    void (*program_finish)(void *program);
    enum status (*runner_init)(void *runner); /* or NULL */
    void (*runner_finish)(void *runner);      /* or NULL */
    /* Only in ripgrep's engines, whose find_match gives empty matches too. As matcher_groups. */
    enum status (*find_groups)(void *runner, struct span subject, struct span match,
                               struct span *groups);
};

/* These and the compilers below leave a result that must be freed even after a failure, if it is
 * not NULL. A tree must outlive its program, and a program its runners. */
enum status program_new(const struct engine *engine, struct program **program);
void program_free(struct program *program);
enum status runner_new(const struct program *program, struct runner **runner);
void runner_free(struct runner *runner);

/* strings/fixed_engine.c. *query lives as long as the program. */
enum status fixed_compile(const uint8_t *list, size_t length, const struct pattern_options *options,
                          struct program **program, const struct query **query);

/* fuzzy/fuzzy_engine.c: likewise, for a list that is not empty. It complains of a string that is
 * too short. */
enum status fuzzy_compile(const uint8_t *list, size_t length, const struct pattern_options *options,
                          struct program **program, const struct query **query);

/* combination_engine.c: as pattern_combine, but the parts stay the caller's. */
enum status combination_compile(struct pattern *const *parts, size_t count, size_t required,
                                struct program **program, const struct query **query);

/* dfa/dfa_engine.c. A back-reference or NODE_UNKNOWN is taken to match any string, so that such a
 * tree gives a prefilter for another engine. */
enum status automaton_compile(const struct syntax *syntax, struct program **program);

/* As dfa_find_stretch, with a runner of such a program. */
enum status automaton_find_stretch(struct runner *runner, struct span text, struct span *stretch);

/* For tests: change the memory that each DFA may fill before it is flushed. Any size works. */
void automaton_set_budget(struct program *program, size_t bytes);

/* For tests: how often each of a runner's DFAs has given way to its bit_nfa. */
struct bit_turns {
    uint64_t lines;
    uint64_t starts;
    uint64_t ends;
};
struct bit_turns automaton_bit_turns(const struct runner *runner);

/* dfa/empty_word.c: whether grep's rule for empty matches under -w can reject a line that the tree
 * accepts; and an engine that applies it to single lines which the tree's DFA, `words`, accepts. */
bool empty_word_matters(const struct syntax *syntax);
enum status empty_word_compile(const struct syntax *syntax, const struct program *words,
                               struct program **program);

/* pcre/: one -P pattern, with its tree from parse_perl; and a BRE or ERE with back-references.
 * Both complain before STATUS_BAD_PATTERN. A search that reaches a limit of PCRE2's is
 * STATUS_MATCH_LIMIT. */
enum status perl_compile(struct span pattern, const struct syntax *syntax,
                         struct program **program);
enum status backref_compile(const struct syntax *syntax, struct program **program);

/* multibyte/multibyte_engine.c. *recoded, the pattern for UTF-8, lives as long as the program. */
enum status multibyte_compile(const uint8_t *list, size_t length,
                              const struct pattern_options *options, struct program **program,
                              const struct pattern **recoded);

/* The one of two matches that -o prints first. A match whose `begin` is NULL is none. */
static inline struct span leftmost_longest(struct span left, struct span right)
{
    if (!left.begin || !right.begin)
        return left.begin ? left : right;
    return left.begin < right.begin || (left.begin == right.begin && left.end > right.end) ? left
                                                                                           : right;
}

/* The line of `text` that holds `place`, with its line end. */
static inline struct span line_around(struct span text, const uint8_t *place, uint8_t line_end)
{
    const uint8_t *before = os_memrchr(text.begin, line_end, (size_t)(place - text.begin));
    const uint8_t *after = memchr(place, line_end, (size_t)(text.end - place));
    return (struct span){before ? before + 1 : text.begin, after ? after + 1 : text.end};
}

#endif
