#include "pattern/pcre/translation.h"

#include "base/bytes.h"
#include "pattern/pcre/library.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    FIRST_SURROGATE = 0xd800,
    FIRST_STRAY_STAND_IN = 0xdc00,
    LAST_SURROGATE = 0xdfff,
    LAST_CASED = 0x1ffff,
    MAX_PATTERN_BYTES = 16 << 20,
};

/* The first failure sticks, and later writes do nothing. */
struct writer {
    const struct syntax *syntax;
    enum translation_mode mode;
    struct byte_array *pattern;
    enum status status;
    uint32_t *captures; /* for each group, its number in PCRE2; 0 if nothing refers to it */
    bool marks_turns;   /* not within a capture or a counted repeat, whose state no callout sees */
};

#define LETTERS "\\p{L}\\p{Nl}\\p{Mc}"
#define VISIBLES "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}"
#define BLANKS "\\x{1680}\\x{2000}-\\x{2006}\\x{2008}-\\x{200a}\\x{205f}\\x{3000}"

/* What the named classes hold beyond ASCII. Within it, these add nothing to the class. */
static const struct {
    const char *name;
    const char *members;
} wide_classes[] = {
    {"alnum", LETTERS "\\p{Nd}"},
    {"alpha", LETTERS},
    {"blank", BLANKS},
    {"cntrl", "\\p{Cc}\\p{Zl}\\p{Zp}"},
    {"graph", VISIBLES},
    {"lower", "\\p{Ll}"},
    {"print", VISIBLES "\\p{Zs}"},
    {"punct", "\\p{P}\\p{S}\\p{No}\\p{Mn}\\p{Cf}\\x{a0}"},
    {"space", BLANKS "\\p{Zl}\\p{Zp}"},
    {"upper", "\\p{Lu}\\p{Lt}"},
};

/* W stands for the class of word characters. */
static const char *const assertions[] = {
    [AT_LINE_START] = "\\A",
    [AT_LINE_END] = "\\z",
    [AT_WORD_START] = "(?<!W)(?=W)",
    [AT_WORD_END] = "(?<=W)(?!W)",
    [AT_WORD_EDGE] = "(?(?<=W)(?!W)|(?=W))",
    [NOT_AT_WORD_EDGE] = "(?(?<=W)(?=W)|(?!W))",
    [NOT_AFTER_WORD] = "(?<!W)",
    [NOT_BEFORE_WORD] = "(?!W)",
};

uint32_t stand_in_for(uint32_t character)
{
    if (character >= STRAY_BYTE)
        return FIRST_STRAY_STAND_IN + (character - STRAY_BYTE);
    return character > LAST_CODE_POINT
               ? FIRST_SURROGATE + character % (FIRST_STRAY_STAND_IN - FIRST_SURROGATE)
               : character;
}

static void put(struct writer *writer, const char *text)
{
    if (writer->status == STATUS_OK)
        writer->status = writer->pattern->count > MAX_PATTERN_BYTES
                             ? STATUS_BAD_PATTERN
                             : bytes_append(writer->pattern, text, strlen(text));
}

__attribute__((format(printf, 2, 3))) static void put_format(struct writer *writer,
                                                             const char *format, ...)
{
    char text[32];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    put(writer, text);
}

static void put_character(struct writer *writer, uint32_t character)
{
    put_format(writer, "\\x{%x}", character);
}

static void put_range(struct writer *writer, uint32_t first, uint32_t last)
{
    if (first <= last)
        put_character(writer, first);
    if (first < last)
        put_format(writer, "-\\x{%x}", last);
}

/* The characters below `end` that the set lists, be it to include or to exclude them. */
static void put_narrow_members(struct writer *writer, const struct charset *set, uint32_t end)
{
    bool utf8 = writer->syntax->options.utf8;
    for (uint32_t first = 0, next = 0; first < end; first = ++next) {
        while (next < end && charset_has(set, next, utf8) != set->negated)
            next++;
        if (next > first)
            put_range(writer, first, next - 1);
    }
}

static void put_wide_variants(struct writer *writer, struct char_range range)
{
    for (uint32_t character = range.first;
         character <= MIN(range.last, LAST_CASED) && writer->status == STATUS_OK; character++) {
        uint32_t variants[MAX_CASE_VARIANTS];
        for (size_t i = case_variants(character, true, variants); i-- > 1;)
            if (variants[i] >= 0x80 && (variants[i] < range.first || variants[i] > range.last))
                put_character(writer, variants[i]);
    }
}

static void put_wide_members(struct writer *writer, const struct charset *set)
{
    for (size_t i = 0; i < set->ranges.count; i++) {
        struct char_range range = set->ranges.items[i];
        put_range(writer, MAX(range.first, 0x80), MIN(range.last, FIRST_SURROGATE - 1));
        put_range(writer, MAX(range.first, LAST_SURROGATE + 1), MIN(range.last, LAST_CODE_POINT));
        if (range.last > LAST_CODE_POINT && range.first == range.last)
            put_character(writer, stand_in_for(range.first));
        else if (range.last > LAST_CODE_POINT)
            put_range(writer, FIRST_SURROGATE, FIRST_STRAY_STAND_IN - 1);
        if (set->ignore_case)
            put_wide_variants(writer, range);
    }
    for (size_t i = 0; i < COUNT_OF(wide_classes); i++)
        if (set->classes & charset_class_named(wide_classes[i].name, strlen(wide_classes[i].name)))
            put(writer, wide_classes[i].members);
    if (set->negated)
        put_range(writer, FIRST_STRAY_STAND_IN, LAST_SURROGATE);
}

static void put_set(struct writer *writer, const struct charset *set)
{
    bool utf8 = writer->syntax->options.utf8;
    size_t start = writer->pattern->count;
    put(writer, set->negated ? "[^" : "[");
    size_t opened = writer->pattern->count;
    put_narrow_members(writer, set, utf8 ? 0x80 : 0x100);
    if (utf8)
        put_wide_members(writer, set);
    if (writer->pattern->count > opened) {
        put(writer, "]");
    } else {
        writer->pattern->count = start;
        put(writer, set->negated ? "[\\s\\S]" : "[^\\s\\S]");
    }
}

/* A question is the number of the node that it is about. */
static void put_question(struct writer *writer, const struct node *node)
{
    put_format(writer, "(?C'%td')", node - writer->syntax->nodes.items);
}

bool translation_answer(const struct syntax *syntax, const char *question, struct span subject,
                        const uint8_t *place)
{
    const struct node *node = &syntax->nodes.items[strtoul(question, NULL, 10)];
    uint32_t left = place > subject.begin
                        ? last_character((struct span){subject.begin, place}, true).value
                        : STRAY_BYTE;
    if (node->kind == NODE_SET)
        return charset_has(&syntax->sets.items[node->value], left, true);
    struct span around =
        place < subject.end ? character_around(subject, place) : (struct span){place, place};
    if (around.begin < place)
        return word_assertion_holds_inside(
            node->value, is_word_character(first_character(around, true).value, true));
    uint32_t right = place < subject.end
                         ? first_character((struct span){place, subject.end}, true).value
                         : STRAY_BYTE;
    bool heeds = heeds_stray_letters(node->value, &syntax->options);
    return word_assertion_holds(
        node->value, is_word_character(left, true) || (heeds && is_stray_letter(left)),
        is_word_character(right, true) || (heeds && is_stray_letter(right)));
}

static void put_set_node(struct writer *writer, const struct node *node)
{
    const struct charset *set = &writer->syntax->sets.items[node->value];
    bool is_bytewise = writer->mode == TRANSLATE_BYTEWISE;
    if (!is_bytewise && !(writer->mode == TRANSLATE_ASKING && set->collation)) {
        put_set(writer, set);
        return;
    }
    put(writer, set->negated ? "(?:[^" : "(?:[");
    size_t opened = writer->pattern->count;
    put_narrow_members(writer, set, 0x80);
    if (set->negated)
        put_range(writer, 0x80, is_bytewise ? 0xff : LAST_CODE_POINT);
    put(writer, writer->pattern->count > opened ? "]|" : "^\\s\\S]|");
    put(writer, is_bytewise ? "[\\xc2-\\xfd][\\x80-\\xbf]{1,5}?" : "[^\\x00-\\x7f]");
    put_question(writer, node);
    put(writer, ")");
}

static void put_character_node(struct writer *writer, uint32_t character)
{
    if (writer->mode != TRANSLATE_BYTEWISE) {
        put_character(writer, stand_in_for(character));
        return;
    }
    struct spelling spelling = spell_character(character, true);
    put(writer, spelling.length == 1 ? "" : spelling.length > 1 ? "(?:" : "(?:(?!)");
    for (size_t i = 0; i < spelling.length; i++)
        put_character(writer, spelling.bytes[i]);
    put(writer, spelling.length == 1 ? "" : ")");
}

static void put_word_class(struct writer *writer, enum assertion assertion)
{
    const struct pattern_options *options = &writer->syntax->options;
    struct char_range underscore = {'_', '_'};
    struct charset word = {.ranges = {&underscore, 1, 1},
                           .classes = charset_class_named("alnum", strlen("alnum"))};
    put(writer, "[");
    put_narrow_members(writer, &word, options->utf8 ? 0x80 : 0x100);
    if (options->utf8)
        put_wide_members(writer, &word);
    bool has_strays = options->utf8 && heeds_stray_letters(assertion, options);
    for (uint32_t first = STRAY_BYTE + 0x80, next = first; has_strays && first < STRAY_BYTE + 0x100;
         first = ++next) {
        while (next < STRAY_BYTE + 0x100 && is_stray_letter(next))
            next++;
        if (next > first)
            put_range(writer, stand_in_for(first), stand_in_for(next - 1));
    }
    put(writer, "]");
}

static void put_assertion(struct writer *writer, const struct node *node)
{
    enum assertion assertion = node->value;
    if (writer->mode == TRANSLATE_BYTEWISE && assertion != AT_LINE_START &&
        assertion != AT_LINE_END) {
        put_question(writer, node);
        return;
    }
    for (const char *at = assertions[assertion]; *at; at++)
        if (*at == 'W')
            put_word_class(writer, assertion);
        else
            put(writer, (char[]){*at, 0});
}

static void put_backref(struct writer *writer, uint32_t group)
{
    bool ignore_case = writer->syntax->options.ignore_case;
    put_format(writer, ignore_case ? "(?i)\\g{%u}(?-i)" : "\\g{%u}", writer->captures[group]);
}

static void put_node(struct writer *writer, uint32_t number);

/* The node within parentheses, which serve a choice as its own. */
static void put_enclosed(struct writer *writer, const char *opening, uint32_t number)
{
    const struct node *nodes = writer->syntax->nodes.items;
    put(writer, opening);
    if (nodes[number].kind != NODE_CHOICE)
        put_node(writer, number);
    else if (nodes[number].child == NO_NODE)
        put(writer, "(?!)");
    else
        for (uint32_t child = nodes[number].child; child != NO_NODE; child = nodes[child].next) {
            put_node(writer, child);
            put(writer, nodes[child].next == NO_NODE ? "" : "|");
        }
    put(writer, ")");
}

static void put_group(struct writer *writer, const struct node *group)
{
    if (!writer->captures[group->value]) {
        put_node(writer, group->child);
        return;
    }
    bool marked_outside = writer->marks_turns;
    writer->marks_turns = false;
    put_enclosed(writer, "(", group->child);
    writer->marks_turns = marked_outside;
}

static void put_repeat(struct writer *writer, const struct node *repeat)
{
    /* Each turn through parentheses takes stack, and a repeated character takes none. */
    enum node_kind kind = writer->syntax->nodes.items[repeat->child].kind;
    bool is_single = kind == NODE_CHARACTER || kind == NODE_SET;
    bool marked_outside = writer->marks_turns;
    writer->marks_turns &=
        repeat->least <= 1 && (repeat->most == 1 || repeat->most == REPEAT_UNBOUNDED);
    put(writer, is_single ? "" : "(?:");
    put_node(writer, repeat->child);
    put(writer, is_single ? "" : writer->marks_turns ? "(?C1))" : ")");
    writer->marks_turns = marked_outside;
    if (repeat->most == REPEAT_UNBOUNDED)
        put_format(writer, "{%d,}", repeat->least);
    else
        put_format(writer, "{%d,%d}", repeat->least, repeat->most);
}

static void put_node(struct writer *writer, uint32_t number)
{
    const struct syntax *syntax = writer->syntax;
    const struct node *node = &syntax->nodes.items[number];
    if (writer->status != STATUS_OK)
        return;
    switch (node->kind) {
    case NODE_CHARACTER: put_character_node(writer, node->value); break;
    case NODE_SET: put_set_node(writer, node); break;
    case NODE_ASSERTION: put_assertion(writer, node); break;
    case NODE_CHOICE: put_enclosed(writer, "(?:", number); break;
    case NODE_REPEAT: put_repeat(writer, node); break;
    case NODE_BACKREF: put_backref(writer, node->value); break;
    case NODE_UNKNOWN: put(writer, "(?s:.*)"); break;
    case NODE_GROUP: put_group(writer, node); break;
    case NODE_SEQUENCE:
        for (uint32_t child = node->child; child != NO_NODE;
             child = syntax->nodes.items[child].next)
            put_node(writer, child);
        break;
    }
}

enum translation_mode translation_mode_for(const struct syntax *syntax)
{
    if (syntax->splits_characters)
        return TRANSLATE_BYTEWISE;
    return syntax->options.utf8 && syntax->collations.made.count > 0 ? TRANSLATE_ASKING
                                                                     : TRANSLATE_PLAINLY;
}

enum status translate_tree(const struct syntax *syntax, enum translation_mode mode,
                           bool marks_turns, struct byte_array *pattern)
{
    struct writer writer = {syntax,
                            mode,
                            pattern,
                            STATUS_OK,
                            calloc((size_t)syntax->group_count + 1, sizeof *writer.captures),
                            marks_turns};
    if (!writer.captures)
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < syntax->nodes.count; i++)
        if (syntax->nodes.items[i].kind == NODE_BACKREF)
            writer.captures[syntax->nodes.items[i].value] = 1;
    for (uint32_t group = 1, count = 0; group <= syntax->group_count; group++)
        if (writer.captures[group])
            writer.captures[group] = ++count;
    put_enclosed(&writer, "(?:", syntax->root);
    free(writer.captures);
    return writer.status;
}
