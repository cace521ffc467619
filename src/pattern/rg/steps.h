/* A tree as a program of steps, in which each fork says which way the pattern prefers. */
#ifndef IDXGREP_PATTERN_RG_STEPS_H
#define IDXGREP_PATTERN_RG_STEPS_H

#include "pattern/parse/syntax.h"

enum step_kind {
    STEP_BYTE,      /* read the byte `value` */
    STEP_CLASS,     /* read a member of sets[value] */
    STEP_ACCEPT,    /* a match ends here */
    STEP_ASSERTION, /* go on if `value` holds */
    STEP_MARK,      /* note the place: group value / 2 starts here, or ends if `value` is odd */
    STEP_FORK,      /* go on to `next`, and failing that to `value` */
    STEP_FAIL,
};

struct step {
    enum step_kind kind;
    uint32_t value;
    uint32_t next;
};

/* Zeroed at first. */
struct steps {
    struct ARRAY_OF(struct step) list;
    uint32_t start;
    bool may_be_empty;
    bool first_bytes[256]; /* those that a match may start with */
};

/* *steps must be freed even on failure. */
enum status steps_build(struct steps *steps, const struct syntax *syntax);
void steps_free(struct steps *steps);

#endif
