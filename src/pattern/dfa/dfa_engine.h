/* The engine for BREs and EREs: a DFA that is built as the text calls for its states.
 * Its time is linear in the text, and its spans are POSIX's leftmost-longest ones. */
#ifndef IDXGREP_PATTERN_DFA_DFA_ENGINE_H
#define IDXGREP_PATTERN_DFA_DFA_ENGINE_H

#include "pattern/engine.h"
#include "pattern/parse/syntax.h"

/* A back-reference or NODE_UNKNOWN is taken to match any string, so that such a tree gives a
 * screen for another engine. The tree must outlive the program. */
enum status automaton_compile(const struct syntax *syntax, struct program **program);

/* Change the memory that each DFA of a thread may fill before it starts afresh: by default 2 MiB,
 * and more in proportion to a large pattern. Any size works. Call it before making any state. */
void automaton_set_budget(struct program *program, size_t bytes);

#endif
