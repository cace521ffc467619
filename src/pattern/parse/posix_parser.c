/* POSIX basic and extended regular expressions, with GNU's extensions. */
#include "pattern/parse/cursor.h"

#include "os/string.h"
#include "pattern/multibyte/to_utf8.h"

enum {
    CACHED_SETS = 1024
};

/* Sets that are written without brackets are made once each. Their keys are these, or a letter. */
enum {
    KEY_ANY = 1,
    KEY_WORD,
    KEY_NOT_WORD,
    KEY_SPACE,
    KEY_NOT_SPACE
};

struct parser {
    struct syntax *syntax;
    struct pattern_reader reader;
    bool extended;
    size_t pattern_offset;
    uint32_t first_group;   /* the tree's number for this pattern's \1 */
    unsigned closed_groups; /* a bit for each of \1 to \9 that may be referred to here */
    unsigned open_groups;
    bool nothing_before; /* this branch has had nothing but anchors so far */
    bool is_rehearsal;   /* warnings wait until the whole list is known to be valid */
    bool has_warnings;
    struct {
        uint32_t key;
        uint32_t set;
    } cache[CACHED_SETS];
};

/* A subtree, with the figures that the limits apply to. */
struct parsed {
    uint32_t node;
    unsigned nesting;
    uint64_t size;
};

static void report(const struct parser *parser, enum pattern_fault fault)
{
    pattern_complain(&parser->syntax->options,
                     (struct pattern_complaint){.fault = fault, .offset = parser->pattern_offset});
}

static void warn(struct parser *parser, enum pattern_fault fault)
{
    parser->has_warnings = true;
    if (!parser->is_rehearsal)
        report(parser, fault);
}

/* An operator that takes a backslash in a BRE and none in an ERE. `spelling` has one. */
static bool sees_operator(const struct parser *parser, const char *spelling)
{
    return reader_sees(&parser->reader, spelling + parser->extended);
}

static bool takes_operator(struct parser *parser, const char *spelling)
{
    return reader_takes(&parser->reader, spelling + parser->extended);
}

static enum status check_limits(struct parser *parser, const struct parsed *parsed)
{
    if (parsed->nesting > MAX_NESTING)
        return reader_fails(&parser->reader, FAULT_TOO_DEEP);
    return parsed->size > MAX_EXPANDED_SIZE || parser->syntax->nodes.count > MAX_EXPANDED_SIZE
               ? reader_fails(&parser->reader, FAULT_TOO_BIG)
               : STATUS_OK;
}

static enum status add_leaf(struct parser *parser, enum node_kind kind, uint32_t value,
                            struct parsed *leaf)
{
    *leaf = (struct parsed){.size = 1};
    return syntax_add(parser->syntax, kind, value, &leaf->node);
}

/* Put *inner below a new node, which takes its place. */
static enum status wrap(struct parser *parser, enum node_kind kind, uint32_t value,
                        struct parsed *inner)
{
    uint32_t child = inner->node;
    TRY(syntax_add(parser->syntax, kind, value, &inner->node));
    parser->syntax->nodes.items[inner->node].child = child;
    inner->nesting++;
    inner->size++;
    return STATUS_OK;
}

static enum status adopt(struct parser *parser, struct parsed *parent, uint32_t *last,
                         struct parsed child)
{
    syntax_append(parser->syntax, parent->node, last, child.node);
    parent->nesting = MAX(parent->nesting, child.nesting);
    parent->size += child.size;
    return check_limits(parser, parent);
}

static enum status add_cached_set(struct parser *parser, uint32_t key, struct parsed *atom)
{
    uint32_t slot = key % CACHED_SETS;
    if (parser->cache[slot].key == key)
        return add_leaf(parser, NODE_SET, parser->cache[slot].set, atom);
    struct charset set = {.negated = key == KEY_ANY || key == KEY_NOT_WORD || key == KEY_NOT_SPACE};
    if (key == KEY_SPACE || key == KEY_NOT_SPACE) {
        set.classes = charset_class_named("space", 5);
    } else if (key == KEY_WORD || key == KEY_NOT_WORD) {
        set.classes = charset_class_named("alnum", 5);
        TRY(ARRAY_PUSH(&set.ranges, (struct char_range){'_', '_'}));
    } else if (key == KEY_ANY && parser->reader.utf8) {
        TRY(ARRAY_PUSH(&set.ranges, (struct char_range){LAST_CODE_POINT + 1, STRAY_BYTE - 1}));
    } else if (key != KEY_ANY) {
        set.ignore_case = true;
        TRY(ARRAY_PUSH(&set.ranges, (struct char_range){key, key}));
    }
    parser->cache[slot].key = key;
    parser->cache[slot].set = (uint32_t)parser->syntax->sets.count;
    return syntax_add_set(parser->syntax, set, &atom->node);
}

/* A stray byte of a recoded pattern comes after its mark, and a repeat applies to both. */
static enum status add_marked_byte(struct parser *parser, struct parsed *atom)
{
    uint32_t bytes[] = {STRAY_BYTE + STRAY_MARK, reader_next(&parser->reader)};
    TRY(add_leaf(parser, NODE_SEQUENCE, 0, atom));
    for (uint32_t i = 0, last = NO_NODE; i < COUNT_OF(bytes); i++) {
        struct parsed byte;
        TRY(add_leaf(parser, NODE_CHARACTER, bytes[i], &byte));
        TRY(adopt(parser, atom, &last, byte));
    }
    return STATUS_OK;
}

static enum status add_character(struct parser *parser, uint32_t character, struct parsed *atom)
{
    if (parser->syntax->options.recoded && character == STRAY_BYTE + STRAY_MARK)
        return add_marked_byte(parser, atom);
    uint32_t variants[MAX_CASE_VARIANTS];
    if (parser->syntax->options.ignore_case &&
        case_variants(character, parser->reader.utf8, variants) > 1)
        return add_cached_set(parser, character, atom);
    return add_leaf(parser, NODE_CHARACTER, character, atom);
}

static enum status parse_escape(struct parser *parser, struct parsed *atom)
{
    if (reader_done(&parser->reader))
        return reader_fails(&parser->reader, FAULT_TRAILING_BACKSLASH);
    uint32_t character = reader_next(&parser->reader);
    if (character >= '1' && character <= '9') {
        if (!(parser->closed_groups >> (character - '1') & 1))
            return reader_fails(&parser->reader, FAULT_BACKREF);
        parser->syntax->has_backrefs = true;
        return add_leaf(parser, NODE_BACKREF, parser->first_group + (character - '1'), atom);
    }
    switch (character) {
    case 'w': return add_cached_set(parser, KEY_WORD, atom);
    case 'W': return add_cached_set(parser, KEY_NOT_WORD, atom);
    case 's': return add_cached_set(parser, KEY_SPACE, atom);
    case 'S': return add_cached_set(parser, KEY_NOT_SPACE, atom);
    default: return add_character(parser, character, atom);
    }
}

/* In a BRE, ^ is an anchor only at the start of a branch, and $ only at the end. */
static bool takes_anchor(struct parser *parser, bool starts_branch, enum assertion *assertion)
{
    static const struct {
        const char *spelling;
        enum assertion assertion;
    } anchors[] = {
        {"\\<", AT_WORD_START},    {"\\>", AT_WORD_END},   {"\\b", AT_WORD_EDGE},
        {"\\B", NOT_AT_WORD_EDGE}, {"\\`", AT_LINE_START}, {"\\'", AT_LINE_END},
    };
    struct pattern_reader *reader = &parser->reader;
    for (size_t i = 0; i < COUNT_OF(anchors) && reader_sees(reader, "\\"); i++) {
        *assertion = anchors[i].assertion;
        if (reader_takes(reader, anchors[i].spelling))
            return true;
    }
    *assertion = reader_sees(reader, "^") ? AT_LINE_START : AT_LINE_END;
    if (*assertion == AT_LINE_START)
        return (parser->extended || starts_branch) && reader_takes(reader, "^");
    return (parser->extended || reader->rest.begin + 1 == reader->rest.end ||
            reader_sees(reader, "$\\)") || reader_sees(reader, "$\\|")) &&
           reader_takes(reader, "$");
}

struct bounds {
    unsigned least;
    unsigned most;
};

/* What follows an opening brace. STATUS_DECLINED, in an ERE, if the brace is just a character. */
static enum status parse_interval(struct parser *parser, struct bounds *bounds)
{
    struct pattern_reader *reader = &parser->reader;
    bool has_least = reader_takes_count(reader, &bounds->least);
    bool has_comma = reader_takes(reader, ",");
    bounds->most = bounds->least;
    bool is_unbounded = has_comma && !reader_takes_count(reader, &bounds->most);
    if (is_unbounded)
        bounds->most = REPEAT_UNBOUNDED;
    bool closed = takes_operator(parser, "\\}");
    if (closed && (has_comma || has_least) && bounds->least <= bounds->most)
        return (is_unbounded ? bounds->least : bounds->most) > REPEAT_MAX
                   ? reader_fails(reader, FAULT_TOO_BIG)
                   : STATUS_OK;
    if (parser->extended && (parser->nothing_before || !(closed || reader_sees(reader, ","))))
        return STATUS_DECLINED;
    size_t left = (size_t)(reader->rest.end - reader->rest.begin);
    bool ends = closed || memchr(reader->rest.begin, ',', left) ||
                os_memmem(reader->rest.begin, left, "\\}", 2);
    return reader_fails(reader, ends ? FAULT_INTERVAL : FAULT_OPEN_BRACE);
}

/* Read a repeat operator; STATUS_DECLINED if none comes next. */
static enum status parse_bounds(struct parser *parser, struct bounds *bounds)
{
    struct span before = parser->reader.rest;
    enum pattern_fault warning = WARNING_LEADING_STAR;
    if (parser->nothing_before && !parser->extended)
        return STATUS_DECLINED;
    if (reader_takes(&parser->reader, "*")) {
        *bounds = (struct bounds){0, REPEAT_UNBOUNDED};
    } else if (takes_operator(parser, "\\+")) {
        *bounds = (struct bounds){1, REPEAT_UNBOUNDED};
        warning = WARNING_LEADING_PLUS;
    } else if (takes_operator(parser, "\\?")) {
        *bounds = (struct bounds){0, 1};
        warning = WARNING_LEADING_QUESTION_MARK;
    } else {
        enum status status =
            takes_operator(parser, "\\{") ? parse_interval(parser, bounds) : STATUS_DECLINED;
        if (status != STATUS_OK) {
            parser->reader.rest = before;
            return status;
        }
        warning = WARNING_LEADING_INTERVAL;
    }
    if (parser->nothing_before)
        warn(parser, warning);
    parser->nothing_before &= warning != WARNING_LEADING_INTERVAL;
    return STATUS_OK;
}

static enum status parse_repeats(struct parser *parser, struct parsed *atom)
{
    struct bounds bounds;
    enum status status;
    while ((status = parse_bounds(parser, &bounds)) == STATUS_OK) {
        atom->size *= MAX(bounds.most == REPEAT_UNBOUNDED ? bounds.least : bounds.most, 1);
        TRY(wrap(parser, NODE_REPEAT, 0, atom));
        parser->syntax->nodes.items[atom->node].least = (uint16_t)bounds.least;
        parser->syntax->nodes.items[atom->node].most = (uint16_t)bounds.most;
        TRY(check_limits(parser, atom));
    }
    return status == STATUS_DECLINED ? STATUS_OK : status;
}

/* Recursive: groups nest at most MAX_NESTING deep. */

static enum status parse_branches(struct parser *parser, struct parsed *choice);

static enum status parse_group(struct parser *parser, struct parsed *atom)
{
    uint32_t number = ++parser->syntax->group_count;
    if (++parser->open_groups > MAX_NESTING)
        return reader_fails(&parser->reader, FAULT_TOO_DEEP);
    TRY(parse_branches(parser, atom));
    if (!takes_operator(parser, "\\)"))
        return reader_fails(&parser->reader, FAULT_OPEN_GROUP);
    parser->open_groups--;
    parser->nothing_before = false;
    if (number - parser->first_group < 9)
        parser->closed_groups |= 1U << (number - parser->first_group);
    return wrap(parser, NODE_GROUP, number, atom);
}

static enum status parse_atom(struct parser *parser, bool starts_branch, struct parsed *atom)
{
    struct pattern_reader *reader = &parser->reader;
    *atom = (struct parsed){.size = 1};
    enum assertion assertion;
    if (takes_anchor(parser, starts_branch, &assertion))
        return add_leaf(parser, NODE_ASSERTION, assertion, atom);
    parser->nothing_before = false;
    if (takes_operator(parser, "\\("))
        return parse_group(parser, atom);
    if (!parser->extended && reader_sees(reader, "\\)"))
        return reader_fails(reader, FAULT_CLOSE_GROUP);
    uint32_t character = reader_next(reader);
    switch (character) {
    case '.': return add_cached_set(parser, KEY_ANY, atom);
    case '[': return parse_bracket(reader, parser->syntax, &atom->node);
    case '\\': return parse_escape(parser, atom);
    default: return add_character(parser, character, atom);
    }
}

static bool ends_branch(const struct parser *parser)
{
    return reader_done(&parser->reader) || sees_operator(parser, "\\|") ||
           (parser->open_groups > 0 && sees_operator(parser, "\\)"));
}

static enum status parse_branch(struct parser *parser, struct parsed *sequence)
{
    TRY(add_leaf(parser, NODE_SEQUENCE, 0, sequence));
    parser->nothing_before = true;
    /* In an ERE, a repeat with nothing before it applies to the empty string. */
    struct bounds ignored;
    enum status status;
    const uint8_t *start = parser->reader.rest.begin;
    while (parser->extended && (parser->nothing_before || parser->reader.rest.begin > start) &&
           (status = parse_bounds(parser, &ignored)) != STATUS_DECLINED)
        TRY(status);
    for (uint32_t last = NO_NODE; !ends_branch(parser);) {
        struct parsed atom;
        TRY(parse_atom(parser, last == NO_NODE, &atom));
        TRY(parse_repeats(parser, &atom));
        TRY(adopt(parser, sequence, &last, atom));
    }
    return STATUS_OK;
}

static enum status parse_branches(struct parser *parser, struct parsed *choice)
{
    TRY(add_leaf(parser, NODE_CHOICE, 0, choice));
    /* A branch cannot refer to the groups of another, but what follows them all can. */
    unsigned closed_before = parser->closed_groups;
    unsigned closed_in_any = closed_before;
    uint32_t last = NO_NODE;
    do {
        struct parsed branch;
        parser->closed_groups = closed_before;
        TRY(parse_branch(parser, &branch));
        TRY(adopt(parser, choice, &last, branch));
        closed_in_any |= parser->closed_groups;
    } while (takes_operator(parser, "\\|"));
    parser->closed_groups = closed_in_any;
    if (parser->syntax->nodes.items[choice->node].child == last)
        choice->node = last;
    return STATUS_OK;
}

static enum status parse_list(struct parser *parser, const uint8_t *list, size_t length)
{
    struct syntax *syntax = parser->syntax;
    struct parsed all;
    TRY(add_leaf(parser, NODE_CHOICE, 0, &all));
    enum status verdict = STATUS_OK;
    uint32_t last = NO_NODE;
    for (size_t at = 0; at < length; at = (size_t)(parser->reader.rest.end - list) + 1) {
        parser->reader.rest = (struct span){list + at, os_rawmemchr(list + at, '\n')};
        parser->pattern_offset = at;
        parser->first_group = syntax->group_count + 1;
        parser->closed_groups = parser->open_groups = 0;
        struct parsed one;
        enum status status = parse_branches(parser, &one);
        if (status == STATUS_OK)
            status = adopt(parser, &all, &last, one);
        if (status != STATUS_BAD_PATTERN) {
            TRY(status);
            continue;
        }
        report(parser, parser->reader.fault);
        verdict = status;
        if (parser->reader.fault == FAULT_TOO_BIG)
            break;
    }
    syntax->root = all.node;
    return verdict;
}

enum status parse_posix(struct syntax *syntax, const uint8_t *list, size_t length)
{
    const struct pattern_options *options = &syntax->options;
    struct parser fresh = {.syntax = syntax,
                           .reader.utf8 = options->utf8,
                           .extended = options->syntax == SYNTAX_EXTENDED};
    struct parser parser = fresh;
    parser.is_rehearsal = true;
    TRY(parse_list(&parser, list, length));
    if (parser.has_warnings) {
        syntax_free(syntax);
        syntax->group_count = 0;
        TRY(parse_list(&fresh, list, length));
    }
    if (options->whole_lines)
        return syntax_enclose(syntax, NODE_ASSERTION, AT_LINE_START, AT_LINE_END, &syntax->root);
    if (options->whole_words)
        return syntax_enclose(syntax, NODE_ASSERTION, NOT_AFTER_WORD, NOT_BEFORE_WORD,
                              &syntax->root);
    return STATUS_OK;
}
