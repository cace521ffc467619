/* Globs as programs for an automaton over bytes, whose work is at most the length of the glob times
 * that of the path. */
#ifndef IDXGREP_WALK_FILTER_WILDCARDS_H
#define IDXGREP_WALK_FILTER_WILDCARDS_H

#include "walk/filter/filter_options.h"

enum wildcard_flag {
    WILD_ANY_CASE = 1 << 0,     /* of ASCII letters */
    WILD_ANY_DEPTH = 1 << 1,    /* any folders may come before it */
    WILD_LONE_BRACKET = 1 << 2, /* a [ without its ] stands for itself */
    WILD_GIT = 1 << 3, /* no braces; classes have escapes and names, and never match a slash */
};

enum step_kind {
    STEP_BYTE,
    STEP_ONE,   /* any byte but a slash */
    STEP_CLASS, /* a byte of the set `argument` */
    STEP_STAR,  /* any run of bytes without a slash */
    STEP_REST,  /* any run of bytes */
    STEP_FORK,  /* to the next step, and to step `argument` */
    STEP_JUMP,
    STEP_FAIL,
    STEP_MATCH,
};

struct step {
    enum step_kind kind;
    uint32_t argument;
    uint8_t spellings[2]; /* of a STEP_BYTE */
    uint64_t reached[2];  /* the last even and odd ticks at which a run was here */
};

struct byte_class {
    uint8_t bits[32];
};

/* Many programs, one after the other. Zeroed, it is empty and valid. For one thread at a time. */
struct wildcards {
    struct ARRAY_OF(struct step) steps;
    struct ARRAY_OF(struct byte_class) classes;
    struct u32_array live; /* room for two lists of the steps of any one program */
    uint64_t tick;
};

static inline bool class_has(const struct byte_class *class, uint8_t byte)
{
    return class->bits[byte / 8] >> (byte % 8) & 1;
}

/* Append a program, which ends in its only STEP_MATCH. If the glob is broken, add nothing, set
 * *fault and give STATUS_BAD_PATTERN. */
enum status wildcards_compile(struct wildcards *wildcards, const char *glob, size_t length,
                              unsigned flags, enum filter_fault_kind *fault);

/* Whether the program that starts at step `start` matches all of the text. */
bool wildcards_match(struct wildcards *wildcards, uint32_t start, const char *text, size_t length);

/* How many steps at `start` only skip folders: none, or those of a leading double star. */
uint32_t wildcards_folder_steps(const struct wildcards *wildcards, uint32_t start);

/* Whether the step can take a slash. */
bool wildcards_takes_slash(const struct wildcards *wildcards, const struct step *step);

void wildcards_free(struct wildcards *wildcards);

#endif
