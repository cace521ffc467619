/* Choosing the engines for ripgrep's patterns. */
#include "pattern/compiled.h"

#include "base/bytes.h"
#include "pattern/pcre/library.h"
#include "pattern/rg/engines.h"
#include "pattern/rg/parse/joined_text.h"
#include "pattern/rg/parse/parser.h"
#include "pattern/shapes/shapes.h"

/* A few strings that are guessed to be more frequent than this, and have assertions to fail, are
 * left to the DFA. */
#define MAX_FRAMED_FREQUENCY 0.01

enum {
    MIN_GUIDING_START = 2 /* shorter ones would stop the finder too often */
};

struct compiler {
    struct pattern_list list;
    const struct rg_pattern_options *options;
    struct rg_pattern_error *error;
    struct byte_array text; /* the list, joined */
    struct pattern *pattern;
};

static struct span joined_text(const struct compiler *compiler)
{
    return (struct span){compiler->text.items, compiler->text.items + compiler->text.count};
}

static enum status reject(struct compiler *compiler, const char *what, enum rg_remedy remedy)
{
    *compiler->error = (struct rg_pattern_error){.pattern = SIZE_MAX, .remedy = remedy};
    stpcpy(compiler->error->what, what);
    return STATUS_BAD_PATTERN;
}

static enum status decline(struct compiler *compiler, const char *what)
{
    reject(compiler, what, RG_REMEDY_NONE);
    return STATUS_DECLINED;
}

/* Start afresh, with a pattern that has an empty tree. */
static enum status open_pattern(struct compiler *compiler)
{
    const struct rg_pattern_options *options = compiler->options;
    pattern_free(compiler->pattern);
    struct pattern *pattern = compiler->pattern = calloc(1, sizeof *pattern);
    if (!pattern)
        return STATUS_NO_MEMORY;
    pattern->options = (struct pattern_options){.line_end = options->null_data ? '\0' : '\n',
                                                .utf8 = true,
                                                .crlf = options->crlf && !options->null_data};
    pattern->syntax.options = pattern->options;
    pattern->line_stages = pattern->ascii_stages = 1;
    *compiler->error = (struct rg_pattern_error){.pattern = SIZE_MAX};
    return unicode_new(&pattern->syntax.unicode);
}

static enum status parse(struct compiler *compiler, bool ignore_case, struct literal_census *census)
{
    const struct rg_pattern_options *options = compiler->options;
    TRY(open_pattern(compiler));
    struct syntax *syntax = &compiler->pattern->syntax;
    if (compiler->list.count == 0)
        return syntax_add(syntax, NODE_CHOICE, 0, &syntax->root);
    unsigned flags = FLAG_LINE_ANCHORS | (ignore_case ? FLAG_IGNORE_CASE : 0) |
                     (options->multiline && options->multiline_dotall ? FLAG_DOT_ALL : 0) |
                     (options->no_unicode ? 0 : FLAG_UNICODE) | (options->crlf ? FLAG_CRLF : 0);
    enum status status = parse_rg(syntax, joined_text(compiler), flags, census, compiler->error);
    if (status == STATUS_BAD_PATTERN || status == STATUS_DECLINED)
        locate_error(&compiler->list, compiler->error);
    return status;
}

static enum status parse_with_case(struct compiler *compiler)
{
    enum rg_case letter_case = compiler->options->letter_case;
    struct literal_census census = {0};
    TRY(parse(compiler, letter_case == RG_CASE_IGNORED,
              letter_case == RG_CASE_SMART ? &census : NULL));
    return census.has_any && !census.has_upper ? parse(compiler, true, NULL) : STATUS_OK;
}

static enum status bar_nul(struct compiler *compiler)
{
    const struct rg_pattern_options *options = compiler->options;
    /* ripgrep does not look at plain strings for this. */
    if (options->text || options->null_data ||
        !tree_demands(&compiler->pattern->syntax, '\0', '\0') ||
        (options->letter_case == RG_CASE_SENSITIVE &&
         (options->fixed_strings || !has_special_character(&compiler->list))))
        return STATUS_OK;
    return reject(compiler, "a NUL cannot match, since it marks a file as binary", RG_REMEDY_TEXT);
}

static enum status bar_line_ends(struct compiler *compiler)
{
    struct syntax *syntax = &compiler->pattern->syntax;
    uint8_t line_end = syntax->options.line_end;
    uint8_t other = syntax->options.crlf ? '\r' : line_end;
    if (tree_demands(syntax, line_end, other))
        return reject(compiler, "the end of a line cannot be part of a match", RG_REMEDY_MULTILINE);
    tree_remove(syntax, line_end);
    tree_remove(syntax, other);
    return STATUS_OK;
}

static enum status apply_bounds(const struct rg_pattern_options *options, struct syntax *syntax)
{
    if (options->whole_lines)
        return syntax_enclose(syntax, NODE_ASSERTION,
                              options->crlf ? AT_CRLF_LINE_START : AT_LINE_START,
                              options->crlf ? AT_CRLF_LINE_END : AT_LINE_END, &syntax->root);
    if (!options->whole_words)
        return STATUS_OK;
    uint32_t kind = options->no_unicode ? OF_ASCII_WORDS : 0;
    return syntax_enclose(syntax, NODE_ASSERTION, NOT_AFTER_WORD | kind, NOT_BEFORE_WORD | kind,
                          &syntax->root);
}

/* Make a DFA the first stage. The second, which is exact, settles the lines that it doubts. */
static enum status add_automaton(struct pattern *pattern, const struct survey *survey)
{
    struct syntax *syntax = &pattern->syntax;
    bool reads_bytes = survey->has_high_byte || survey->has_ascii_word_assertion;
    syntax->doubts_bytes = survey->has_unicode_word_assertion;
    syntax->doubts_breaks =
        survey->has_crlf_anchor ||
        (survey->has_anchor &&
         (syntax->options.crlf || syntax->options.line_end != '\n' || pattern->spans_lines));
    if (syntax->doubts_breaks || syntax->doubts_bytes || (reads_bytes && survey->has_wide_class))
        pattern->line_stages = 2;
    pattern->doubts_cr = syntax->doubts_breaks;
    /* Then it may be wrong about a line that has only a newline. */
    if (syntax->doubts_breaks && (survey->has_text_anchor || syntax->options.line_end != '\n'))
        pattern->ascii_stages = 2;
    if (reads_bytes)
        TRY(byte_tree_derive(&pattern->byte_tree, syntax));
    return automaton_compile(reads_bytes ? &pattern->byte_tree.syntax : syntax,
                             &pattern->stages[0]);
}

static const struct literals *engines_literals(const struct pattern *pattern)
{
    return pattern->spans_lines ? &pattern->crossing_literals : &pattern->literals;
}

static bool needs_automaton(const struct pattern *pattern, const struct survey *survey,
                            bool has_strings)
{
    const struct literals *literals = engines_literals(pattern);
    if (pattern->spans_lines)
        return !has_strings && shortest_start(literals) < MIN_GUIDING_START;
    if (has_strings)
        return survey->assertions > 0 && literals->frequency > MAX_FRAMED_FREQUENCY &&
               literals->start_count <= NEEDLE_MAX_SPELLINGS;
    /* It would miss an empty match after the newline that lone_line leaves. */
    return !(survey->has_text_anchor && pattern->options.crlf && shortest_start(literals) == 0);
}

/* In order, those that are needed of: a DFA, the engine for strings, and the Pike machine. */
static enum status add_stages(struct pattern *pattern, const struct survey *survey)
{
    const struct syntax *syntax = &pattern->syntax;
    const struct literals *literals = engines_literals(pattern);
    struct program **stages = pattern->stages;
    enum status status = rg_strings_compile(syntax, survey, literals, &stages[0]);
    if (status != STATUS_DECLINED)
        TRY(status);
    bool has_strings = status == STATUS_OK;
    struct pike_guide guide = {0};
    if (needs_automaton(pattern, survey, has_strings)) {
        stages[pattern->span_stage = 1] = stages[0];
        stages[0] = NULL;
        TRY(add_automaton(pattern, survey));
        guide.automaton = pattern->spans_lines ? stages[0] : NULL;
    } else if (pattern->spans_lines && !has_strings) {
        guide.literals = literals;
    }
    pattern->group_stage = pattern->span_stage + has_strings;
    if (!has_strings || syntax->group_count > 0)
        TRY(rg_pike_compile(syntax, survey, guide, &stages[pattern->group_stage]));
    pattern->query = &pattern->literals.query;
    return has_strings && pattern->span_stage == 0 ? STATUS_OK : pattern_use_literals(pattern);
}

static enum status compile_default(struct compiler *compiler)
{
    const struct rg_pattern_options *options = compiler->options;
    compiler->text.count = 0;
    TRY(join_patterns(&compiler->list, &compiler->text));
    TRY(parse_with_case(compiler));
    struct pattern *pattern = compiler->pattern;
    struct syntax *syntax = &pattern->syntax;
    TRY(bar_nul(compiler));
    if (!options->multiline)
        TRY(bar_line_ends(compiler));
    TRY(apply_bounds(options, syntax));
    struct survey survey = survey_tree(syntax);
    if (survey.size > MAX_EXPANDED_SIZE)
        return decline(compiler, "the pattern is too big");
    /* To ripgrep, an anchor is as good as a newline. */
    pattern->spans_lines = syntax->reads_line_end =
        options->multiline && (survey.reads_line_end || (survey.has_anchor && !options->null_data));
    pattern->is_tried_by_line =
        (options->null_data && !options->multiline) || survey.has_text_anchor;
    /* What it finds with these depends on where its buffers happen to start. */
    if (options->null_data && !pattern->spans_lines &&
        (options->multiline ? survey.has_anchor : survey.has_text_anchor))
        return decline(compiler, "this anchor under --null-data");
    TRY(literals_derive(&pattern->literals, syntax));
    pattern->crossing_literals.cross_lines = true;
    if (pattern->spans_lines)
        TRY(literals_derive(&pattern->crossing_literals, syntax));
    TRY(add_stages(pattern, &survey));
    TRY(shapes_add(&pattern->literals, syntax, &pattern->query));
    return unicode_failure(syntax->unicode);
}

/* Smart case under -P knows no more of the syntax than that a backslash hides what follows it. */
static bool has_capital(struct unicode *unicode, struct span text)
{
    struct pattern_reader reader = {.rest = text, .utf8 = true};
    while (!reader_done(&reader)) {
        uint32_t character = reader_next(&reader);
        if (character == '\\' && !reader_done(&reader))
            reader_next(&reader);
        else if (unicode_is_upper(unicode, character))
            return true;
    }
    return false;
}

static enum status compile_pcre(struct compiler *compiler)
{
    const struct rg_pattern_options *options = compiler->options;
    const char *before = options->whole_lines ? "^(?:" : options->whole_words ? "(?<!\\w)(?:" : "";
    const char *after = options->whole_lines ? ")$" : options->whole_words ? ")(?!\\w)" : "";
    compiler->text.count = 0;
    TRY(bytes_append(&compiler->text, before, strlen(before)));
    TRY(join_patterns(&compiler->list, &compiler->text));
    TRY(bytes_append(&compiler->text, after, strlen(after)));
    struct span text = joined_text(compiler);
    TRY(open_pattern(compiler));
    struct pattern *pattern = compiler->pattern;
    struct syntax *syntax = &pattern->syntax;
    syntax->options.utf8 = !options->no_unicode;
    syntax->options.ignore_case =
        options->letter_case == RG_CASE_IGNORED ||
        (options->letter_case == RG_CASE_SMART && !has_capital(syntax->unicode, text));
    pattern->spans_lines = options->multiline;
    pattern->is_tried_by_line = true;
    syntax->reads_line_end = options->multiline || options->crlf;
    TRY(parse_perl(syntax, text));
    enum status status =
        rg_pcre_compile(text, syntax, options->multiline && options->multiline_dotall,
                        &pattern->stages[0], compiler->error);
    if (status == STATUS_BAD_PATTERN) {
        compiler->error->offset -= MIN(compiler->error->offset, strlen(before));
        locate_error(&compiler->list, compiler->error);
    }
    TRY(status);
    TRY(literals_derive(&pattern->literals, syntax));
    TRY(pattern_use_literals(pattern));
    TRY(shapes_add(&pattern->literals, syntax, &pattern->query));
    return unicode_failure(syntax->unicode);
}

static enum status compile(struct compiler *compiler)
{
    for (size_t i = 0; i < compiler->list.count; i++) {
        struct span text = compiler->list.items[i];
        const uint8_t *end = pcre_well_formed_end(text);
        if (end == text.end)
            continue;
        reject(compiler, "not valid UTF-8", RG_REMEDY_NONE);
        compiler->error->pattern = i;
        compiler->error->offset = (size_t)(end - text.begin);
        return STATUS_BAD_PATTERN;
    }
    enum rg_engine engine = compiler->list.count ? compiler->options->engine : RG_ENGINE_DEFAULT;
    enum status status = engine == RG_ENGINE_PCRE2 ? STATUS_BAD_PATTERN : compile_default(compiler);
    return status == STATUS_BAD_PATTERN && engine != RG_ENGINE_DEFAULT ? compile_pcre(compiler)
                                                                       : status;
}

enum status pattern_compile_rg(const struct span *patterns, size_t count,
                               const struct rg_pattern_options *options, struct pattern **pattern,
                               struct rg_pattern_error *error)
{
    struct compiler compiler = {
        .list = {patterns, count, options->fixed_strings}, .options = options, .error = error};
    enum status status = compile(&compiler);
    ARRAY_FREE(&compiler.text);
    *pattern = status == STATUS_OK ? compiler.pattern : NULL;
    if (status != STATUS_OK)
        pattern_free(compiler.pattern);
    return status;
}
