/* The user's locale. Loading it takes a tenth of a quick search, so that waits until something
 * depends on it. */
#ifndef IDXGREP_BASE_TEXT_LOCALE_H
#define IDXGREP_BASE_TEXT_LOCALE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum locale_encoding {
    LOCALE_BYTES,
    LOCALE_UTF8,
    LOCALE_MULTIBYTE, /* another, such as Shift JIS or EUC */
};

/* Make the environment's locale the process's, once. While threads run, only one of them may use
 * the C library's character functions, unless this has been called before. */
enum locale_encoding locale_load(void);

/* Have locale_load take C.UTF-8, whatever the environment says. */
void locale_prefer_utf8(void);

/* Whether each byte is part of a character. A LOCALE_MULTIBYTE must have been loaded before any
 * thread was started; another locale is loaded only if the answer depends on it. */
bool locale_is_valid_text(const uint8_t *bytes, size_t length);

/* Whether the environment names a collation other than by code point. Loads nothing. */
bool locale_is_named_collating(void);

/* Load that too, once, and give whether there is one. Only before any thread is started. */
bool locale_load_collation(void);

/* Whether the environment alone shows the locale to be UTF-8 or, if that is not installed, "C".
 * In both, an ASCII byte is always a character of its own. */
bool locale_is_named_utf8(void);

#endif
