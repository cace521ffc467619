/* The structure of a Perl pattern: groups, alternatives and repeats. PCRE2 alone judges whether a
 * pattern is valid, so any tree will do for one that is not. */
#include "pattern/parse/perl_parser.h"

enum group_kind {
    GROUP_PLAIN,
    GROUP_LOOKS_FOR,
    GROUP_LOOKS_AGAINST,
};

/* Pass over what may stand between an atom and its repeat without parting them. */
static enum status skip_fillers(struct perl_parser *parser)
{
    struct pattern_reader *reader = &parser->reader;
    for (;;) {
        if (reader_takes(reader, "\\E"))
            parser->quoting = false;
        else if (!parser->quoting && reader_takes(reader, "\\Q"))
            parser->quoting = true;
        else if (!parser->quoting && reader_takes(reader, "(?#"))
            TRY(perl_skip_past(parser, ')'));
        else
            return STATUS_OK;
    }
}

/* Whether some release of PCRE2 may take what comes next for a counted repeat. */
static bool sees_interval(const struct perl_parser *parser)
{
    if (reader_peek(&parser->reader) != '{')
        return false;
    const uint8_t *at = parser->reader.rest.begin + 1;
    bool has_digit = false;
    for (; at < parser->reader.rest.end && is_among(*at, "0123456789, \t"); at++)
        has_digit |= *at >= '0';
    return has_digit && at < parser->reader.rest.end && *at == '}';
}

static bool sees_repeat(const struct perl_parser *parser)
{
    return !parser->quoting &&
           (is_among(reader_peek(&parser->reader), "*+?") || sees_interval(parser));
}

/* Put *node below the repeat that comes next. */
static enum status parse_repeat(struct perl_parser *parser, uint32_t *node)
{
    struct pattern_reader *reader = &parser->reader;
    uint32_t sign = reader_next(reader);
    unsigned least = sign == '+';
    unsigned most = sign == '?' ? 1 : REPEAT_UNBOUNDED;
    if (sign == '{') {
        if (!reader_takes_count(reader, &least))
            return STATUS_DECLINED;
        most = least;
        if (reader_takes(reader, ",") && !reader_takes_count(reader, &most))
            most = REPEAT_UNBOUNDED;
        if (!reader_takes(reader, "}"))
            return STATUS_DECLINED;
    }
    /* A lazy or possessive repeat matches nothing that the greedy one could not. */
    if (is_among(reader_peek(&parser->reader), "?+"))
        reader_next(reader);
    uint32_t child = *node;
    TRY(syntax_add(parser->syntax, NODE_REPEAT, 0, node));
    struct node *repeat = &parser->syntax->nodes.items[*node];
    repeat->child = child;
    repeat->least = (uint16_t)MIN(least, REPEAT_MAX);
    repeat->most = (uint16_t)(most > REPEAT_MAX ? REPEAT_UNBOUNDED : most);
    return STATUS_OK;
}

/* The letters of "(?i)" or "(?i:", up to the ")" or ":". */
static enum status parse_settings(struct perl_parser *parser)
{
    for (bool on = true; is_among(reader_peek(&parser->reader), "-^imnsJU");) {
        uint32_t letter = reader_next(&parser->reader);
        on &= letter != '-';
        if (letter == 'i' || letter == '^')
            parser->ignore_case = on && letter == 'i';
        parser->leaves_line |= is_among(letter, "^ms");
    }
    return is_among(reader_peek(&parser->reader), ":)") ? STATUS_OK : STATUS_DECLINED;
}

/* What stands between a "(" and the group's contents. */
static enum status parse_opening(struct perl_parser *parser, enum group_kind *kind)
{
    struct pattern_reader *reader = &parser->reader;
    *kind = GROUP_PLAIN;
    if (!reader_takes(reader, "?"))
        return reader_sees(reader, "*") ? STATUS_DECLINED : STATUS_OK;
    if (reader_takes(reader, "=") || reader_takes(reader, "<="))
        *kind = GROUP_LOOKS_FOR;
    else if (reader_takes(reader, "!") || reader_takes(reader, "<!"))
        *kind = GROUP_LOOKS_AGAINST;
    else if (reader_sees(reader, "<*"))
        return STATUS_DECLINED;
    else if (reader_takes(reader, "<") || reader_takes(reader, "P<"))
        return perl_skip_past(parser, '>');
    else if (reader_takes(reader, "'"))
        return perl_skip_past(parser, '\'');
    else if (!reader_takes(reader, ">") && !reader_takes(reader, "|"))
        return parse_settings(parser);
    return STATUS_OK;
}

static enum status parse_branches(struct perl_parser *parser, uint32_t *choice);

static enum status parse_group(struct perl_parser *parser, uint32_t *node)
{
    struct pattern_reader *reader = &parser->reader;
    bool outer_ignore_case = parser->ignore_case;
    const uint8_t *start = reader->rest.begin;
    enum group_kind kind;
    TRY(parse_opening(parser, &kind));
    bool has_settings = reader->rest.begin > start && !is_among(start[1], "=!<>|'P");
    /* "(?i)" holds to the end of the group around it, later alternatives included. */
    if (has_settings && reader_next(reader) == ')')
        return syntax_add(parser->syntax, NODE_SEQUENCE, 0, node);
    if (++parser->open_groups > MAX_NESTING)
        return STATUS_DECLINED;
    TRY(parse_branches(parser, node));
    if (!reader_takes(reader, ")"))
        return STATUS_DECLINED;
    parser->open_groups--;
    parser->ignore_case = outer_ignore_case;
    if (kind == GROUP_LOOKS_AGAINST)
        return syntax_add(parser->syntax, NODE_SEQUENCE, 0, node);
    /* What a lookaround finds is in the line, but it overlaps its neighbours and cannot join them.
     */
    return kind == GROUP_LOOKS_FOR ? syntax_enclose(parser->syntax, NODE_UNKNOWN, 0, 0, node)
                                   : STATUS_OK;
}

static enum status parse_atom(struct perl_parser *parser, uint32_t *node)
{
    if (sees_repeat(parser))
        return STATUS_DECLINED;
    uint32_t character = reader_next(&parser->reader);
    if (parser->quoting)
        return perl_add_character(parser, character, node);
    switch (character) {
    case '(': return parse_group(parser, node);
    case '[': return perl_parse_class(parser, node);
    case '\\': return perl_parse_escape(parser, node);
    case '.': return syntax_add(parser->syntax, NODE_UNKNOWN, 0, node);
    case '^': return syntax_add(parser->syntax, NODE_ASSERTION, AT_LINE_START, node);
    case '$': return syntax_add(parser->syntax, NODE_ASSERTION, AT_LINE_END, node);
    default: return perl_add_character(parser, character, node);
    }
}

static bool ends_branch(const struct perl_parser *parser)
{
    return reader_done(&parser->reader) ||
           (!parser->quoting && is_among(reader_peek(&parser->reader), "|)"));
}

static enum status parse_branch(struct perl_parser *parser, uint32_t *sequence)
{
    TRY(syntax_add(parser->syntax, NODE_SEQUENCE, 0, sequence));
    TRY(skip_fillers(parser));
    for (uint32_t last = NO_NODE; !ends_branch(parser);) {
        uint32_t atom;
        TRY(parse_atom(parser, &atom));
        TRY(skip_fillers(parser));
        if (sees_repeat(parser))
            TRY(parse_repeat(parser, &atom));
        TRY(skip_fillers(parser));
        syntax_append(parser->syntax, *sequence, &last, atom);
    }
    return STATUS_OK;
}

static enum status parse_branches(struct perl_parser *parser, uint32_t *choice)
{
    TRY(syntax_add(parser->syntax, NODE_CHOICE, 0, choice));
    uint32_t last = NO_NODE;
    do {
        uint32_t branch;
        TRY(parse_branch(parser, &branch));
        syntax_append(parser->syntax, *choice, &last, branch);
    } while (reader_takes(&parser->reader, "|"));
    return STATUS_OK;
}

enum status parse_perl(struct syntax *syntax, struct span pattern)
{
    struct perl_parser parser = {.syntax = syntax,
                                 .reader = {.rest = pattern, .utf8 = syntax->options.utf8},
                                 .ignore_case = syntax->options.ignore_case};
    enum status status = parse_branches(&parser, &syntax->root);
    if (status == STATUS_OK && !reader_done(&parser.reader))
        status = STATUS_DECLINED;
    syntax->stays_in_line = status == STATUS_OK && !parser.leaves_line;
    return status == STATUS_DECLINED ? syntax_add(syntax, NODE_UNKNOWN, 0, &syntax->root) : status;
}
