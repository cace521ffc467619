/* The structure of a pattern: groups, flags, alternatives and repeats. */
#include "pattern/rg/parse/parser.h"

#include "pattern/rg/parse/common_start.h"

/* A subtree. */
struct piece {
    uint32_t node;  /* NO_NODE for the likes of "(?i)" */
    unsigned depth; /* of nesting, as ripgrep counts it */
};

enum status rg_reject(struct rg_parser *parser, const uint8_t *place, const char *what)
{
    assert(strlen(what) < sizeof parser->error->what);
    stpcpy(parser->error->what, what);
    parser->error->offset = (size_t)(place - parser->text);
    return STATUS_BAD_PATTERN;
}

static enum status deepen(struct rg_parser *parser, const uint8_t *place, struct piece *piece)
{
    return ++piece->depth > RG_MAX_NESTING ? rg_reject(parser, place, "nested too deeply")
                                           : STATUS_OK;
}

/* Put *node below a new one. */
static enum status add_parent(struct syntax *syntax, enum node_kind kind, uint32_t value,
                              uint32_t *node)
{
    uint32_t child = *node;
    TRY(syntax_add(syntax, kind, value, node));
    syntax->nodes.items[*node].child = child;
    return STATUS_OK;
}

static enum status number_draft(struct rg_parser *parser, uint32_t *number)
{
    const struct class *draft = &parser->draft;
    parser->key.count = 0;
    TRY(ARRAY_PUSH(&parser->key, (uint64_t)draft->ignore_case << 1 | draft->of_bytes));
    for (size_t i = 0; i < draft->terms.count; i++) {
        const struct term *term = &draft->terms.items[i];
        TRY(ARRAY_PUSH(&parser->key, (uint64_t)term->size << 32 | term->kind << 1 | term->negated));
        TRY(ARRAY_PUSH(&parser->key, (uint64_t)term->range.first << 32 | term->range.last));
    }
    struct word_string key = {parser->key.items, parser->key.count};
    return interner_add(&parser->class_keys, key, number);
}

/* Turn the draft into a node. Equal classes share a set, since each letter is one under -i. */
static enum status add_draft(struct rg_parser *parser, uint32_t *node)
{
    struct syntax *syntax = parser->syntax;
    struct class *draft = &parser->draft;
    draft->ignore_case = parser->flags & FLAG_IGNORE_CASE;
    draft->of_bytes = !(parser->flags & FLAG_UNICODE);
    uint32_t number;
    TRY(number_draft(parser, &number));
    if (number == syntax->sets.count) {
        TRY(ARRAY_RESERVE(&syntax->sets, 1));
        struct class *class = malloc(sizeof *class);
        if (!class)
            return STATUS_NO_MEMORY;
        *class = *draft;
        draft->terms = (struct terms){0};
        class_settle(class);
        syntax->sets.items[syntax->sets.count++] = (struct charset){.class = class};
    }
    draft->terms.count = 0;
    const struct class *class = syntax->sets.items[number].class;
    return class->member_count == 1 ? syntax_add(syntax, NODE_CHARACTER, class->members[0], node)
                                    : syntax_add(syntax, NODE_SET, number, node);
}

static enum status add_atom(struct rg_parser *parser, struct atom atom, uint32_t *node)
{
    if (atom.kind == ATOM_ASSERTION)
        return syntax_add(parser->syntax, NODE_ASSERTION, atom.value, node);
    if (atom.kind == ATOM_CHARACTER) {
        uint32_t variants[MAX_CASE_VARIANTS];
        if (!(parser->flags & FLAG_IGNORE_CASE) ||
            (atom.value >= 0x80 && !(parser->flags & FLAG_UNICODE)) ||
            unicode_variants(parser->syntax->unicode, atom.value, variants) == 1)
            return syntax_add(parser->syntax, NODE_CHARACTER, atom.value, node);
    }
    TRY(rg_draft_atom(parser, atom));
    return add_draft(parser, node);
}

static enum status add_dot(struct rg_parser *parser, uint32_t *node)
{
    if (!(parser->flags & FLAG_DOT_ALL))
        TRY(rg_draft_range(parser, '\n', '\n'));
    if (!(parser->flags & FLAG_DOT_ALL) && parser->flags & FLAG_CRLF)
        TRY(rg_draft_range(parser, '\r', '\r'));
    TRY(class_combine(&parser->draft, TERM_UNION, 0, true));
    /* Case makes no difference here, and would be looked up for each character. */
    unsigned flags = parser->flags;
    parser->flags &= ~(unsigned)FLAG_IGNORE_CASE;
    enum status status = add_draft(parser, node);
    parser->flags = flags;
    return status;
}

static enum status add_anchor(struct rg_parser *parser, bool at_end, uint32_t *node)
{
    enum assertion assertion = at_end ? AT_TEXT_END : AT_TEXT_START;
    if (parser->flags & FLAG_LINE_ANCHORS && parser->flags & FLAG_CRLF)
        assertion = at_end ? AT_CRLF_LINE_END : AT_CRLF_LINE_START;
    else if (parser->flags & FLAG_LINE_ANCHORS)
        assertion = at_end ? AT_LINE_END : AT_LINE_START;
    return syntax_add(parser->syntax, NODE_ASSERTION, assertion, node);
}

/* The letters of "(?i-s)" or "(?i-s:", up to the ")" or ":". */
static enum status parse_flags(struct rg_parser *parser)
{
    static const char letters[] = "imsUuxR";
    struct pattern_reader *reader = &parser->reader;
    unsigned seen = 0;
    for (bool on = true; !is_among(reader_peek(reader), ":)"); reader->rest.begin++) {
        uint8_t letter = reader_peek(reader);
        if (letter == '-' && on && reader->rest.end - reader->rest.begin > 1 &&
            !is_among(reader->rest.begin[1], ":)")) {
            on = false;
            continue;
        }
        if (!is_among(letter, letters))
            return rg_reject(parser, reader->rest.begin, "expected a flag, one of imsUuxR");
        unsigned flag = 1U << (strchr(letters, letter) - letters);
        if (seen & flag)
            return rg_reject(parser, reader->rest.begin, "a flag is given twice");
        seen |= flag;
        parser->flags = on ? parser->flags | flag : parser->flags & ~flag;
    }
    return STATUS_OK;
}

static enum status check_name_character(struct rg_parser *parser, uint32_t character, bool is_first)
{
    if (character < 0x80)
        return (is_first ? is_ascii_letter(character) || character == '_'
                         : is_ascii_word(character) || is_among(character, ".[]"))
                   ? STATUS_OK
                   : STATUS_BAD_PATTERN;
    static const char *const allowed[] = {"Alphabetic", "N"};
    for (size_t i = 0; i < (is_first ? 1 : COUNT_OF(allowed)); i++) {
        const uint8_t *name = (const uint8_t *)allowed[i];
        uint32_t property;
        TRY(unicode_property_named(parser->syntax->unicode,
                                   (struct span){name, name + strlen(allowed[i])}, &property));
        if (unicode_has(parser->syntax->unicode, property, character))
            return STATUS_OK;
    }
    return STATUS_BAD_PATTERN;
}

/* What follows "(?<", as the name of the newest group. */
static enum status parse_name(struct rg_parser *parser)
{
    struct pattern_reader *reader = &parser->reader;
    struct span name = {reader->rest.begin, NULL};
    do {
        const uint8_t *place = reader->rest.begin;
        uint32_t character = reader_done(reader) ? 0 : reader_next(reader);
        enum status status = check_name_character(parser, character, place == name.begin);
        if (status != STATUS_OK) {
            rg_reject(parser, place, "invalid name for a group");
            return status;
        }
        name.end = reader->rest.begin;
    } while (!reader_takes(reader, ">"));
    if (syntax_group_named(parser->syntax, name) != SIZE_MAX)
        return rg_reject(parser, name.begin, "two groups have the same name");
    return syntax_name_group(parser->syntax, name, parser->syntax->group_count);
}

static enum status parse_choice(struct rg_parser *parser, struct piece *choice);

static enum status parse_group(struct rg_parser *parser, struct piece *group)
{
    struct pattern_reader *reader = &parser->reader;
    const uint8_t *start = reader->rest.begin++;
    unsigned outer_flags = parser->flags;
    uint32_t number = 0;
    rg_skip_space(parser);
    if (reader_sees(reader, "?=") || reader_sees(reader, "?!") || reader_sees(reader, "?<=") ||
        reader_sees(reader, "?<!")) {
        parser->error->remedy = RG_REMEDY_PCRE2;
        return rg_reject(parser, start, "look-ahead and look-behind are not supported");
    }
    if (reader_takes(reader, "?P<") || reader_takes(reader, "?<")) {
        number = ++parser->syntax->group_count;
        TRY(parse_name(parser));
    } else if (!reader_sees(reader, "?)") && reader_takes(reader, "?")) {
        TRY(parse_flags(parser));
        /* "(?i)" holds to the end of the group around it, later alternatives included. */
        if (reader_next(reader) == ')')
            return STATUS_OK;
    } else {
        number = ++parser->syntax->group_count;
    }
    if (++parser->open_groups > RG_MAX_NESTING)
        return rg_reject(parser, start, "nested too deeply");
    TRY(parse_choice(parser, group));
    if (!reader_takes(reader, ")"))
        return rg_reject(parser, start, "unclosed group");
    parser->open_groups--;
    parser->flags = outer_flags;
    TRY(deepen(parser, start, group));
    return number ? add_parent(parser->syntax, NODE_GROUP, number, &group->node) : STATUS_OK;
}

static enum status parse_operand(struct rg_parser *parser, struct piece *piece)
{
    struct pattern_reader *reader = &parser->reader;
    struct atom atom;
    *piece = (struct piece){NO_NODE, 0};
    switch (reader_peek(reader)) {
    case '(': return parse_group(parser, piece);
    case '[': TRY(rg_parse_brackets(parser, &piece->depth)); return add_draft(parser, &piece->node);
    case '.': reader->rest.begin++; return add_dot(parser, &piece->node);
    case '^':
    case '$': return add_anchor(parser, reader_next(reader) == '$', &piece->node);
    case '*':
    case '+':
    case '?':
    case '{': return rg_reject(parser, reader->rest.begin, "nothing to repeat");
    default: TRY(rg_parse_atom(parser, &atom)); return add_atom(parser, atom, &piece->node);
    }
}

static void skip_blanks(struct rg_parser *parser)
{
    while (is_among(reader_peek(&parser->reader), " \t\n\v\f\r"))
        parser->reader.rest.begin++;
    rg_skip_space(parser);
}

static enum status parse_count(struct rg_parser *parser, uint64_t *count)
{
    struct pattern_reader *reader = &parser->reader;
    skip_blanks(parser);
    const uint8_t *start = reader->rest.begin;
    for (*count = 0; is_ascii_digit(reader_peek(reader)) && *count <= UINT32_MAX;
         rg_skip_space(parser))
        *count = *count * 10 + reader_next(reader) - '0';
    if (reader->rest.begin == start || *count > UINT32_MAX)
        return rg_reject(parser, start, "expected the count of a repeat");
    skip_blanks(parser);
    return STATUS_OK;
}

/* What follows a "{". */
static enum status parse_interval(struct rg_parser *parser, uint16_t *least, uint16_t *most)
{
    struct pattern_reader *reader = &parser->reader;
    const uint8_t *start = reader->rest.begin - 1;
    uint64_t low;
    TRY(parse_count(parser, &low));
    uint64_t high = low;
    bool has_comma = reader_takes(reader, ",");
    rg_skip_space(parser);
    bool is_open = has_comma && reader_sees(reader, "}");
    if (has_comma && !is_open)
        TRY(parse_count(parser, &high));
    if (!reader_takes(reader, "}"))
        return rg_reject(parser, start, "unclosed count of a repeat");
    if (low > high)
        return rg_reject(parser, start, "the counts of a repeat are in the wrong order");
    if (high > REPEAT_MAX) {
        rg_reject(parser, start, "the count of a repeat is above 32767");
        return STATUS_DECLINED;
    }
    *least = (uint16_t)low;
    *most = is_open ? REPEAT_UNBOUNDED : (uint16_t)high;
    rg_skip_space(parser);
    return STATUS_OK;
}

static enum status parse_repeat(struct rg_parser *parser, struct piece *piece)
{
    const uint8_t *start = parser->reader.rest.begin;
    uint32_t sign = reader_next(&parser->reader);
    uint16_t least = sign == '+';
    uint16_t most = sign == '?' ? 1 : REPEAT_UNBOUNDED;
    if (sign == '{')
        TRY(parse_interval(parser, &least, &most));
    bool is_lazy = reader_takes(&parser->reader, "?") == !(parser->flags & FLAG_SWAP_GREED);
    TRY(deepen(parser, start, piece));
    if (most == 0)
        return syntax_add(parser->syntax, NODE_SEQUENCE, 0, &piece->node);
    if (least == 1 && most == 1)
        return STATUS_OK;
    TRY(add_parent(parser->syntax, NODE_REPEAT, is_lazy, &piece->node));
    parser->syntax->nodes.items[piece->node].least = least;
    parser->syntax->nodes.items[piece->node].most = most;
    return STATUS_OK;
}

/* Make `part` the next child of `whole`, or its children if it is of the same kind. */
static void adopt(struct syntax *syntax, struct piece *whole, uint32_t *last, struct piece part)
{
    const struct node *nodes = syntax->nodes.items;
    whole->depth = MAX(whole->depth, part.depth);
    if (part.node == NO_NODE)
        return;
    if (nodes[part.node].kind != nodes[whole->node].kind)
        syntax_append(syntax, whole->node, last, part.node);
    else
        for (uint32_t child = nodes[part.node].child; child != NO_NODE; child = nodes[child].next)
            syntax_append(syntax, whole->node, last, child);
}

/* Having read `count` parts into `whole`, put an only child in its place. */
static enum status close_list(struct rg_parser *parser, struct piece *whole, uint32_t last,
                              size_t count)
{
    if (last != NO_NODE && parser->syntax->nodes.items[whole->node].child == last)
        whole->node = last;
    return count > 1 ? deepen(parser, parser->reader.rest.begin, whole) : STATUS_OK;
}

static enum status parse_sequence(struct rg_parser *parser, struct piece *sequence)
{
    struct pattern_reader *reader = &parser->reader;
    uint32_t last = NO_NODE;
    size_t count = 0;
    sequence->depth = 0;
    TRY(syntax_add(parser->syntax, NODE_SEQUENCE, 0, &sequence->node));
    rg_skip_space(parser);
    for (; !reader_done(reader) && !is_among(reader_peek(reader), "|)"); count++) {
        struct piece part;
        TRY(parse_operand(parser, &part));
        for (rg_skip_space(parser); part.node != NO_NODE && is_among(reader_peek(reader), "*+?{");
             rg_skip_space(parser))
            TRY(parse_repeat(parser, &part));
        adopt(parser->syntax, sequence, &last, part);
    }
    return close_list(parser, sequence, last, count);
}

static enum status parse_choice(struct rg_parser *parser, struct piece *choice)
{
    uint32_t last = NO_NODE;
    size_t count = 0;
    choice->depth = 0;
    TRY(syntax_add(parser->syntax, NODE_CHOICE, 0, &choice->node));
    do {
        struct piece branch;
        TRY(parse_sequence(parser, &branch));
        adopt(parser->syntax, choice, &last, branch);
        count++;
    } while (reader_takes(&parser->reader, "|"));
    TRY(close_list(parser, choice, last, count));
    return count > 1 ? lift_common_start(parser->syntax, &choice->node) : STATUS_OK;
}

enum status parse_rg(struct syntax *syntax, struct span text, unsigned flags,
                     struct literal_census *census, struct rg_pattern_error *error)
{
    struct rg_parser parser = {.syntax = syntax,
                               .reader = {.rest = text, .utf8 = true},
                               .text = text.begin,
                               .flags = flags,
                               .draft.unicode = syntax->unicode,
                               .census = census,
                               .error = error};
    struct piece root = {NO_NODE, 0};
    enum status status = parse_choice(&parser, &root);
    syntax->root = root.node;
    if (status == STATUS_OK && !reader_done(&parser.reader))
        status = rg_reject(&parser, parser.reader.rest.begin, "unopened group");
    interner_free(&parser.class_keys);
    ARRAY_FREE(&parser.key);
    ARRAY_FREE(&parser.draft.terms);
    TRY(unicode_failure(syntax->unicode));
    return status;
}
