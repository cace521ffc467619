/* The engines that PCRE2 provides: for -P, and for BREs and EREs with back-references.
 * The library is loaded on first use. A search that reaches one of PCRE2's limits fails with
 * STATUS_MATCH_LIMIT. */
#ifndef IDXGREP_PATTERN_PCRE_ENGINES_H
#define IDXGREP_PATTERN_PCRE_ENGINES_H

#include "pattern/engine.h"
#include "pattern/parse/syntax.h"

/* Compile one pattern, which has no newline, as grep -P does.
 * Reports a fault, and then gives STATUS_BAD_PATTERN. */
enum status perl_compile(const uint8_t *pattern, size_t length,
                         const struct pattern_options *options, struct program **program);

/* Fill the tree, zeroed but for its options, with one whose literals are in every line that a
 * valid pattern matches. What it is not sure of becomes NODE_UNKNOWN. Only literals are taken from
 * it. */
enum status parse_perl(struct syntax *syntax, const uint8_t *pattern, size_t length);

/* Compile the tree of a BRE or ERE, with leftmost-longest spans. It must outlive the program.
 * Reports a fault, and then gives STATUS_BAD_PATTERN. */
enum status backref_compile(const struct syntax *syntax, struct program **program);

#endif
