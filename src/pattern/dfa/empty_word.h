/* grep's rule for an empty match under -w, for a regular expression in a UTF-8 locale.
 *
 * There grep takes the longest match at each place and retries with shorter ones, but never with
 * the empty one. So an empty match counts only where no longer one starts. */
#ifndef IDXGREP_PATTERN_DFA_EMPTY_WORD_H
#define IDXGREP_PATTERN_DFA_EMPTY_WORD_H

#include "pattern/engine.h"
#include "pattern/parse/syntax.h"

/* Whether the rule can reject a line that the tree accepts. */
bool empty_word_matters(const struct syntax *syntax);

/* An engine for single lines that the tree's automaton, `words`, has accepted.
 * Both must outlive it. */
enum status empty_word_compile(const struct syntax *syntax, const struct program *words,
                               struct program **program);

#endif
