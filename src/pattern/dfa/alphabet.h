/* Sorting characters into symbols: those that a pattern cannot tell apart share one.
 * Characters of one byte are sorted at once, and the others, the wide ones, as they are met.
 * If the tree splits characters, each byte of a wide one is read as a symbol of its own. */
#ifndef IDXGREP_PATTERN_DFA_ALPHABET_H
#define IDXGREP_PATTERN_DFA_ALPHABET_H

#include "pattern/interner.h"
#include "pattern/parse/syntax.h"

#define NO_CHARACTER UINT32_MAX

enum {
    SYMBOL_UNDECODED, /* stands for each byte above 0x7f under UTF-8; no character has it */
    FIRST_SYMBOL,
    RECENT_CHARACTERS = 1 << 14,
};

/* What an assertion sees on one side of it. */
enum side {
    SIDE_LINE_EDGE,
    SIDE_WORD,         /* only if the pattern asks about words */
    SIDE_STRAY_LETTER, /* likewise */
    SIDE_OTHER,
    SIDE_INSIDE, /* on the right only: a later byte of the character on the left */
    SIDE_COUNT,
    SIDE_DOUBTFUL = SIDE_STRAY_LETTER, /* in ripgrep's patterns, which have no stray letters */
};

/* All that the pattern can know of a character. */
struct traits {
    uint32_t character;   /* if the pattern names it, or else NO_CHARACTER */
    uint32_t part;        /* for one byte of it, likewise, that byte as a stray one */
    enum side side;       /* as seen from where reading comes from */
    enum side far_side;   /* and from where it goes on to */
    const uint64_t *sets; /* a bit for each distinct set that has it */
};

/* Threads share this part. */
struct alphabet {
    const struct syntax *syntax;
    uint16_t byte_symbols[256];
    uint32_t narrow_end;            /* symbols from here on are of wide characters alone */
    uint32_t wide_guess;            /* at how many of those a text will bring */
    struct u32_array set_numbers;   /* for each set of the tree, its number as a distinct set */
    struct u32_array distinct_sets; /* and for each of those, a set of the tree */

    bool asks_about_words;
    bool named_bytes[256];
    struct interner named_wide;
    struct interner narrow; /* packed traits, by symbol */
};

/* Fill in a zeroed alphabet, which must be freed even on failure. */
enum status alphabet_init(struct alphabet *alphabet, const struct syntax *syntax);
void alphabet_free(struct alphabet *alphabet);

struct sorted_character {
    uint32_t character;
    uint32_t symbol;
};

/* One thread's part. It starts zeroed, but for `alphabet`. */
struct classifier {
    const struct alphabet *alphabet;
    struct interner wide;            /* packed traits, by symbol */
    struct sorted_character *recent; /* NULL, or RECENT_CHARACTERS of them */
    uint64_t *scratch;
};

void classifier_free(struct classifier *classifier);

/* Valid until another character is classified. */
struct traits symbol_traits(const struct classifier *classifier, uint32_t symbol);

/* For classify_wide. */
enum status classify_afresh(struct classifier *classifier, uint32_t character);

/* What to classify for the byte at `place`, which is not ASCII, if the tree splits characters. */
uint32_t part_at(struct span text, const uint8_t *place);

/* The symbol of a wide character, a part of one or a stray byte. */
static inline enum status classify_wide(struct classifier *classifier, uint32_t character,
                                        uint32_t *symbol)
{
    size_t slot = character % RECENT_CHARACTERS;
    if (!classifier->recent || classifier->recent[slot].character != character)
        TRY(classify_afresh(classifier, character));
    *symbol = classifier->recent[slot].symbol;
    return STATUS_OK;
}

#endif
