/* A tree for a DFA that reads bytes, where one that reads characters would not do. */
#ifndef IDXGREP_PATTERN_RG_BYTE_TREE_H
#define IDXGREP_PATTERN_RG_BYTE_TREE_H

#include "pattern/parse/syntax.h"

/* A zeroed one may be freed. */
struct byte_tree {
    struct syntax syntax; /* borrows from the pattern's tree */
    struct char_range high_bytes;
};

/* It matches the same lines, except that a class with characters beyond ASCII takes any two to four
 * bytes beyond ASCII for one of them. */
enum status byte_tree_derive(struct byte_tree *tree, const struct syntax *syntax);
void byte_tree_free(struct byte_tree *tree);

#endif
