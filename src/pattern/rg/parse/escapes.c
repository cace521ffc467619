/* The leaves of a pattern: characters, and all that starts with a backslash. */
#include "pattern/rg/parse/parser.h"

#include "base/text/utf8.h"

enum {
    MAX_NAME_BYTES = 256
};

void rg_skip_space(struct rg_parser *parser)
{
    struct pattern_reader *reader = &parser->reader;
    for (bool in_comment = false; parser->flags & FLAG_VERBOSE && !reader_done(reader);) {
        struct character next = first_character(reader->rest, true);
        in_comment = (in_comment || next.value == '#') && next.value != '\n';
        if (!in_comment && !is_white_space(next.value))
            break;
        reader->rest.begin += next.length;
    }
}

/* The next character that is not passed over, or NUL at the end. */
static uint32_t take_next(struct rg_parser *parser)
{
    rg_skip_space(parser);
    return reader_done(&parser->reader) ? 0 : reader_next(&parser->reader);
}

/* What follows "\x", "\u" or "\U": so many digits, or any number of them in braces. */
static enum status parse_hexadecimal(struct rg_parser *parser, const uint8_t *start,
                                     unsigned digits, struct atom *atom)
{
    rg_skip_space(parser);
    bool braced = reader_takes(&parser->reader, "{");
    uint32_t value = 0;
    for (unsigned count = 0; braced || count < digits; count++) {
        uint32_t digit = take_next(parser);
        if (braced && digit == '}' && count > 0)
            break;
        if (!is_among(digit, "0123456789abcdefABCDEF"))
            return rg_reject(parser, start, "expected a hexadecimal digit");
        value = value * 16 + (digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
        value = MIN(value, LAST_CODE_POINT + 1);
    }
    if (value > LAST_CODE_POINT || (value >= 0xd800 && value <= 0xdfff))
        return rg_reject(parser, start, "no character has this number");
    bool is_byte = !(parser->flags & FLAG_UNICODE) && !braced && digits == 2 && value >= 0x80;
    atom->value = is_byte ? STRAY_BYTE + value : value;
    return STATUS_OK;
}

/* What follows "\p" or "\P". */
static enum status parse_property(struct rg_parser *parser, const uint8_t *start, struct atom *atom)
{
    uint8_t name[MAX_NAME_BYTES];
    size_t length = 0;
    rg_skip_space(parser);
    bool braced = reader_takes(&parser->reader, "{");
    do {
        uint32_t next = take_next(parser);
        if (braced && next == '}')
            break;
        if (next == 0 || length == sizeof name)
            return rg_reject(parser, start, "unclosed name of a Unicode property");
        name[length++] = (uint8_t)MIN(next, 0x80);
    } while (braced);
    if (!(parser->flags & FLAG_UNICODE))
        return rg_reject(parser, start, "a Unicode property where Unicode is turned off");
    atom->kind = ATOM_PROPERTY;
    enum status status = unicode_property_named(parser->syntax->unicode,
                                                (struct span){name, name + length}, &atom->value);
    if (status == STATUS_BAD_PATTERN || status == STATUS_DECLINED)
        rg_reject(parser, start, "unknown Unicode property");
    return status;
}

/* What follows "\b". Braces that hold no name are left, to be read as a repeat. */
static enum status parse_boundary(struct rg_parser *parser, const uint8_t *start, uint32_t *value)
{
    static const struct {
        const char *name;
        enum assertion assertion;
    } kinds[] = {{"start}", AT_WORD_START},
                 {"end}", AT_WORD_END},
                 {"start-half}", NOT_AFTER_WORD},
                 {"end-half}", NOT_BEFORE_WORD}};
    struct pattern_reader *reader = &parser->reader;
    const uint8_t *brace = reader->rest.begin;
    *value = AT_WORD_EDGE;
    uint32_t first = reader_takes(reader, "{") ? take_next(parser) : 0;
    if (!is_ascii_letter(first) && first != '-') {
        reader->rest.begin = brace;
        return STATUS_OK;
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        reader->rest.begin = brace + 1;
        const char *rest = kinds[i].name;
        while (*rest && take_next(parser) == (uint8_t)*rest)
            rest++;
        *value = kinds[i].assertion;
        if (!*rest)
            return STATUS_OK;
    }
    return rg_reject(parser, start, "expected start, end, start-half or end-half in \\b{...}");
}

static enum status parse_assertion(struct rg_parser *parser, const uint8_t *start, uint32_t letter,
                                   struct atom *atom)
{
    atom->kind = ATOM_ASSERTION;
    switch (letter) {
    case 'A': atom->value = AT_TEXT_START; return STATUS_OK;
    case 'z': atom->value = AT_TEXT_END; return STATUS_OK;
    case '<': atom->value = AT_WORD_START; break;
    case '>': atom->value = AT_WORD_END; break;
    case 'B': atom->value = NOT_AT_WORD_EDGE; break;
    default: TRY(parse_boundary(parser, start, &atom->value));
    }
    atom->value |= parser->flags & FLAG_UNICODE ? 0 : OF_ASCII_WORDS;
    return STATUS_OK;
}

static enum status parse_escape(struct rg_parser *parser, const uint8_t *start, struct atom *atom)
{
    static const char letters[] = "afnrtv";
    static const char controls[] = "\a\f\n\r\t\v";
    if (reader_done(&parser->reader))
        return rg_reject(parser, start, "trailing backslash");
    uint32_t letter = atom->value = reader_next(&parser->reader);
    atom->negated = is_among(letter, "DSWP");
    if (is_among(letter, "xuU"))
        return parse_hexadecimal(parser, start, letter == 'x' ? 2 : letter == 'u' ? 4 : 8, atom);
    if (is_among(letter, "pP"))
        return parse_property(parser, start, atom);
    if (is_among(letter, "AzbB<>"))
        return parse_assertion(parser, start, letter, atom);
    if (is_among(letter, "dDsSwW")) {
        atom->kind = ATOM_PROPERTY;
        atom->value = is_among(letter, "dD")   ? PROPERTY_DIGIT
                      : is_among(letter, "sS") ? PROPERTY_SPACE
                                               : PROPERTY_WORD;
    } else if (is_among(letter, letters)) {
        atom->value = (uint8_t)controls[strchr(letters, (int)letter) - letters];
    } else if (is_ascii_digit(letter)) {
        parser->error->remedy = RG_REMEDY_PCRE2;
        return rg_reject(parser, start, "back-references are not supported");
    } else if (letter >= 0x80 || is_ascii_letter(letter)) {
        return rg_reject(parser, start, "unknown escape");
    }
    return STATUS_OK;
}

enum status rg_parse_atom(struct rg_parser *parser, struct atom *atom)
{
    const uint8_t *start = parser->reader.rest.begin;
    *atom = (struct atom){.kind = ATOM_CHARACTER, .value = reader_next(&parser->reader)};
    if (atom->value == '\\')
        TRY(parse_escape(parser, start, atom));
    struct literal_census *census = parser->census;
    if (census && atom->kind == ATOM_CHARACTER && !census->has_upper) {
        census->has_any = true;
        census->has_upper = unicode_is_upper(parser->syntax->unicode, atom->value & ~STRAY_BYTE);
    }
    return STATUS_OK;
}
