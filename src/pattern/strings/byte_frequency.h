/* A guess at how common each byte is in prose, source code and logs. It steers only speed. */
#ifndef IDXGREP_PATTERN_STRINGS_BYTE_FREQUENCY_H
#define IDXGREP_PATTERN_STRINGS_BYTE_FREQUENCY_H

#include <stdint.h>

enum {
    FREQUENCY_SCALE = 10000,
    /* Patterns with no more distinct bytes than this suggest a text, such as DNA, in which all of
     * them are common, whatever the guess says. */
    SMALL_ALPHABET = 5,
};

/* Occurrences in FREQUENCY_SCALE bytes of a text in which one might search for it. At least 1. */
unsigned byte_frequency(uint8_t byte);

#endif
