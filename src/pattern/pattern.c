/* Choosing the engines for a pattern. */
#include "pattern/compiled.h"

#include "base/bytes.h"
#include "os/string.h"
#include "pattern/shapes/shapes.h"

/* Literals that are guessed to be more frequent than this are not looked for in a scan. */
#define MAX_PREFILTER_FREQUENCY 0.1

bool is_plain(const uint8_t *list, size_t length, enum pattern_syntax syntax)
{
    if (syntax == SYNTAX_FIXED || length == 0)
        return true;
    if (syntax == SYNTAX_PERL)
        return false;
    for (const char *special = syntax == SYNTAX_BASIC ? "$*.[\\^" : "$*.[\\^(+?{|"; *special;
         special++)
        if (memchr(list, *special, length))
            return false;
    return true;
}

/* grep drops repeats from its list before it counts the patterns. */
static bool is_one_pattern(const uint8_t *list, size_t length, size_t first_length)
{
    return length % (first_length + 1) == 0 &&
           memcmp(list, list + first_length + 1, length - first_length - 1) == 0;
}

static enum status compile_perl(struct pattern *pattern, const uint8_t *list, size_t length)
{
    size_t first_length = (size_t)((const uint8_t *)os_rawmemchr(list, '\n') - list);
    if (!is_one_pattern(list, length, first_length)) {
        pattern_complain(&pattern->options,
                         (struct pattern_complaint){.fault = FAULT_SEVERAL_PERL});
        return STATUS_BAD_PATTERN;
    }
    struct span text = {list, list + first_length};
    TRY(parse_perl(&pattern->syntax, text));
    return perl_compile(text, &pattern->syntax, &pattern->stages[0]);
}

/* grep matches the stray bytes of a pattern wherever a text has those bytes. */
static bool names_part_of_character(const struct syntax *syntax)
{
    for (size_t i = 0; i < syntax->nodes.count && !syntax->options.recoded; i++)
        if (syntax->nodes.items[i].kind == NODE_CHARACTER &&
            syntax->nodes.items[i].value >= STRAY_BYTE &&
            syntax->nodes.items[i].value < STRAY_BYTE + 0xfe)
            return true;
    return false;
}

static enum status compile_posix(struct pattern *pattern, const uint8_t *list, size_t length)
{
    struct syntax *syntax = &pattern->syntax;
    const struct first_pass *first = &pattern->first_pass;
    TRY(parse_posix(syntax, list, length));
    syntax->splits_characters = names_part_of_character(syntax);
    TRY(first_pass_derive(&pattern->first_pass, syntax));
    if (first->differs && first->is_decisive) {
        TRY(automaton_compile(&first->syntax, &pattern->stages[0]));
        pattern->span_stage = 1;
        return automaton_compile(syntax, &pattern->stages[1]);
    }
    TRY(automaton_compile(syntax, &pattern->stages[0]));
    if (syntax->has_backrefs)
        TRY(backref_compile(syntax, &pattern->stages[1]));
    else if (empty_word_matters(syntax))
        TRY(empty_word_compile(syntax, pattern->stages[0], &pattern->stages[1]));
    pattern->line_stages = pattern->ascii_stages = pattern->stages[1] ? 2 : 1;
    pattern->span_stage = pattern->line_stages - 1;
    if (first->differs)
        TRY(automaton_compile(&first->syntax, &pattern->stages[pattern->line_stages++]));
    return STATUS_OK;
}

enum status pattern_use_literals(struct pattern *pattern)
{
    const struct literals *literals = &pattern->literals;
    pattern->query = &literals->query;
    if (literals->query.kind == QUERY_ANY)
        return STATUS_OK;
    /* Frequencies add up to too much over a long list, which needs the prefilter most of all. */
    if (literals->frequency > MAX_PREFILTER_FREQUENCY &&
        literals->prefilter.count <= NEEDLE_MAX_SPELLINGS)
        return STATUS_OK;
    TRY(finder_new(literals->prefilter.items, literals->prefilter.count, &pattern->prefilter));
    if (finder_cost(pattern->prefilter) >= pattern->stages[0]->cost) {
        finder_free(pattern->prefilter);
        pattern->prefilter = NULL;
    }
    return STATUS_OK;
}

static enum status compile_multibyte(struct pattern *pattern, const uint8_t *list, size_t length)
{
    TRY(multibyte_compile(list, length, &pattern->options, &pattern->stages[0], &pattern->recoded));
    TRY(literals_respell(&pattern->literals, pattern_query(pattern->recoded)));
    return pattern_use_literals(pattern);
}

static enum status compile(struct pattern *pattern, const uint8_t *list, size_t length)
{
    const struct pattern_options *options = &pattern->options;
    pattern->line_stages = pattern->ascii_stages = 1;
    if (options->multibyte)
        return compile_multibyte(pattern, list, length);
    bool plain = is_plain(list, length, options->syntax);
    pattern->strips_cr =
        options->crlf && options->line_end == '\n' &&
        (!plain || options->whole_lines || options->whole_words ||
         (options->fuzzy && !options->lines_only) || (length > 0 && memchr(list, '\r', length)));
    if (options->fuzzy && !plain) {
        pattern_complain(options, (struct pattern_complaint){.fault = FAULT_FUZZY_REGEX});
        return STATUS_BAD_PATTERN;
    }
    if (options->fuzzy && length > 0)
        return fuzzy_compile(list, length, options, &pattern->stages[0], &pattern->query);
    if (plain)
        return fixed_compile(list, length, options, &pattern->stages[0], &pattern->query);
    pattern->syntax.options = pattern->options;
    TRY(pattern->options.syntax == SYNTAX_PERL ? compile_perl(pattern, list, length)
                                               : compile_posix(pattern, list, length));
    const struct first_pass *first = &pattern->first_pass;
    TRY(literals_derive(&pattern->literals, first->differs ? &first->syntax : &pattern->syntax));
    TRY(pattern_use_literals(pattern));
    /* A first pass that is not decisive has lost its collated sets. */
    return shapes_add(&pattern->literals,
                      first->differs && first->is_decisive ? &first->syntax : &pattern->syntax,
                      &pattern->query);
}

enum status pattern_compile(const uint8_t *list, size_t length,
                            const struct pattern_options *options, struct pattern **pattern)
{
    *pattern = calloc(1, sizeof **pattern);
    if (!*pattern)
        return STATUS_NO_MEMORY;
    (*pattern)->options = *options;
    enum status status = compile(*pattern, list, length);
    if (status != STATUS_OK) {
        pattern_free(*pattern);
        *pattern = NULL;
    }
    return status;
}

enum status pattern_combine(struct pattern *const *parts, size_t count, size_t required,
                            struct pattern **pattern)
{
    struct pattern *made = calloc(1, sizeof *made);
    enum status status = made ? ARRAY_RESERVE(&made->parts, count) : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        status = combination_compile(parts, count, required, &made->stages[0], &made->query);
    if (status != STATUS_OK) {
        pattern_free(made);
        return status;
    }
    made->options = parts[0]->options;
    made->line_stages = made->ascii_stages = 1;
    for (size_t i = 0; i < count; i++)
        made->parts.items[made->parts.count++] = parts[i];
    *pattern = made;
    return STATUS_OK;
}

void pattern_free(struct pattern *pattern)
{
    if (!pattern)
        return;
    for (size_t i = 0; i < MAX_STAGES; i++)
        program_free(pattern->stages[i]);
    for (size_t i = 0; i < pattern->parts.count; i++)
        pattern_free(pattern->parts.items[i]);
    ARRAY_FREE(&pattern->parts);
    finder_free(pattern->prefilter);
    literals_free(&pattern->literals);
    literals_free(&pattern->crossing_literals);
    first_pass_free(&pattern->first_pass);
    byte_tree_free(&pattern->byte_tree);
    syntax_free(&pattern->syntax);
    free(pattern);
}

const struct query *pattern_query(const struct pattern *pattern)
{
    return pattern->query;
}

bool pattern_spans_lines(const struct pattern *pattern)
{
    return pattern->spans_lines;
}

bool pattern_is_tried_by_line(const struct pattern *pattern)
{
    return pattern->is_tried_by_line && !pattern->spans_lines;
}

size_t pattern_group_count(const struct pattern *pattern)
{
    return 1 + (pattern->syntax.unicode ? (size_t)pattern->syntax.group_count : 0);
}

size_t pattern_group_named(const struct pattern *pattern, struct span name)
{
    return syntax_group_named(&pattern->syntax, name);
}

bool pattern_is_anchored(const struct pattern *pattern, bool at_end)
{
    if (pattern->recoded)
        pattern = pattern->recoded;
    bool anchored = pattern->options.whole_lines;
    for (size_t i = 0; i < pattern->parts.count; i++)
        anchored |= pattern_is_anchored(pattern->parts.items[i], at_end);
    for (size_t i = 0; i < pattern->syntax.nodes.count && !anchored; i++) {
        const struct node *node = &pattern->syntax.nodes.items[i];
        anchored =
            node->kind == NODE_ASSERTION && node->value == (at_end ? AT_LINE_END : AT_LINE_START);
    }
    return anchored;
}

unsigned pattern_scan_cost(const struct pattern *pattern)
{
    enum {
        TYPICAL_LINE = 50
    };
    unsigned cost = pattern->stages[0]->cost;
    if (!pattern->prefilter)
        return cost;
    double let_through = MIN(pattern->literals.frequency * TYPICAL_LINE, 1);
    return finder_cost(pattern->prefilter) + (unsigned)(cost * let_through);
}
