/* The words of a command: those of the file that RIPGREP_CONFIG_PATH names, then the arguments. */
#ifndef IDXGREP_CLI_RG_WORDS_H
#define IDXGREP_CLI_RG_WORDS_H

#include "base/array.h"

struct word {
    char *text;
    size_t line; /* in the file, from 1; 0 for an argument */
};

struct words {
    struct word *items;
    size_t count;
    size_t capacity;
    const char *config_path;
    struct byte_array config; /* what its words point into */
};

/* Add all arguments but the first. */
void words_add_arguments(struct words *words, int argc, char **argv);

/* Put the file's words before the others, and give whether it has any. One that cannot be read has
 * none, and gets a message unless `silent`. */
bool words_add_config(struct words *words, bool silent);

void words_free(struct words *words);

#endif
