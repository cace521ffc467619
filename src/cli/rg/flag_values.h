/* The values of flags. Each function exits with a message if the value will not do. */
#ifndef IDXGREP_CLI_RG_FLAG_VALUES_H
#define IDXGREP_CLI_RG_FLAG_VALUES_H

#include "cli/rg/flag.h"

_Noreturn void reject_value(const struct flag_use *use, const char *advice);

/* The value itself, which must be UTF-8. */
const char *text_value(const struct flag_use *use);

uint64_t number_value(const struct flag_use *use);

/* A number with an optional K, M or G. */
uint64_t size_value(const struct flag_use *use);

/* Its position among `words`, which NULL ends. */
unsigned word_value(const struct flag_use *use, const char *const *words);

/* The bytes that it stands for, given \0, \t, \n, \r, \\ and \xHH. They belong to *settings. */
struct rg_string separator_value(struct rg_settings *settings, const struct flag_use *use);

#endif
