/* The bracket expressions of BREs and EREs. */
#include "pattern/parse/cursor.h"

#include "base/text/locale.h"
#include "os/string.h"
#include "pattern/multibyte/to_utf8.h"

struct bracket {
    struct pattern_reader *reader;
    const struct pattern_options *options;
    struct charset set;
    bool is_plain; /* each member is a character, written as itself */
    bool is_collated;
    bool has_digit_range;
    struct ARRAY_OF(struct span) symbols; /* of several characters, such as the Czech [.ch.] */
};

struct element {
    uint32_t character;
    unsigned classes; /* if not 0, it is a class and not a character */
    bool can_bound;   /* a range */
};

/* Leave the whole expression to the locale's collation, if it has one. */
static bool collate(struct bracket *bracket)
{
    bracket->is_collated = bracket->options->collates && locale_load_collation();
    return bracket->is_collated;
}

static unsigned class_named(const struct charset *set, struct span name)
{
    unsigned class = charset_class_named((const char *)name.begin, (size_t)(name.end - name.begin));
    bool is_a_case =
        class == charset_class_named("upper", 5) || class == charset_class_named("lower", 5);
    return is_a_case && set->ignore_case ? charset_class_named("alpha", 5) : class;
}

/* [:class:], [=equivalent=] or [.symbol.], after its first two bytes. */
static enum status parse_named(struct bracket *bracket, char mark, struct element *element)
{
    struct pattern_reader *reader = bracket->reader;
    struct span name = {reader->rest.begin, NULL};
    name.end =
        os_memmem(name.begin, (size_t)(reader->rest.end - name.begin), (char[]){mark, ']'}, 2);
    if (!name.end)
        return reader_fails(reader, FAULT_OPEN_BRACKET);
    reader->rest.begin = name.end + 2;
    if (mark == ':') {
        *element = (struct element){.classes = class_named(&bracket->set, name)};
        return element->classes ? STATUS_OK : reader_fails(reader, FAULT_CLASS_NAME);
    }
    if (name.begin == name.end)
        return reader_fails(reader, FAULT_COLLATION);
    struct character first = first_character(name, reader->utf8);
    *element = (struct element){.character = first.value, .can_bound = mark == '.'};
    bool is_single = name.begin + first.length == name.end;
    if (!collate(bracket))
        return is_single ? STATUS_OK : reader_fails(reader, FAULT_COLLATION);
    return is_single ? STATUS_OK : ARRAY_PUSH(&bracket->symbols, name);
}

static enum status parse_element(struct bracket *bracket, struct element *element)
{
    struct pattern_reader *reader = bracket->reader;
    if (reader_done(reader))
        return reader_fails(reader, FAULT_OPEN_BRACKET);
    if (reader_takes(reader, "[:") || reader_takes(reader, "[=") || reader_takes(reader, "[."))
        return parse_named(bracket, (char)reader->rest.begin[-1], element);
    if (bracket->options->recoded && *reader->rest.begin == STRAY_MARK)
        reader->rest.begin++;
    *element = (struct element){.character = reader_next(reader), .can_bound = true};
    return STATUS_OK;
}

/* As in grep, a stray byte that bounds a range stands for the code point of its value. */
static uint32_t bound_of(struct element element)
{
    return element.character & ~STRAY_BYTE;
}

/* What follows the first element of a range. */
static enum status parse_range(struct bracket *bracket, struct element low)
{
    struct pattern_reader *reader = bracket->reader;
    if (!low.can_bound)
        return reader_fails(reader, FAULT_RANGE);
    reader->rest.begin++;
    struct element high;
    TRY(parse_element(bracket, &high));
    if (!high.can_bound || reader_sees_range(reader))
        return reader_fails(reader, FAULT_RANGE);
    struct char_range range = {bound_of(low), bound_of(high)};
    bool is_of_digits = range.first - '0' < 10 && range.last - '0' < 10;
    bracket->has_digit_range |= is_of_digits && range.first != range.last;
    if (!is_of_digits && range.first != range.last && collate(bracket))
        return STATUS_OK;
    return range.last < range.first ? reader_fails(reader, FAULT_RANGE)
                                    : ARRAY_PUSH(&bracket->set.ranges, range);
}

/* One element or range. */
static enum status parse_member(struct bracket *bracket)
{
    struct pattern_reader *reader = bracket->reader;
    struct span start = reader->rest;
    struct element element;
    TRY(parse_element(bracket, &element));
    bracket->set.classes |= element.classes;
    if (reader_sees_range(reader))
        TRY(parse_range(bracket, element));
    else if (!element.classes && element.character < STRAY_BYTE)
        TRY(ARRAY_PUSH(&bracket->set.ranges,
                       (struct char_range){element.character, element.character}));
    bracket->is_plain &=
        start.begin + first_character(start, reader->utf8).length == reader->rest.begin;
    return STATUS_OK;
}

/* [:space:] is a valid set of five letters and a colon, but nobody means that. */
static bool looks_like_class(struct span members)
{
    const uint8_t *other = members.begin;
    while (other < members.end && *other == ':')
        other++;
    return *members.begin == ':' && members.end[-1] == ':' && other < members.end;
}

static enum status parse_set(struct bracket *bracket, struct collations *collations)
{
    struct pattern_reader *reader = bracket->reader;
    struct span text = {reader->rest.begin - 1, NULL};
    bracket->set.negated = reader_takes(reader, "^");
    if (reader_done(reader))
        return reader_fails(reader, FAULT_INVALID);
    const uint8_t *start = reader->rest.begin;
    do
        TRY(parse_member(bracket));
    while (!reader_takes(reader, "]"));
    text.end = reader->rest.begin;
    if (bracket->is_plain && looks_like_class((struct span){start, text.end - 1}))
        return reader_fails(reader, FAULT_CLASS_SYNTAX);
    bracket->set.bracket = text;
    if (bracket->is_collated ||
        (bracket->has_digit_range && bracket->set.negated && collate(bracket)))
        return collations_add(collations, text, bracket->options, &bracket->set.collation,
                              &reader->fault);
    bracket->set.has_digit_range = bracket->has_digit_range && bracket->options->collates;
    return STATUS_OK;
}

static enum status add_string(struct syntax *syntax, struct span string, uint32_t *sequence)
{
    struct pattern_reader reader = {.rest = string, .utf8 = syntax->options.utf8};
    TRY(syntax_add(syntax, NODE_SEQUENCE, 0, sequence));
    for (uint32_t last = NO_NODE, node; !reader_done(&reader);) {
        uint32_t character = reader_next(&reader);
        struct charset set = {.ignore_case = syntax->options.ignore_case};
        TRY(ARRAY_PUSH(&set.ranges, (struct char_range){character, character}));
        TRY(syntax_add_set(syntax, set, &node));
        syntax_append(syntax, *sequence, &last, node);
    }
    return STATUS_OK;
}

/* Replace *node with a choice between it and the symbols. */
static enum status add_symbols(const struct bracket *bracket, struct syntax *syntax, uint32_t *node)
{
    uint32_t branch = *node;
    uint32_t last = NO_NODE;
    TRY(syntax_add(syntax, NODE_CHOICE, 0, node));
    syntax_append(syntax, *node, &last, branch);
    for (size_t i = 0; i < bracket->symbols.count; i++) {
        TRY(add_string(syntax, bracket->symbols.items[i], &branch));
        syntax_append(syntax, *node, &last, branch);
    }
    return STATUS_OK;
}

enum status parse_bracket(struct pattern_reader *reader, struct syntax *syntax, uint32_t *node)
{
    struct bracket bracket = {.reader = reader,
                              .options = &syntax->options,
                              .set.ignore_case = syntax->options.ignore_case,
                              .is_plain = true};
    enum status status = parse_set(&bracket, &syntax->collations);
    if (status == STATUS_OK)
        status = syntax_add_set(syntax, bracket.set, node);
    else
        ARRAY_FREE(&bracket.set.ranges);
    if (status == STATUS_OK && bracket.symbols.count > 0 && !bracket.set.negated)
        status = add_symbols(&bracket, syntax, node);
    ARRAY_FREE(&bracket.symbols);
    return status;
}
