/* The engine for lists of plain strings, with or without -i, -w and -x. */
#ifndef IDXGREP_PATTERN_STRINGS_FIXED_ENGINE_H
#define IDXGREP_PATTERN_STRINGS_FIXED_ENGINE_H

#include "pattern/engine.h"

/* *query lives as long as the program. */
enum status fixed_compile(const uint8_t *list, size_t length, const struct pattern_options *options,
                          struct program **program, const struct query **query);

#endif
