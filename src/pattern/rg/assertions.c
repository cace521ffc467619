#include "pattern/rg/assertions.h"

#include "pattern/parse/syntax.h"

enum neighbour {
    NO_WORD,
    WORD,
    MALFORMED,
};

static enum neighbour first_of(struct unicode *unicode, struct span text)
{
    if (text.begin == text.end)
        return NO_WORD;
    if (*text.begin < 0x80)
        return is_ascii_word(*text.begin) ? WORD : NO_WORD;
    uint32_t character = first_character(text, true).value;
    if (character > LAST_CODE_POINT)
        return MALFORMED;
    return unicode_has(unicode, PROPERTY_WORD, character) ? WORD : NO_WORD;
}

/* As in ripgrep, a few surplus continuation bytes pass for part of the character before them. */
static enum neighbour last_of(struct unicode *unicode, struct span text)
{
    if (text.begin == text.end)
        return NO_WORD;
    const uint8_t *start = text.end - 1;
    while (start > text.begin && text.end - start < 4 && (*start & 0xc0) == 0x80)
        start--;
    return first_of(unicode, (struct span){start, text.end});
}

static bool holds_for_unicode(struct unicode *unicode, enum assertion assertion,
                              struct span subject, const uint8_t *place)
{
    enum neighbour left = NO_WORD;
    enum neighbour right = NO_WORD;
    if (assertion != NOT_BEFORE_WORD)
        left = last_of(unicode, (struct span){subject.begin, place});
    if (assertion != NOT_AFTER_WORD)
        right = first_of(unicode, (struct span){place, subject.end});
    /* Those that hold between other things than words would hold within characters too. */
    if ((left == MALFORMED || right == MALFORMED) && word_assertion_holds(assertion, false, false))
        return false;
    return word_assertion_holds(assertion, left == WORD, right == WORD);
}

bool rg_assertion_holds(struct unicode *unicode, uint32_t assertion, struct span subject,
                        const uint8_t *place)
{
    uint8_t before = place > subject.begin ? place[-1] : '\n';
    uint8_t after = place < subject.end ? *place : '\n';
    switch (assertion) {
    case AT_TEXT_START: return place == subject.begin;
    case AT_TEXT_END: return place == subject.end;
    case AT_LINE_START: return before == '\n';
    case AT_LINE_END: return after == '\n';
    case AT_CRLF_LINE_START:
        return before == '\n' || (before == '\r' && (after != '\n' || place == subject.end));
    case AT_CRLF_LINE_END:
        return after == '\r' || (after == '\n' && (before != '\r' || place == subject.end));
    default: break;
    }
    if (assertion & OF_ASCII_WORDS || (before | after) < 0x80)
        return word_assertion_holds(assertion & ~(unsigned)OF_ASCII_WORDS, is_ascii_word(before),
                                    is_ascii_word(after));
    return holds_for_unicode(unicode, assertion, subject, place);
}
