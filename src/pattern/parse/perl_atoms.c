/* The leaves of a Perl pattern: characters, escapes and classes. */
#include "pattern/parse/perl_parser.h"
#include "pattern/rg/parse/unicode.h"

#include <ctype.h>
#include <wctype.h>

enum {
    MAX_FOLDED_RANGE = 32
};

/* The characters of a class. Once it is vague, `set` has only some of them. */
struct members {
    struct charset set;
    bool is_vague;
    bool may_have_newline;
    bool has_newline;
};

/* Beyond these, the C library and PCRE2 may follow releases of Unicode that pair cases otherwise.
 */
static const struct char_range stable_scripts[] = {
    {0x0000, 0x017f}, {0x0386, 0x03ce}, {0x0400, 0x04ff},
    {0x0590, 0x0fff}, {0x3000, 0x9fff}, {0xac00, 0xd7a3},
};

/* What PCRE2 takes for a lower-case letter of those scripts, and case_variants does not. */
static const struct {
    uint16_t lower;
    uint16_t partner;
} extra_partners[] = {
    {0x006b, 0x212a}, {0x00df, 0x1e9e}, {0x00e5, 0x212b}, {0x0390, 0x1fd3}, {0x03b0, 0x1fe3},
    {0x03b8, 0x03f4}, {0x03c9, 0x2126}, {0x0432, 0x1c80}, {0x0434, 0x1c81}, {0x043e, 0x1c82},
    {0x0441, 0x1c83}, {0x0442, 0x1c84}, {0x0442, 0x1c85}, {0x044a, 0x1c86}, {0x0463, 0x1c87},
};

static enum status add_one(struct members *members, uint32_t character)
{
    return ARRAY_PUSH(&members->set.ranges, (struct char_range){character, character});
}

static enum status add_byte_partners(struct members *members, int byte)
{
    for (int other = 0; other < 256; other++)
        if (tolower(other) == tolower(byte) || other == toupper(byte) || toupper(other) == byte)
            TRY(add_one(members, (uint32_t)other));
    return STATUS_OK;
}

static bool is_stable(uint32_t character)
{
    for (size_t i = 0; i < COUNT_OF(stable_scripts); i++)
        if (character >= stable_scripts[i].first && character <= stable_scripts[i].last)
            return true;
    return false;
}

static enum status add_unicode_partners(struct members *members, uint32_t character)
{
    /* A Turkish locale pairs i and I with other letters; PCRE2 never does. */
    if (character == 'i' || character == 'I')
        return add_one(members, character ^ ('i' ^ 'I'));
    uint32_t variants[MAX_CASE_VARIANTS];
    for (size_t i = case_variants(character, true, variants); i-- > 1;)
        TRY(add_one(members, variants[i]));
    for (size_t i = 0; i < COUNT_OF(extra_partners); i++)
        if (towlower(character) == extra_partners[i].lower)
            TRY(add_one(members, extra_partners[i].partner));
    return STATUS_OK;
}

static enum status add_partners(const struct perl_parser *parser, struct members *members,
                                uint32_t character)
{
    bool utf8 = parser->reader.utf8;
    members->is_vague |= utf8 && !is_stable(character);
    if (!parser->syntax->unicode)
        return utf8 ? add_unicode_partners(members, character)
                    : add_byte_partners(members, (int)character);
    if (!utf8)
        return is_ascii_letter(character) ? add_one(members, character ^ 0x20) : STATUS_OK;
    uint32_t variants[MAX_CASE_VARIANTS];
    for (size_t i = unicode_variants(parser->syntax->unicode, character, variants); i-- > 1;)
        TRY(add_one(members, variants[i]));
    return STATUS_OK;
}

static enum status add_range(const struct perl_parser *parser, struct members *members,
                             struct char_range range)
{
    members->has_newline |= range.first <= '\n' && range.last >= '\n';
    members->may_have_newline |= members->has_newline;
    if (range.last < range.first || range.last >= (parser->reader.utf8 ? STRAY_BYTE : 256))
        return STATUS_DECLINED;
    members->is_vague |= parser->ignore_case && range.last - range.first >= MAX_FOLDED_RANGE;
    for (uint32_t character = range.first;
         parser->ignore_case && !members->is_vague && character <= range.last; character++)
        TRY(add_partners(parser, members, character));
    return ARRAY_PUSH(&members->set.ranges, range);
}

/* Turn the members into a node, and free them. `status` is how collecting them went. */
static enum status finish(struct perl_parser *parser, struct members *members, enum status status,
                          uint32_t *node)
{
    parser->leaves_line |= members->set.negated ? !members->has_newline : members->may_have_newline;
    if (status == STATUS_OK && !members->is_vague && !members->set.negated)
        return syntax_add_set(parser->syntax, members->set, node);
    ARRAY_FREE(&members->set.ranges);
    return status == STATUS_OK ? syntax_add(parser->syntax, NODE_UNKNOWN, 0, node) : status;
}

enum status perl_add_character(struct perl_parser *parser, uint32_t character, uint32_t *node)
{
    if (!parser->ignore_case && character != '\n')
        return syntax_add(parser->syntax, NODE_CHARACTER, character, node);
    struct members members = {0};
    enum status status = add_range(parser, &members, (struct char_range){character, character});
    return finish(parser, &members, status, node);
}

enum status perl_skip_past(struct perl_parser *parser, uint8_t closer)
{
    struct span *rest = &parser->reader.rest;
    const uint8_t *found = memchr(rest->begin, closer, (size_t)(rest->end - rest->begin));
    if (!found)
        return STATUS_DECLINED;
    rest->begin = found + 1;
    return STATUS_OK;
}

/* Read at most `most` digits in base 8 or 16, and give whether there were any. */
static bool takes_digits(struct perl_parser *parser, unsigned base, unsigned most, uint32_t *value)
{
    const char *digits = base == 8 ? "01234567" : "0123456789abcdefABCDEF";
    unsigned count = 0;
    for (*value = 0; count < most && is_among(reader_peek(&parser->reader), digits); count++) {
        uint32_t digit = reader_next(&parser->reader);
        *value = *value * base + (digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
    }
    return count > 0;
}

/* What follows a "\", if it stands for one character. */
static enum status parse_escaped_character(struct perl_parser *parser, uint32_t *character)
{
    static const char letters[] = "aefnrt";
    static const char controls[] = "\a\033\f\n\r\t";
    struct pattern_reader *reader = &parser->reader;
    if (reader_done(reader))
        return STATUS_DECLINED;
    uint32_t letter = *character = reader_next(reader);
    if (is_among(letter, "xo") && reader_takes(reader, "{"))
        return takes_digits(parser, letter == 'x' ? 16 : 8, 7, character) &&
                       reader_takes(reader, "}")
                   ? STATUS_OK
                   : STATUS_DECLINED;
    if (letter == 'x')
        return takes_digits(parser, 16, 2, character) ? STATUS_OK : STATUS_DECLINED;
    if (letter == '0')
        takes_digits(parser, 8, 2, character);
    else if (is_among(letter, letters))
        *character = (uint8_t)controls[strchr(letters, (int)letter) - letters];
    else if (letter < 0x80 && isalnum((int)letter))
        return STATUS_DECLINED;
    return STATUS_OK;
}

#define TYPE_LETTERS "dDhHpPsSvVwW"

/* What follows a "\", which is one of TYPE_LETTERS. */
static enum status parse_type(struct perl_parser *parser, struct members *members)
{
    uint32_t letter = reader_next(&parser->reader);
    bool has_wide_digits = parser->syntax->unicode && parser->reader.utf8;
    if (letter == 'd' && !has_wide_digits)
        return ARRAY_PUSH(&members->set.ranges, (struct char_range){'0', '9'});
    members->is_vague = true;
    members->has_newline |= is_among(letter, "DHsvW");
    members->may_have_newline |= !is_among(letter, "dhSVw");
    if (!is_among(letter, "pP"))
        return STATUS_OK;
    if (reader_done(&parser->reader))
        return STATUS_DECLINED;
    return reader_next(&parser->reader) == '{' ? perl_skip_past(parser, '}') : STATUS_OK;
}

/* What follows a "\": a reference to a group, or an octal number that looks like one. */
static enum status parse_reference(struct perl_parser *parser, uint32_t *node)
{
    struct pattern_reader *reader = &parser->reader;
    bool is_bare = !is_among(reader_next(reader), "gk");
    if (!is_bare && reader_takes(reader, "{"))
        TRY(perl_skip_past(parser, '}'));
    else if (!is_bare && reader_takes(reader, "<"))
        TRY(perl_skip_past(parser, '>'));
    else if (!is_bare && !is_among(reader_peek(&parser->reader), "0123456789"))
        return STATUS_DECLINED;
    for (; is_among(reader_peek(&parser->reader), "0123456789"); reader_next(reader))
        parser->leaves_line = true;
    return syntax_add(parser->syntax, NODE_UNKNOWN, 0, node);
}

enum status perl_parse_escape(struct perl_parser *parser, uint32_t *node)
{
    uint8_t letter = reader_peek(&parser->reader);
    if (is_among(letter, TYPE_LETTERS)) {
        struct members members = {0};
        enum status status = parse_type(parser, &members);
        return finish(parser, &members, status, node);
    }
    if (is_among(letter, "123456789gk"))
        return parse_reference(parser, node);
    if (is_among(letter, "bBKAGzZNRX") && !reader_sees(&parser->reader, "N{")) {
        reader_next(&parser->reader);
        parser->leaves_line |= !is_among(letter, "bBKN");
        return syntax_add(parser->syntax, is_among(letter, "NRX") ? NODE_UNKNOWN : NODE_SEQUENCE, 0,
                          node);
    }
    uint32_t character;
    TRY(parse_escaped_character(parser, &character));
    return perl_add_character(parser, character, node);
}

/* What follows a "[:". */
static enum status parse_named_class(struct perl_parser *parser, struct members *members)
{
    struct pattern_reader *reader = &parser->reader;
    members->is_vague = true;
    members->may_have_newline |= reader_takes(reader, "^") || reader_sees(reader, "ascii") ||
                                 reader_sees(reader, "cntrl") || reader_sees(reader, "space");
    while (reader_peek(&parser->reader) >= 'a' && reader_peek(&parser->reader) <= 'z')
        reader_next(reader);
    return reader_takes(reader, ":]") ? STATUS_OK : STATUS_DECLINED;
}

static enum status parse_class_character(struct perl_parser *parser, uint32_t *character)
{
    struct pattern_reader *reader = &parser->reader;
    if (reader_done(reader))
        return STATUS_DECLINED;
    *character = reader_next(reader);
    if (*character == '[' && is_among(reader_peek(&parser->reader), ":.="))
        return STATUS_DECLINED;
    return *character == '\\' ? parse_escaped_character(parser, character) : STATUS_OK;
}

static enum status parse_member(struct perl_parser *parser, struct members *members)
{
    struct pattern_reader *reader = &parser->reader;
    bool is_type = reader->rest.end - reader->rest.begin >= 2 && reader_sees(reader, "\\") &&
                   is_among(reader->rest.begin[1], TYPE_LETTERS);
    if (reader_takes(reader, is_type ? "\\" : "[:")) {
        TRY(is_type ? parse_type(parser, members) : parse_named_class(parser, members));
        return reader_sees_range(reader) ? STATUS_DECLINED : STATUS_OK;
    }
    struct char_range range;
    TRY(parse_class_character(parser, &range.first));
    range.last = range.first;
    if (reader_sees_range(reader)) {
        reader_next(reader);
        TRY(parse_class_character(parser, &range.last));
    }
    return add_range(parser, members, range);
}

enum status perl_parse_class(struct perl_parser *parser, uint32_t *node)
{
    struct members members = {.set.negated = reader_takes(&parser->reader, "^")};
    enum status status;
    do
        status = parse_member(parser, &members);
    while (status == STATUS_OK && !reader_takes(&parser->reader, "]"));
    return finish(parser, &members, status, node);
}
