/* What the C library takes a bracket expression to hold, by the locale's collation. */
#ifndef IDXGREP_OS_BRACKET_H
#define IDXGREP_OS_BRACKET_H

#include <regex.h>
#include <stdbool.h>

/* Like regcomp, into a zeroed *compiled. */
int os_bracket_compile(regex_t *compiled, const char *bracket, size_t length, bool ignore_case);

/* Whether it holds the character that these bytes, at most 8, spell. Any thread may ask. */
bool os_bracket_has(regex_t *compiled, const char *bytes, size_t length);

#endif
