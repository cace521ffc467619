/* Parsing the syntax of ripgrep's default engine. */
#ifndef IDXGREP_PATTERN_RG_PARSE_PARSER_H
#define IDXGREP_PATTERN_RG_PARSE_PARSER_H

#include "pattern/parse/cursor.h"
#include "pattern/rg/parse/class.h"

/* In the order of their letters, "imsUuxR". */
enum rg_flag {
    FLAG_IGNORE_CASE = 1 << 0,
    FLAG_LINE_ANCHORS = 1 << 1,
    FLAG_DOT_ALL = 1 << 2,
    FLAG_SWAP_GREED = 1 << 3,
    FLAG_UNICODE = 1 << 4,
    FLAG_VERBOSE = 1 << 5,
    FLAG_CRLF = 1 << 6,
};

enum {
    RG_MAX_NESTING = 250
};

/* What smart case goes by: the characters that a pattern spells out, in classes too. */
struct literal_census {
    bool has_any;
    bool has_upper;
};

/* Parse well-formed UTF-8 into a tree that has only its options and its `unicode`. `census` may be
 * NULL. A failure is as for pattern_compile_rg, with error->offset counted in `text`. */
enum status parse_rg(struct syntax *syntax, struct span text, unsigned flags,
                     struct literal_census *census, struct rg_pattern_error *error);

/* The rest is what parser.c, escapes.c and brackets.c share. */

struct rg_parser {
    struct syntax *syntax;
    struct pattern_reader reader;
    const uint8_t *text;
    unsigned flags;
    unsigned open_groups;
    struct interner class_keys; /* numbered as syntax->sets */
    struct ARRAY_OF(uint64_t) key;
    struct class draft; /* the class that is being read */
    struct literal_census *census;
    struct rg_pattern_error *error;
};

/* Fill in the error, and give STATUS_BAD_PATTERN. */
enum status rg_reject(struct rg_parser *parser, const uint8_t *place, const char *what);

/* Pass over white space and comments, if the flags say so. */
void rg_skip_space(struct rg_parser *parser);

enum atom_kind {
    ATOM_CHARACTER, /* or stray byte */
    ATOM_PROPERTY,
    ATOM_ASSERTION,
};

struct atom {
    enum atom_kind kind;
    uint32_t value;
    bool negated; /* for a property */
};

/* Read one character, or one escape. There must be something left to read. */
enum status rg_parse_atom(struct rg_parser *parser, struct atom *atom);

/* Add to the draft a term for a range, or for a character or property. */
enum status rg_draft_range(struct rg_parser *parser, uint32_t first, uint32_t last);
enum status rg_draft_atom(struct rg_parser *parser, struct atom atom);

/* Read from a "[" to its "]", and add a term to the draft. *depth is how deeply it nests. */
enum status rg_parse_brackets(struct rg_parser *parser, unsigned *depth);

#endif
