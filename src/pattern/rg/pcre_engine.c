/* The engine for ripgrep's -P. */
#include "pattern/rg/engines.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "pattern/pcre/library.h"

struct pcre_program {
    struct program program;
    const struct syntax *syntax;
    struct pcre_code code;
    bool takes_blocks; /* searching many lines at once finds what searching each would */
};

struct pcre_state {
    struct runner runner;
    const struct pcre_program *pcre;
    struct pcre_runner library;
    bool takes_blocks;
};

static enum status find_match(void *runner, struct span subject, const uint8_t *from,
                              struct span *match)
{
    struct pcre_state *state = runner;
    TRY(pcre_run(&state->library, &state->pcre->code, subject, from, 0, match));
    /* Before PCRE2 10.38, \K in a lookaround could put the start anywhere. */
    if (match->begin)
        match->begin = MIN(MAX(match->begin, from), match->end);
    return STATUS_OK;
}

static enum status find_groups(void *runner, struct span subject, struct span match,
                               struct span *groups)
{
    (void)match;
    const struct pcre_state *state = runner;
    for (size_t i = 1; i <= state->pcre->syntax->group_count; i++) {
        const size_t *pair = state->library.offsets + 2 * i;
        groups[i] = pair[0] == PCRE2_UNSET
                        ? (struct span){NULL, NULL}
                        : (struct span){subject.begin + pair[0], subject.begin + pair[1]};
    }
    return STATUS_OK;
}

static enum status find_line(void *runner, struct span text, struct span *line)
{
    struct pcre_state *state = runner;
    const struct pattern_options *options = &state->pcre->syntax->options;
    struct span match;
    *line = (struct span){NULL, NULL};
    if (state->takes_blocks && find_match(state, text, text.begin, &match) == STATUS_OK) {
        if (match.begin && match.begin < text.end)
            *line = line_around(text, match.begin, options->line_end);
        return STATUS_OK;
    }
    /* A block may run into a limit that none of its lines does. */
    state->takes_blocks = false;
    while (text.begin < text.end && !line->begin) {
        const uint8_t *end = (const uint8_t *)os_rawmemchr(text.begin, options->line_end) + 1;
        TRY(find_match(state, lone_line((struct span){text.begin, end}, options), text.begin,
                       &match));
        if (match.begin)
            *line = (struct span){text.begin, end};
        text.begin = end;
    }
    return STATUS_OK;
}

static enum status runner_init(void *runner)
{
    struct pcre_state *state = runner;
    state->pcre = (const struct pcre_program *)state->runner.program;
    state->takes_blocks = state->pcre->takes_blocks;
    return pcre_runner_init(&state->library, 0, 1 + state->pcre->syntax->group_count);
}

static void runner_finish(void *runner)
{
    pcre_runner_free(&((struct pcre_state *)runner)->library);
}

static void program_finish(void *program)
{
    pcre_code_free(&((struct pcre_program *)program)->code);
}

static const struct engine pcre_engine = {
    .program_size = sizeof(struct pcre_program),
    .runner_size = sizeof(struct pcre_state),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
    .find_groups = find_groups,
};

enum status rg_pcre_compile(struct span text, struct syntax *syntax, bool dot_all,
                            struct program **program, struct rg_pattern_error *error)
{
    const struct pattern_options *options = &syntax->options;
    TRY(program_new(&pcre_engine, program));
    struct pcre_program *pcre = (struct pcre_program *)*program;
    pcre->syntax = syntax;
    pcre->takes_blocks = syntax->stays_in_line && options->line_end == '\n' && !options->crlf;
    pcre->program.cost = pcre->takes_blocks ? PCRE_BLOCKS_NS_PER_KIB : PCRE_LINES_NS_PER_KIB;
    struct pcre_source source = {
        .pattern = text,
        .flags = PCRE2_MULTILINE | (options->ignore_case ? PCRE2_CASELESS : 0) |
                 (dot_all ? PCRE2_DOTALL : 0) |
                 (options->utf8 ? PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_INVALID_UTF : 0),
        .ignores_locale = true,
        .breaks_at_cr = options->crlf,
    };
    enum status status = pcre_code_compile(&source, &pcre->code);
    if (status == STATUS_BAD_PATTERN) {
        static_assert(sizeof error->what == sizeof pcre->code.error, "the words must fit");
        memcpy(error->what, pcre->code.error, sizeof error->what);
        error->offset = pcre->code.error_offset;
    }
    TRY(status);
    return pcre_code_list_groups(&pcre->code, syntax);
}
