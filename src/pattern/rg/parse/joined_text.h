/* A list of patterns as the one that ripgrep makes of them: "(?:first)|(?:second)". It joins their
 * texts, so that even "a)(b" is a pattern. */
#ifndef IDXGREP_PATTERN_RG_PARSE_JOINED_TEXT_H
#define IDXGREP_PATTERN_RG_PARSE_JOINED_TEXT_H

#include "base/array.h"
#include "pattern/pattern.h"

struct pattern_list {
    const struct span *items;
    size_t count;
    bool are_fixed; /* their special characters get a backslash */
};

/* Whether any has a character that is special in a regular expression. */
bool has_special_character(const struct pattern_list *list);

/* Append the joined text. */
enum status join_patterns(const struct pattern_list *list, struct byte_array *text);

/* Turn error->offset, which is in the joined text, into a pattern and an offset in that. */
void locate_error(const struct pattern_list *list, struct rg_pattern_error *error);

#endif
