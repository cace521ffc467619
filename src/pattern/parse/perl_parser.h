/* What perl_parser.c and perl_atoms.c share.
 * Throughout, STATUS_DECLINED means that the pattern as a whole is not understood. */
#ifndef IDXGREP_PATTERN_PARSE_PERL_PARSER_H
#define IDXGREP_PATTERN_PARSE_PERL_PARSER_H

#include "pattern/parse/cursor.h"

struct perl_parser {
    struct syntax *syntax;
    struct pattern_reader reader;
    unsigned open_groups;
    bool ignore_case;
    bool quoting;     /* between \Q and \E */
    bool leaves_line; /* something has ruled out syntax->stays_in_line */
};

/* Read up to and including the next `closer`. */
enum status perl_skip_past(struct perl_parser *parser, uint8_t closer);

/* Each of these adds a node: for a literal character, or for what follows a "\" or a "[". */
enum status perl_add_character(struct perl_parser *parser, uint32_t character, uint32_t *node);
enum status perl_parse_escape(struct perl_parser *parser, uint32_t *node);
enum status perl_parse_class(struct perl_parser *parser, uint32_t *node);

#endif
