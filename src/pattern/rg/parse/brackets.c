/* Classes in brackets. */
#include "pattern/rg/parse/parser.h"

/* Each has the first and last characters of its ranges, in pairs. */
#define NAMED_CLASS(name, ranges)                                                                  \
    {                                                                                              \
        name ":]", ranges, sizeof(ranges) - 1                                                      \
    }
static const struct {
    const char *ending;
    const char *ranges;
    size_t length;
} named_classes[] = {
    NAMED_CLASS("alnum", "09AZaz"),  NAMED_CLASS("alpha", "AZaz"),
    NAMED_CLASS("ascii", "\0\177"),  NAMED_CLASS("blank", "\t\t  "),
    NAMED_CLASS("digit", "09"),      NAMED_CLASS("cntrl", "\0\037\177\177"),
    NAMED_CLASS("graph", "!~"),      NAMED_CLASS("lower", "az"),
    NAMED_CLASS("print", " ~"),      NAMED_CLASS("punct", "!/:@[`{~"),
    NAMED_CLASS("space", "\t\r  "),  NAMED_CLASS("upper", "AZ"),
    NAMED_CLASS("word", "09AZ__az"), NAMED_CLASS("xdigit", "09AFaf"),
};

enum status rg_draft_range(struct rg_parser *parser, uint32_t first, uint32_t last)
{
    return ARRAY_PUSH(&parser->draft.terms, (struct term){TERM_RANGE, false, 1, {first, last}});
}

enum status rg_draft_atom(struct rg_parser *parser, struct atom atom)
{
    if (atom.kind == ATOM_CHARACTER)
        return rg_draft_range(parser, atom.value & ~STRAY_BYTE, atom.value & ~STRAY_BYTE);
    return ARRAY_PUSH(&parser->draft.terms,
                      (struct term){TERM_PROPERTY, atom.negated, 1, {atom.value, atom.value}});
}

/* STATUS_DECLINED, with nothing read, unless the likes of "[:alpha:]" come next. */
static enum status parse_named_class(struct rg_parser *parser)
{
    struct pattern_reader ahead = parser->reader;
    if (!reader_takes(&ahead, "[:"))
        return STATUS_DECLINED;
    bool negated = reader_takes(&ahead, "^");
    for (size_t i = 0; i < COUNT_OF(named_classes); i++) {
        if (!reader_takes(&ahead, named_classes[i].ending))
            continue;
        size_t first = parser->draft.terms.count;
        const uint8_t *ranges = (const uint8_t *)named_classes[i].ranges;
        for (size_t at = 0; at < named_classes[i].length; at += 2)
            TRY(rg_draft_range(parser, ranges[at], ranges[at + 1]));
        parser->reader = ahead;
        return class_combine(&parser->draft, TERM_UNION, first, negated);
    }
    return STATUS_DECLINED;
}

static enum status parse_member(struct rg_parser *parser, struct atom *atom)
{
    const uint8_t *start = parser->reader.rest.begin;
    TRY(rg_parse_atom(parser, atom));
    if (atom->kind == ATOM_ASSERTION)
        return rg_reject(parser, start, "an assertion cannot be part of a class");
    if (!(parser->flags & FLAG_UNICODE) && atom->kind == ATOM_CHARACTER && atom->value >= 0x80 &&
        atom->value < STRAY_BYTE)
        return rg_reject(parser, start, "a character beyond ASCII in a class of bytes");
    rg_skip_space(parser);
    return STATUS_OK;
}

static bool takes_range_sign(struct rg_parser *parser)
{
    struct pattern_reader before = parser->reader;
    if (!reader_takes(&parser->reader, "-"))
        return false;
    rg_skip_space(parser);
    uint8_t next = reader_peek(&parser->reader);
    if (!reader_done(&parser->reader) && next != ']' && next != '-')
        return true;
    parser->reader = before;
    return false;
}

static enum status parse_range(struct rg_parser *parser)
{
    const uint8_t *start = parser->reader.rest.begin;
    struct atom first;
    struct atom last;
    TRY(parse_member(parser, &first));
    if (!takes_range_sign(parser))
        return rg_draft_atom(parser, first);
    TRY(parse_member(parser, &last));
    if (first.kind != ATOM_CHARACTER || last.kind != ATOM_CHARACTER)
        return rg_reject(parser, start, "the ends of a range must be single characters");
    if (first.value > last.value)
        return rg_reject(parser, start, "a range ends before it starts");
    return rg_draft_range(parser, first.value & ~STRAY_BYTE, last.value & ~STRAY_BYTE);
}

/* Any number of "-", or else one "]", stand for themselves at the start. */
static enum status parse_leading_signs(struct rg_parser *parser, size_t *count)
{
    for (uint8_t sign; (sign = reader_peek(&parser->reader)) == '-' || (sign == ']' && !*count);) {
        struct atom atom;
        TRY(parse_member(parser, &atom));
        TRY(rg_draft_atom(parser, atom));
        ++*count;
        if (sign == ']')
            break;
    }
    return STATUS_OK;
}

/* TERM_UNION if no operator comes next. */
static enum term_kind next_operator(const struct pattern_reader *reader)
{
    return reader_sees(reader, "&&")   ? TERM_INTERSECTION
           : reader_sees(reader, "--") ? TERM_DIFFERENCE
           : reader_sees(reader, "~~") ? TERM_SYMMETRIC_DIFFERENCE
                                       : TERM_UNION;
}

/* Read up to an operator, a "]" or the end. */
static enum status parse_union(struct rg_parser *parser, bool is_first, unsigned *depth)
{
    struct pattern_reader *reader = &parser->reader;
    size_t first = parser->draft.terms.count;
    size_t count = 0;
    *depth = 0;
    rg_skip_space(parser);
    if (is_first)
        TRY(parse_leading_signs(parser, &count));
    for (; !reader_done(reader) && !reader_sees(reader, "]") && next_operator(reader) == TERM_UNION;
         count++) {
        unsigned inner = 0;
        enum status status = parse_named_class(parser);
        if (status == STATUS_DECLINED)
            status =
                reader_sees(reader, "[") ? rg_parse_brackets(parser, &inner) : parse_range(parser);
        TRY(status);
        *depth = MAX(*depth, inner);
        rg_skip_space(parser);
    }
    *depth += count > 1;
    return class_combine(&parser->draft, TERM_UNION, first, false);
}

enum status rg_parse_brackets(struct rg_parser *parser, unsigned *depth)
{
    struct pattern_reader *reader = &parser->reader;
    const uint8_t *start = reader->rest.begin++;
    if (++parser->open_groups > RG_MAX_NESTING)
        return rg_reject(parser, start, "nested too deeply");
    size_t first = parser->draft.terms.count;
    rg_skip_space(parser);
    bool negated = reader_takes(reader, "^");
    TRY(parse_union(parser, true, depth));
    for (enum term_kind kind; (kind = next_operator(reader)) != TERM_UNION;) {
        unsigned right;
        reader->rest.begin += 2;
        TRY(parse_union(parser, false, &right));
        TRY(class_combine(&parser->draft, kind, first, false));
        if ((*depth = MAX(*depth, right) + 1) > RG_MAX_NESTING)
            return rg_reject(parser, start, "nested too deeply");
    }
    if (!reader_takes(reader, "]"))
        return rg_reject(parser, start, "unclosed class");
    parser->draft.terms.items[parser->draft.terms.count - 1].negated = negated;
    parser->open_groups--;
    ++*depth;
    return STATUS_OK;
}
