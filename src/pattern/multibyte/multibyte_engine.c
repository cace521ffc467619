/* The engine for multibyte locales other than UTF-8. It recodes the patterns and the text as
 * UTF-8, and leaves the matching to the other engines. */
#include "pattern/engine.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "base/text/bytescan.h"
#include "os/string.h"
#include "pattern/multibyte/to_utf8.h"

enum {
    /* Text is recoded a window at a time. Windows start small, since a match may be near. */
    FIRST_WINDOW = 16,
    MAX_WINDOW = 16384,
};

struct multibyte {
    struct program program;
    struct pattern *pattern;
    uint8_t line_end;
};

struct state {
    struct runner runner;
    uint8_t line_end;
    struct matcher *matcher;
    struct recoder recoder;
    struct byte_array buffer; /* with MATCH_SLACK around the text */
    struct span shown;        /* to the matcher: the buffer's text, or ASCII where it lies */
    const uint8_t *in_line;   /* these two are one place in find_match's line */
    const uint8_t *in_shown;
};

static enum status show(struct state *state, struct span text)
{
    static const uint8_t slack[MATCH_SLACK];
    state->shown = text;
    if (is_ascii(text))
        return STATUS_OK;
    struct byte_array *buffer = &state->buffer;
    buffer->count = 0;
    TRY(bytes_append(buffer, slack, sizeof slack));
    TRY(recode(&state->recoder, text, buffer));
    TRY(bytes_append(buffer, slack, sizeof slack));
    state->shown =
        (struct span){buffer->items + MATCH_SLACK, buffer->items + buffer->count - MATCH_SLACK};
    return STATUS_OK;
}

/* No encoding has a line end within a character, so recoding keeps the number of each line. */
static const uint8_t *skip_lines(const uint8_t *at, size_t count, uint8_t line_end)
{
    for (; count > 0; count--)
        at = (const uint8_t *)os_rawmemchr(at, line_end) + 1;
    return at;
}

static enum status find_line(void *opaque, struct span text, struct span *line)
{
    struct state *state = opaque;
    *line = (struct span){NULL, NULL};
    for (size_t size = FIRST_WINDOW; text.begin < text.end && !line->begin;
         size = MIN(2 * size, MAX_WINDOW)) {
        struct span window = text;
        if ((size_t)(text.end - text.begin) > size)
            window.end = skip_lines(text.begin + size, 1, state->line_end);
        TRY(show(state, window));
        TRY(matcher_find_line(state->matcher, state->shown, line));
        if (line->begin && state->shown.begin != window.begin) {
            size_t before = count_byte(state->shown.begin,
                                       (size_t)(line->begin - state->shown.begin), state->line_end);
            line->begin = skip_lines(window.begin, before, state->line_end);
            line->end = skip_lines(line->begin, 1, state->line_end);
        }
        text.begin = window.end;
    }
    return STATUS_OK;
}

/* Move forward until both of these places have been reached. */
static void advance(struct state *state, struct span line, const uint8_t *in_line,
                    const uint8_t *in_shown)
{
    while (state->in_line < in_line || state->in_shown < in_shown) {
        struct recoded next =
            recode_character(&state->recoder, (struct span){state->in_line, line.end});
        state->in_line += next.source_length;
        state->in_shown += next.spelling.length;
    }
}

static enum status find_match(void *opaque, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct state *state = opaque;
    if (from == line.begin) {
        TRY(show(state, line));
        state->in_line = line.begin;
        state->in_shown = state->shown.begin;
    }
    advance(state, line, from, state->in_shown);
    TRY(matcher_find_match(state->matcher, state->shown, state->in_shown, match));
    if (!match->begin)
        return STATUS_OK;
    advance(state, line, from, match->begin);
    match->begin = state->in_line;
    advance(state, line, from, match->end);
    match->end = state->in_line;
    return STATUS_OK;
}

static enum status runner_init(void *opaque)
{
    struct state *state = opaque;
    const struct multibyte *multibyte = (const struct multibyte *)state->runner.program;
    state->line_end = multibyte->line_end;
    return matcher_new(multibyte->pattern, &state->matcher);
}

static void runner_finish(void *opaque)
{
    struct state *state = opaque;
    matcher_free(state->matcher);
    recoder_free(&state->recoder);
    ARRAY_FREE(&state->buffer);
}

static void program_finish(void *program)
{
    pattern_free(((struct multibyte *)program)->pattern);
}

static const struct engine multibyte_engine = {
    .program_size = sizeof(struct multibyte),
    .runner_size = sizeof(struct state),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
};

struct lists {
    const struct pattern_options *options;
    const uint8_t *given;
    struct byte_array recoded;
    size_t given_end; /* in `recoded`, where the completions start */
};

/* Pass a complaint on, with its place in the list that was given. */
static void relay(void *context, const struct pattern_complaint *complaint)
{
    const struct lists *lists = context;
    if (complaint->offset >= lists->given_end && complaint->fault != FAULT_TOO_BIG)
        return;
    struct pattern_complaint moved = *complaint;
    size_t before =
        count_byte(lists->recoded.items, MIN(complaint->offset, lists->given_end - 1), '\n');
    moved.offset = (size_t)(skip_lines(lists->given, before, '\n') - lists->given);
    pattern_complain(lists->options, moved);
}

/* grep finds a pattern that stops one byte short of a character, whatever that byte is. */
static enum status add_completions(struct recoder *recoder, struct span pattern,
                                   struct byte_array *recoded)
{
    const uint8_t *rest = pattern.begin; /* the stray bytes at its end */
    for (const uint8_t *at = rest; at < pattern.end;) {
        struct recoded next = recode_character(recoder, (struct span){at, pattern.end});
        at += next.source_length;
        rest = next.spelling.bytes[0] == STRAY_MARK ? rest : at;
    }
    size_t length = (size_t)(pattern.end - rest);
    uint8_t bytes[sizeof(struct spelling) - 1];
    if (length == 0 || length >= sizeof bytes)
        return STATUS_OK;
    memcpy(bytes, rest, length);
    for (unsigned last = 0; last <= UINT8_MAX; last++) {
        bytes[length] = (uint8_t)last;
        struct recoded whole = recode_character(recoder, (struct span){bytes, bytes + length + 1});
        if (whole.source_length != length + 1)
            continue;
        TRY(recode(recoder, (struct span){pattern.begin, rest}, recoded));
        TRY(bytes_append(recoded, whole.spelling.bytes, whole.spelling.length));
        TRY(ARRAY_PUSH(recoded, '\n'));
    }
    return STATUS_OK;
}

static enum status recode_list(struct recoder *recoder, struct lists *lists, size_t length)
{
    const uint8_t *end = lists->given + length;
    TRY(recode(recoder, (struct span){lists->given, end}, &lists->recoded));
    lists->given_end = lists->recoded.count;
    if (lists->options->whole_lines || lists->options->whole_words || lists->options->fuzzy)
        return STATUS_OK;
    for (struct span pattern = {lists->given, NULL}; pattern.begin < end;
         pattern.begin = pattern.end + 1) {
        pattern.end = os_rawmemchr(pattern.begin, '\n');
        TRY(add_completions(recoder, pattern, &lists->recoded));
    }
    return STATUS_OK;
}

static enum status compile_recoded(const uint8_t *list, size_t length,
                                   const struct pattern_options *options, struct pattern **pattern)
{
    struct lists lists = {.options = options, .given = list};
    struct pattern_options inner = *options;
    inner.multibyte = false;
    inner.utf8 = inner.recoded = true;
    inner.complain = relay;
    inner.context = &lists;
    struct recoder recoder = {0};
    enum status status = length > 0 ? recode_list(&recoder, &lists, length) : STATUS_OK;
    if (status == STATUS_OK)
        status = pattern_compile(lists.recoded.items, lists.recoded.count, &inner, pattern);
    recoder_free(&recoder);
    ARRAY_FREE(&lists.recoded);
    return status;
}

enum status multibyte_compile(const uint8_t *list, size_t length,
                              const struct pattern_options *options, struct program **program,
                              const struct pattern **recoded)
{
    TRY(program_new(&multibyte_engine, program));
    if (options->syntax == SYNTAX_PERL) {
        pattern_complain(options, (struct pattern_complaint){.fault = FAULT_PERL_LOCALE});
        return STATUS_BAD_PATTERN;
    }
    struct multibyte *multibyte = (struct multibyte *)*program;
    TRY(compile_recoded(list, length, options, &multibyte->pattern));
    (*program)->cost = RECODING_NS_PER_KIB + pattern_scan_cost(multibyte->pattern);
    multibyte->line_end = options->line_end;
    *recoded = multibyte->pattern;
    return STATUS_OK;
}
