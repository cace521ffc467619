/* Everything that goes to standard error passes through here. */
#ifndef IDXGREP_CLI_MESSAGES_H
#define IDXGREP_CLI_MESSAGES_H

#include "base/status.h"

#include <stdint.h>

#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

/* Print the program's name and a line. Control characters in it are escaped, so that no file's name
 * can steer the terminal. */
PRINTF_LIKE void complain(const char *format, ...);
PRINTF_LIKE _Noreturn void die(const char *format, ...);

/* Like die, with a pointer to --help. `format` may be NULL. */
PRINTF_LIKE _Noreturn void die_of_usage(const char *format, ...);

/* Die if `status` is a failure. */
void must(enum status status);

/* Die if an allocation has failed. */
void *must_have(void *allocated);

/* What printf would print. The caller frees it. */
PRINTF_LIKE char *formatted(const char *format, ...);

/* What a status means, to follow "FILE: ". */
const char *describe(enum status status);

/* `text` with its control characters escaped. The caller frees it. */
char *printable(const char *text);

/* A path as one word of a shell command, and not an option. The caller frees it. */
char *shell_word(const char *text);

static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

struct short_text {
    char text[32];
};

/* Such as "1.2 GiB". */
struct short_text format_size(uint64_t bytes);

#endif
