/* The engine for multibyte locales other than UTF-8. It recodes the patterns and the text as
 * UTF-8, and leaves the matching to the other engines. */
#ifndef IDXGREP_PATTERN_MULTIBYTE_MULTIBYTE_ENGINE_H
#define IDXGREP_PATTERN_MULTIBYTE_MULTIBYTE_ENGINE_H

#include "pattern/engine.h"

/* As pattern_compile. *recoded is the pattern for UTF-8, and lives as long as the program. */
enum status multibyte_compile(const uint8_t *list, size_t length,
                              const struct pattern_options *options, struct program **program,
                              const struct pattern **recoded);

#endif
