#include "pattern/bracket.h"

struct element {
    uint32_t character;
    unsigned classes; /* if not 0, it is a class and not a character */
    bool can_bound;   /* a range */
};

static unsigned class_named(const struct charset *set, struct span name)
{
    unsigned class = charset_class_named((const char *)name.begin, (size_t)(name.end - name.begin));
    bool is_a_case =
        class == charset_class_named("upper", 5) || class == charset_class_named("lower", 5);
    return is_a_case && set->ignore_case ? charset_class_named("alpha", 5) : class;
}

/* [:class:], [=equivalent=] or [.symbol.], after its first two bytes. Every character is taken to
 * collate on its own. */
static enum status parse_named(struct pattern_reader *reader, const struct charset *set, char mark,
                               struct element *element)
{
    struct span name = {reader->rest.begin, NULL};
    name.end = memmem(name.begin, (size_t)(reader->rest.end - name.begin), (char[]){mark, ']'}, 2);
    if (!name.end)
        return reader_fails(reader, FAULT_OPEN_BRACKET);
    reader->rest.begin = name.end + 2;
    if (mark == ':') {
        *element = (struct element){.classes = class_named(set, name)};
        return element->classes ? STATUS_OK : reader_fails(reader, FAULT_CLASS_NAME);
    }
    if (name.begin == name.end)
        return reader_fails(reader, FAULT_COLLATION);
    struct character only = first_character(name, reader->utf8);
    *element = (struct element){.character = only.value, .can_bound = mark == '.'};
    return name.begin + only.length == name.end ? STATUS_OK : reader_fails(reader, FAULT_COLLATION);
}

static enum status parse_element(struct pattern_reader *reader, const struct charset *set,
                                 struct element *element)
{
    if (reader_done(reader))
        return reader_fails(reader, FAULT_OPEN_BRACKET);
    if (reader_takes(reader, "[:") || reader_takes(reader, "[=") || reader_takes(reader, "[."))
        return parse_named(reader, set, (char)reader->rest.begin[-1], element);
    *element = (struct element){.character = reader_next(reader), .can_bound = true};
    return STATUS_OK;
}

/* One element or range. *plain is cleared unless it is a character, written as itself. */
static enum status parse_member(struct pattern_reader *reader, struct charset *set, bool *plain)
{
    const uint8_t *start = reader->rest.begin;
    struct element low;
    TRY(parse_element(reader, set, &low));
    struct element high = low;
    if (reader_sees_range(reader)) {
        if (!low.can_bound)
            return reader_fails(reader, FAULT_RANGE);
        reader->rest.begin++;
        TRY(parse_element(reader, set, &high));
        if (!high.can_bound || high.character < low.character || reader_sees_range(reader))
            return reader_fails(reader, FAULT_RANGE);
    }
    *plain &=
        start + first_character((struct span){start, reader->rest.end}, reader->utf8).length ==
        reader->rest.begin;
    set->classes |= low.classes;
    if (low.classes || low.character >= STRAY_BYTE)
        return STATUS_OK;
    return ARRAY_PUSH(&set->ranges, (struct char_range){low.character, high.character});
}

/* [:space:] is a valid set of five letters and a colon, but nobody means that. */
static bool looks_like_class(struct span members)
{
    const uint8_t *other = members.begin;
    while (other < members.end && *other == ':')
        other++;
    return *members.begin == ':' && members.end[-1] == ':' && other < members.end;
}

enum status parse_bracket(struct pattern_reader *reader, struct charset *set)
{
    set->negated = reader_takes(reader, "^");
    if (reader_done(reader))
        return reader_fails(reader, FAULT_INVALID);
    const uint8_t *start = reader->rest.begin;
    bool plain = true;
    do
        TRY(parse_member(reader, set, &plain));
    while (!reader_takes(reader, "]"));
    if (plain && looks_like_class((struct span){start, reader->rest.begin - 1}))
        return reader_fails(reader, FAULT_CLASS_SYNTAX);
    return STATUS_OK;
}
