/* From ripgrep's names for Unicode properties to PCRE2's. */
#ifndef IDXGREP_PATTERN_RG_PARSE_PROPERTY_NAMES_H
#define IDXGREP_PATTERN_RG_PARSE_PROPERTY_NAMES_H

#include "pattern/pattern.h"

enum {
    MAX_PROPERTY_NAME = 48
};

/* PCRE2 patterns for one character. The first that compiles is the one meant. */
struct property_spellings {
    char items[2][MAX_PROPERTY_NAME + 16];
    size_t count;
};

/* Fails as unicode_property_named does. */
enum status spell_property(struct span name, struct property_spellings *spellings);

#endif
