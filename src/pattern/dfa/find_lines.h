/* Running a DFA over many lines, to find the first that matches. */
#ifndef IDXGREP_PATTERN_DFA_FIND_LINES_H
#define IDXGREP_PATTERN_DFA_FIND_LINES_H

#include "pattern/dfa/dfa.h"

/* As matcher_find_line. The DFA's mode is DFA_LINES, and `classifier` is the one it was given. */
enum status dfa_find_line(struct dfa *dfa, struct classifier *classifier, struct span text,
                          struct span *line);

#endif
