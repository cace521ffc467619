/* What Unicode says of a character, whatever the locale. Properties come from PCRE2 and cases from
 * the C library's C.UTF-8, each loaded when a character beyond ASCII first calls for it. */
#ifndef IDXGREP_PATTERN_RG_PARSE_UNICODE_H
#define IDXGREP_PATTERN_RG_PARSE_UNICODE_H

#include "pattern/parse/characters.h"

/* The data for one pattern. Threads may share it, once its properties have been named. */
struct unicode;
enum status unicode_new(struct unicode **unicode);
/* Takes NULL too. */
void unicode_free(struct unicode *unicode);

/* Why some answer so far may have been wrong, or STATUS_OK. Check it after asking. */
enum status unicode_failure(const struct unicode *unicode);

/* Numbers of properties. Others come from unicode_property_named. */
enum {
    PROPERTY_WORD,
    PROPERTY_DIGIT,
    PROPERTY_SPACE,
};

/* The property for what stands between the braces of \p{...}. STATUS_BAD_PATTERN if ripgrep has no
 * such one, and STATUS_DECLINED if it may have one that PCRE2 lacks. */
enum status unicode_property_named(struct unicode *unicode, struct span name, uint32_t *property);

/* No stray byte has any property. */
bool unicode_has(struct unicode *unicode, uint32_t property, uint32_t character);

/* As case_variants, by simple case folding. */
size_t unicode_variants(struct unicode *unicode, uint32_t character,
                        uint32_t variants[static MAX_CASE_VARIANTS]);

bool unicode_is_upper(struct unicode *unicode, uint32_t character);

static inline bool is_ascii_letter(uint32_t character)
{
    return (character | 0x20) - 'a' < 26;
}

static inline bool is_ascii_digit(uint32_t character)
{
    return character - '0' < 10;
}

static inline bool is_ascii_word(uint32_t character)
{
    return is_ascii_letter(character) || is_ascii_digit(character) || character == '_';
}

#endif
