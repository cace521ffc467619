/* The flags, in groups: each is a table, from which --help is made too, and a function that gives
 * its rows their meaning. */
#ifndef IDXGREP_CLI_RG_FLAG_H
#define IDXGREP_CLI_RG_FLAG_H

#include "cli/rg/settings.h"
#include "cli/rg/words.h"

#include <assert.h>

/* A row's `effect` is a constant of its group, or one of these two, which set a bool of
 * rg_settings. A negation does the opposite. */
#define SETS(member) (EFFECT_SETS | offsetof(struct rg_settings, member))
#define CLEARS(member) (EFFECT_CLEARS | offsetof(struct rg_settings, member))

enum {
    EFFECT_SETS = 1 << 15,
    EFFECT_CLEARS = 1 << 14,
};

_Static_assert(sizeof(struct rg_settings) < EFFECT_CLEARS, "an offset must fit in an effect");

/* Without pointers, the tables cost the loader nothing. */
struct flag {
    uint16_t effect;
    char letter; /* or 0 */
    char name[30];
    char negation[33]; /* or ""; it never takes a value */
    char value[10];    /* what --help calls it, or "" if there is none */
    char help[48];     /* "" for an old spelling, which --help leaves out */
};

/* One appearance of a flag. */
struct flag_use {
    const struct flag *flag;
    bool on;           /* it is not the negation */
    bool is_short;     /* it was given by its letter */
    const char *value; /* or NULL */
    const struct words *words;
    size_t first_word; /* the one that holds the flag */
    size_t last_word;  /* the one that ends in its value */
};

struct flag_group {
    const char *heading;
    const struct flag *flags;
    size_t count;
    /* Exits with a message if the value will not do. */
    void (*take)(struct rg_settings *settings, const struct flag_use *use);
};

extern const struct flag_group pattern_flags, input_flags, file_flags, output_flags, general_flags;

/* All of those, and then NULL. */
extern const struct flag_group *const flag_groups[];

#endif
