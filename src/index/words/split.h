/* What the `words` index takes for a word, and the kernels that find the words of a text.
 *
 * Whether a word starts or ends between two bytes depends on their neighbours alone, never on the
 * locale or on valid UTF-8. So a needle splits as the text around any of its occurrences does. */
#ifndef IDXGREP_INDEX_WORDS_SPLIT_H
#define IDXGREP_INDEX_WORDS_SPLIT_H

#include "os/cpu.h"

#include <stddef.h>
#include <stdint.h>

/* One bit each, so that the kinds of several bytes can be joined. */
enum byte_kind {
    BYTE_BLANK = 1,       /* space and the controls, which are in no word */
    BYTE_PUNCTUATION = 2, /* the rest of ASCII; LEAST_PUNCTUATION or more in a row are a word */
    BYTE_LETTER = 4,      /* ASCII letters and digits, and most bytes from 0x80 up */
    BYTE_CJK_LEAD = 8,    /* a letter that always starts a word, since CJK text has no spaces */
};

enum {
    FIRST_CJK_LEAD = 0xe3, /* in UTF-8, of U+3000 */
    LEAST_PUNCTUATION = 3,

    /* A longer word is indexed as parts of this length, the last perhaps shorter. Each repeats the
     * last WORD_OVERLAP bytes of the one before, so some part holds any string that short. */
    WORD_MAX = 64,
    WORD_OVERLAP = 24,

    HEAD_BYTES = 2, /* before a word, which are indexed with it */

    SPLIT_WINDOW = 6144,
};

static inline enum byte_kind kind_of_byte(uint8_t byte)
{
    if (byte >= 0x80)
        return byte >= FIRST_CJK_LEAD ? BYTE_CJK_LEAD : BYTE_LETTER;
    if ((byte | 0x20U) - 'a' < 26 || byte - (unsigned)'0' < 10)
        return BYTE_LETTER;
    return byte > ' ' && byte < 0x7f ? BYTE_PUNCTUATION : BYTE_BLANK;
}

/* Word i is bytes [starts[i], ends[i]). The kernels write beyond the last. */
struct word_edges {
    uint16_t starts[SPLIT_WINDOW + 64];
    uint16_t ends[SPLIT_WINDOW + 64];
};

/* Find the words of `length` <= SPLIT_WINDOW bytes, as if blanks surrounded them. The next 64 bytes
 * must be readable. Gives the number of words. */
typedef size_t split_kernel(const uint8_t *text, size_t length, struct word_edges *edges);

/* The kernel for `level`, which must not exceed cpu_level(). */
split_kernel *split_kernel_for(enum cpu_level level);

#endif
