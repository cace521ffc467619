/* Questions about the tree of one of ripgrep's patterns. */
#ifndef IDXGREP_PATTERN_RG_SURVEY_H
#define IDXGREP_PATTERN_RG_SURVEY_H

#include "pattern/parse/syntax.h"

struct survey {
    size_t size; /* in nodes, with counted repeats written out; at most MAX_EXPANDED_SIZE + 1 */
    size_t assertions;
    bool has_anchor;      /* any assertion that is not about words */
    bool has_text_anchor; /* \A or \z */
    bool has_crlf_anchor;
    bool has_unicode_word_assertion;
    bool has_ascii_word_assertion;
    bool has_high_byte;  /* it can match a byte beyond ASCII by itself */
    bool has_wide_class; /* a class may have characters beyond ASCII */
    bool has_lazy_repeat;
    bool reads_line_end;
};

struct survey survey_tree(const struct syntax *syntax);

/* Whether some part can match nothing but one or the other of two ASCII characters. */
bool tree_demands(const struct syntax *syntax, uint8_t one, uint8_t other);

/* Keep every part from matching an ASCII character. */
void tree_remove(struct syntax *syntax, uint8_t byte);

#endif
