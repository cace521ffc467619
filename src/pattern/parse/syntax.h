/* The syntax tree that every kind of regular expression is parsed into. */
#ifndef IDXGREP_PATTERN_PARSE_SYNTAX_H
#define IDXGREP_PATTERN_PARSE_SYNTAX_H

#include "pattern/parse/charset.h"

#define NO_NODE UINT32_MAX
#define REPEAT_UNBOUNDED UINT16_MAX

enum {
    REPEAT_MAX = 32767,
    MAX_NESTING = 1000,                   /* of groups and repeats */
    MAX_TREE_DEPTH = 4 * MAX_NESTING + 8, /* which a walk may recurse to */
    MAX_EXPANDED_SIZE = 1 << 22,          /* nodes, once counted repeats are written out */
};

enum node_kind {
    NODE_CHARACTER, /* `value`, which may be a stray byte */
    NODE_SET,       /* one character of sets[value] */
    NODE_ASSERTION, /* `value` is an enum assertion */
    NODE_SEQUENCE,  /* all children in order; with none, the empty string */
    NODE_CHOICE,    /* any one child; with none, nothing matches */
    NODE_REPEAT,    /* its one child, `least` to `most` times; as few as may be if `value` */
    NODE_GROUP,     /* its one child, captured as group `value`, from 1 across the whole list */
    NODE_BACKREF,   /* what group `value` captured */
    NODE_UNKNOWN,   /* for -P: may match any string, the empty one too */
};

/* A line's ends count as having no word character beyond them. */
enum assertion {
    AT_LINE_START,
    AT_LINE_END,
    AT_WORD_START,
    AT_WORD_END,
    AT_WORD_EDGE,
    NOT_AT_WORD_EDGE,
    NOT_AFTER_WORD,  /* -w puts this before the pattern */
    NOT_BEFORE_WORD, /* and this after it */

    /* The rest are ripgrep's alone. Its line anchors go by newlines, whatever ends a line. */
    AT_TEXT_START,
    AT_TEXT_END,
    AT_CRLF_LINE_START,
    AT_CRLF_LINE_END,
    OF_ASCII_WORDS = 0x10, /* added to an assertion about words */
};

static inline bool is_about_words(uint32_t assertion)
{
    return assertion & OF_ASCII_WORDS ||
           (assertion >= AT_WORD_START && assertion <= NOT_BEFORE_WORD);
}

/* For an assertion about words, given whether there is a word character on each side. */
bool word_assertion_holds(enum assertion assertion, bool word_left, bool word_right);

/* Whether an assertion about words takes is_stray_letter for a word character. */
static inline bool heeds_stray_letters(enum assertion assertion,
                                       const struct pattern_options *options)
{
    return assertion < NOT_AFTER_WORD && !options->recoded;
}

/* As word_assertion_holds, between two bytes of one character, as grep has it. */
static inline bool word_assertion_holds_inside(enum assertion assertion, bool is_word)
{
    return word_assertion_holds(assertion, is_word && assertion == NOT_AFTER_WORD, false);
}

struct node {
    enum node_kind kind;
    uint32_t child; /* the first, or NO_NODE */
    uint32_t next;  /* sibling, or NO_NODE */
    uint32_t value;
    uint16_t least;
    uint16_t most; /* or REPEAT_UNBOUNDED */
};

struct group_name {
    uint8_t *text;
    size_t length;
    uint32_t number;
};

/* -i, -w and -x are written into the tree; only back-references have to heed ignore_case.
 * A set may have the line end in it, but no match does unless reads_line_end. */
struct syntax {
    struct pattern_options options;
    struct ARRAY_OF(struct node) nodes;
    struct ARRAY_OF(struct charset) sets;
    struct collations collations;
    uint32_t root;
    uint32_t group_count;
    bool has_backrefs;
    bool splits_characters; /* its stray bytes match within the characters of a text too */
    /* For -P: it is certain that no part matches a newline, and that only ^ and $ tell the
     * subject's ends from one. PCRE2_MULTILINE then finds in many lines what it would in each. */
    bool stays_in_line;

    /* For ripgrep's patterns. */
    struct unicode *unicode; /* NULL for all others */
    struct ARRAY_OF(struct group_name) names;
    bool reads_line_end;
    /* A DFA cannot tell whether an assertion holds beside these, and takes it that it does. */
    bool doubts_breaks; /* a CR, or a newline within a line */
    bool doubts_bytes;  /* any byte beyond ASCII that is read by itself */
};

/* Add a node with no child and no sibling. */
enum status syntax_add(struct syntax *syntax, enum node_kind kind, uint32_t value, uint32_t *node);

/* Add a NODE_SET. The tree takes over the set's memory, even on failure. */
enum status syntax_add_set(struct syntax *syntax, struct charset set, uint32_t *node);

/* Make `child` the next child of `parent`. *last is its last so far, or NO_NODE, and is updated. */
void syntax_append(struct syntax *syntax, uint32_t parent, uint32_t *last, uint32_t child);

/* Replace *node with a sequence of it between two new leaves of one kind. */
enum status syntax_enclose(struct syntax *syntax, enum node_kind kind, uint32_t before,
                           uint32_t after, uint32_t *node);

/* The name is copied. */
enum status syntax_name_group(struct syntax *syntax, struct span name, uint32_t number);

/* The last group that was given the name, or SIZE_MAX. */
size_t syntax_group_named(const struct syntax *syntax, struct span name);

void syntax_free(struct syntax *syntax);

/* Parse a list of BREs or EREs, as syntax->options says, into the otherwise zeroed tree.
 * Reports each fault, and then gives STATUS_BAD_PATTERN. */
enum status parse_posix(struct syntax *syntax, const uint8_t *list, size_t length);

/* Parse one -P pattern likewise, but never reject it. The tree is good only for its literals, which
 * are in every line that a valid pattern matches. What is not understood becomes NODE_UNKNOWN. */
enum status parse_perl(struct syntax *syntax, struct span pattern);

#endif
