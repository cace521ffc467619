/* ripgrep's classes of characters, or of bytes: ranges and properties under set operations.
 * The expression is kept, and worked out for each character that a text brings. */
#ifndef IDXGREP_PATTERN_RG_PARSE_CLASS_H
#define IDXGREP_PATTERN_RG_PARSE_CLASS_H

#include "pattern/parse/charset.h"
#include "pattern/rg/parse/unicode.h"

enum term_kind {
    TERM_RANGE,
    TERM_PROPERTY, /* number range.first */
    TERM_UNION,    /* these four are of all children; with none, they are empty */
    TERM_INTERSECTION,
    TERM_DIFFERENCE,
    TERM_SYMMETRIC_DIFFERENCE,
};

/* Terms stand in postfix order: each comes right after its last child. */
struct term {
    enum term_kind kind;
    bool negated;
    uint32_t size; /* in terms, with itself and all below it */
    struct char_range range;
};

struct terms ARRAY_OF(struct term);

struct class {
    struct unicode *unicode;
    struct terms terms; /* the last is the root */
    bool ignore_case;   /* applies to each range and property, before any negation */
    bool of_bytes;

    /* From class_settle. */
    bool narrow[256];    /* the members that are one byte long */
    size_t member_count; /* or more than NEEDLE_MAX_SPELLINGS, if they are not listed */
    uint32_t members[NEEDLE_MAX_SPELLINGS]; /* with bytes beyond ASCII as stray bytes */
};

/* Make the terms from number `first` on the children of a new one. */
enum status class_combine(struct class *class, enum term_kind kind, size_t first, bool negated);

/* Call this when the terms are complete, and before the functions below. */
void class_settle(struct class *class);

/* Take out one ASCII character. */
void class_remove(struct class *class, uint8_t byte);

/* A class of bytes takes them as they are, or as stray bytes. */
bool class_has(const struct class *class, uint32_t character);

static inline bool class_is_listed(const struct class *class)
{
    return class->member_count <= NEEDLE_MAX_SPELLINGS;
}

/* Whether it has one or both of two ASCII characters, and nothing else. */
bool class_has_only(const struct class *class, uint8_t one, uint8_t other);

/* False only if all members are ASCII. */
bool class_exceeds_ascii(const struct class *class);

/* Takes NULL too. */
void class_free(struct class *class);

#endif
