/* The engine for -P. */
#include "pattern/engine.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "os/string.h"
#include "pattern/pcre/fragments.h"

enum {
    /* Text is checked for UTF-8 a window at a time. Windows start small, since a match may be near
     * and what was checked beyond it is checked again. */
    FIRST_WINDOW = 128,
    MAX_WINDOW = 16384,
};

struct perl {
    struct program program;
    struct pcre_code strict;  /* for bytes, or for well-formed UTF-8 */
    struct pcre_code lenient; /* for other text, if strict.is_utf; it is slower */
    bool takes_fragments;     /* `lenient` is made for fragments_search */
    uint8_t line_end;
    bool takes_blocks; /* searching many lines at once finds what searching each would */
};

struct perl_state {
    struct runner runner;
    const struct perl *perl;
    struct pcre_runner pcre;
    bool takes_blocks;
    const struct pcre_code *code; /* for the line that find_match is working through */
    struct fragments fragments;
};

static const struct pcre_code *code_for(const struct perl *perl, struct span text)
{
    return !perl->strict.is_utf || pcre_is_well_formed(text) ? &perl->strict : &perl->lenient;
}

static bool starts_no_character(uint8_t byte)
{
    return (byte >= 0x80 && byte < 0xc2) || byte >= 0xfe;
}

/* `line` stops short of its line end. */
static enum status search_line(struct perl_state *state, const struct pcre_code *code,
                               struct span line, const uint8_t *from, struct span *match)
{
    /* As in grep, the subject starts after stray bytes, so that "$" matches a line of them. */
    if (from == line.begin)
        state->fragments.current = (struct span){NULL, NULL};
    uint32_t flags = 0;
    while (code->is_utf && from < line.end && starts_no_character(*from)) {
        line.begin = ++from;
        flags = PCRE2_NOTBOL;
    }
    if (code == &state->perl->lenient && state->perl->takes_fragments)
        return fragments_search(&state->fragments, &state->pcre, code, line, from, flags, match);
    return pcre_run(&state->pcre, code, line, from, flags, match);
}

static enum status search_each_line(struct perl_state *state, struct span text, bool is_well_formed,
                                    struct span *line)
{
    const struct perl *perl = state->perl;
    while (text.begin < text.end) {
        struct span bare = {text.begin, os_rawmemchr(text.begin, perl->line_end)};
        struct span match;
        TRY(search_line(state, is_well_formed ? &perl->strict : code_for(perl, bare), bare,
                        bare.begin, &match));
        text.begin = bare.end + 1;
        if (match.begin) {
            *line = (struct span){bare.begin, text.begin};
            break;
        }
    }
    return STATUS_OK;
}

/* Leaves *line alone if nothing matches. */
static enum status search_window(struct perl_state *state, struct span text, struct span *line)
{
    const struct perl *perl = state->perl;
    bool is_well_formed = code_for(perl, text) == &perl->strict;
    if (is_well_formed && state->takes_blocks) {
        struct span match;
        if (pcre_run(&state->pcre, &perl->strict, text, text.begin, 0, &match) == STATUS_OK) {
            if (match.begin && match.begin < text.end)
                *line = line_around(text, match.begin, perl->line_end);
            return STATUS_OK;
        }
        /* PCRE2 dismisses a line that lacks a needed byte, so lines may stay within its limits. */
        state->takes_blocks = false;
    }
    return search_each_line(state, text, is_well_formed, line);
}

static enum status find_line(void *opaque, struct span text, struct span *line)
{
    struct perl_state *state = opaque;
    const struct perl *perl = state->perl;
    *line = (struct span){NULL, NULL};
    for (size_t size = FIRST_WINDOW; text.begin < text.end && !line->begin;
         size = MIN(2 * size, MAX_WINDOW)) {
        struct span window = text;
        if (perl->strict.is_utf && (size_t)(text.end - text.begin) > size)
            window.end = (const uint8_t *)os_rawmemchr(text.begin + size, perl->line_end) + 1;
        TRY(search_window(state, window, line));
        text.begin = window.end;
    }
    return STATUS_OK;
}

static enum status find_match(void *opaque, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct perl_state *state = opaque;
    if (from == line.begin)
        state->code = code_for(state->perl, line);
    while (from < line.end) {
        TRY(search_line(state, state->code, line, from, match));
        if (!match->begin)
            break;
        /* Before PCRE2 10.38, \K in a lookaround could put the start anywhere. */
        match->begin = MAX(match->begin, from);
        if (match->begin < match->end)
            return STATUS_OK;
        from = match->begin;
        if (from < line.end)
            from += first_character((struct span){from, line.end}, state->code->is_utf).length;
    }
    *match = (struct span){NULL, NULL};
    return STATUS_OK;
}

static enum status runner_init(void *opaque)
{
    struct perl_state *state = opaque;
    state->perl = (const struct perl *)state->runner.program;
    state->takes_blocks = state->perl->takes_blocks;
    return pcre_runner_init(&state->pcre, 0, 1);
}

static void runner_finish(void *opaque)
{
    pcre_runner_free(&((struct perl_state *)opaque)->pcre);
}

static void program_finish(void *program)
{
    struct perl *perl = program;
    pcre_code_free(&perl->strict);
    pcre_code_free(&perl->lenient);
}

static const struct engine perl_engine = {
    .program_size = sizeof(struct perl),
    .runner_size = sizeof(struct perl_state),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
};

/* With PCRE2_MATCH_INVALID_UTF, the JIT of PCRE2 10.42 lets these miss non-ASCII characters,
 * and its interpreter lacks the shortcuts that keep a long line quick. */
static bool has_negated_type(struct span pattern)
{
    for (const uint8_t *at = pattern.begin; pattern.end - at >= 2; at++)
        if (at[0] == '\\' && (at[1] == 'D' || at[1] == 'S' || at[1] == 'W'))
            return true;
    return false;
}

static enum status compile_codes(struct perl *perl, struct span pattern,
                                 const struct pattern_options *options)
{
    struct pcre_source source = {
        .pattern = pattern,
        .flags = PCRE2_DOLLAR_ENDONLY | (options->ignore_case ? PCRE2_CASELESS : 0) |
                 (options->utf8 ? PCRE2_UTF : 0) | (perl->takes_blocks ? PCRE2_MULTILINE : 0),
        .extra_flags = options->whole_lines ? PCRE2_EXTRA_MATCH_LINE : 0,
    };
    enum status status = pcre_code_compile(&source, &perl->strict);
    if (status == STATUS_OK && perl->strict.is_utf) {
        perl->takes_fragments = has_negated_type(pattern);
        source.flags = (source.flags & ~PCRE2_MULTILINE) | PCRE2_UTF |
                       (perl->takes_fragments ? 0 : PCRE2_MATCH_INVALID_UTF);
        status = perl->takes_fragments ? fragments_compile(&source, &perl->lenient)
                                       : pcre_code_compile(&source, &perl->lenient);
    }
    const char *error = perl->strict.code ? perl->lenient.error : perl->strict.error;
    if (status == STATUS_BAD_PATTERN)
        pattern_complain(options, (struct pattern_complaint){.fault = FAULT_PCRE, .detail = error});
    return status;
}

enum status perl_compile(struct span pattern, const struct syntax *syntax, struct program **program)
{
    TRY(program_new(&perl_engine, program));
    struct perl *perl = (struct perl *)*program;
    const struct pattern_options *options = &syntax->options;
    perl->line_end = options->line_end;
    perl->takes_blocks = options->line_end == '\n' && syntax->stays_in_line;
    perl->program.cost = perl->takes_blocks ? PCRE_BLOCKS_NS_PER_KIB : PCRE_LINES_NS_PER_KIB;
    if (!options->whole_words || options->whole_lines)
        return compile_codes(perl, pattern, options);
    static const char before[] = "(?<!\\w)(?:";
    static const char after[] = ")(?!\\w)";
    size_t length = (size_t)(pattern.end - pattern.begin);
    uint8_t *word = malloc(sizeof before + length + sizeof after);
    if (!word)
        return STATUS_NO_MEMORY;
    uint8_t *end = copy_bytes(word, before, strlen(before));
    end = copy_bytes(end, pattern.begin, length);
    end = copy_bytes(end, after, strlen(after));
    enum status status = compile_codes(perl, (struct span){word, end}, options);
    free(word);
    return status;
}
