/* Deriving from a syntax tree the shape of a word that every match must hold. */
#ifndef IDXGREP_PATTERN_SHAPES_SHAPES_H
#define IDXGREP_PATTERN_SHAPES_SHAPES_H

#include "pattern/literals/literals.h"

/* If *query has no literal worth the name, and the tree requires a shape that may be rare, point
 * `query` to one that asks for both. That lives as long as `literals`. */
enum status shapes_add(struct literals *literals, const struct syntax *syntax,
                       const struct query **query);

#endif
