/* The engine for BREs and EREs with back-references. */
#include "pattern/engine.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "os/string.h"
#include "pattern/pcre/library.h"
#include "pattern/pcre/translation.h"

enum {
    /* grep has no limit here. This one is some seconds of work at one place in a line. */
    MAX_STEPS = 1 << 30,
    UNRECORDED_TURNS = 256, /* most searches end sooner, and never touch the table */
    TURN_SLOTS = 1 << 19,
};

/* A zeroed one may be freed. */
struct codes {
    struct pcre_code first; /* finds where the leftmost match starts */
    struct pcre_code every; /* anchored, and calls out at the end of each way to match */
};

struct backref {
    struct program program;
    const struct syntax *syntax;
    enum translation_mode wide_mode; /* for lines that are not ASCII */
    struct codes plain;
};

/* One place, in a line and in its subject. */
struct cursor {
    const uint8_t *in_line;
    const uint8_t *in_subject;
};

struct backref_state {
    struct runner runner;
    const struct backref *backref;
    struct pcre_runner pcre;
    struct codes wide;         /* made when a line first needs them */
    const struct codes *codes; /* for the current line */
    struct span subject;       /* the current line, or `rewritten` if that is not well-formed */
    struct byte_array rewritten;
    struct cursor cursor;
    size_t longest_end;  /* an offset in the subject */
    uint64_t *turns;     /* hashes of the turns of loops that have been taken; or NULL */
    uint64_t turn_count; /* in this search */
    uint64_t search_count;
};

static enum status compile_code(const struct byte_array *pattern, uint32_t flags,
                                struct pcre_code *code)
{
    struct pcre_source source = {
        .pattern = {pattern->items, pattern->items + pattern->count},
        .flags = flags,
        .extra_flags = flags & PCRE2_UTF ? PCRE2_EXTRA_ALLOW_SURROGATE_ESCAPES : 0,
        .max_nesting = MAX_TREE_DEPTH,
    };
    return pcre_code_compile(&source, code);
}

static enum status compile_both(const struct syntax *syntax, enum translation_mode mode,
                                struct byte_array *pattern, struct codes *codes)
{
    static const char callout[] = "(?C)";
    uint32_t flags = (syntax->options.utf8 && mode != TRANSLATE_BYTEWISE ? PCRE2_UTF : 0) |
                     (mode == TRANSLATE_PLAINLY ? 0 : PCRE2_NO_AUTO_POSSESS);
    TRY(translate_tree(syntax, mode, false, pattern));
    TRY(compile_code(pattern, flags, &codes->first));
    pattern->count = 0;
    TRY(translate_tree(syntax, mode, true, pattern));
    TRY(bytes_append(pattern, callout, strlen(callout)));
    return compile_code(pattern, flags | PCRE2_ANCHORED | PCRE2_NO_AUTO_POSSESS, &codes->every);
}

static void codes_free(struct codes *codes)
{
    pcre_code_free(&codes->first);
    pcre_code_free(&codes->every);
    *codes = (struct codes){0};
}

static enum status codes_compile(const struct syntax *syntax, enum translation_mode mode,
                                 struct codes *codes)
{
    struct byte_array pattern = {0};
    enum status status = compile_both(syntax, mode, &pattern, codes);
    ARRAY_FREE(&pattern);
    if (status != STATUS_OK)
        codes_free(codes);
    return status;
}

static uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 32;
}

/* Whether this search has been here before, with the same captures. Trying every way to match
 * (a*)*\1 takes exponential time unless such ways are cut short. */
static bool is_repeated_turn(struct backref_state *state, const pcre2_callout_block *block)
{
    if (++state->turn_count < UNRECORDED_TURNS)
        return false;
    uint64_t hash =
        mix(mix(mix(0, state->search_count), block->pattern_position), block->current_position);
    for (size_t i = 2; i < 2 * (size_t)block->capture_top; i++)
        hash = mix(hash, block->offset_vector[i]);
    uint64_t *slot = &state->turns[hash % TURN_SLOTS];
    bool is_repeated = *slot == hash;
    *slot = hash;
    return is_repeated;
}

static int take_callout(pcre2_callout_block *block, void *opaque)
{
    enum {
        GO_ON,
        BACKTRACK
    };
    struct backref_state *state = opaque;
    if (block->callout_string)
        return translation_answer(state->backref->syntax, (const char *)block->callout_string,
                                  state->subject, state->subject.begin + block->current_position)
                   ? GO_ON
                   : BACKTRACK;
    if (block->callout_number != 0)
        return is_repeated_turn(state, block) ? BACKTRACK : GO_ON;
    state->longest_end = MAX(state->longest_end, block->current_position);
    return block->current_position == block->subject_length ? GO_ON : BACKTRACK;
}

/* Move the end of *match, which is in the subject, as far as any match from its start goes. */
static enum status lengthen(struct backref_state *state, struct span *match)
{
    if (!state->turns && !(state->turns = calloc(TURN_SLOTS, sizeof *state->turns)))
        return STATUS_NO_MEMORY;
    state->search_count++;
    state->turn_count = 0;
    state->longest_end = (size_t)(match->end - state->subject.begin);
    struct span ignored;
    TRY(pcre_run(&state->pcre, &state->codes->every, state->subject, match->begin, 0, &ignored));
    match->end = state->subject.begin + state->longest_end;
    return STATUS_OK;
}

static struct spelling spell_stand_in(struct character character)
{
    return spell_character(stand_in_for(character.value), true);
}

static enum status choose_codes(struct backref_state *state, struct span line)
{
    const struct backref *backref = state->backref;
    bool is_plain = backref->wide_mode == TRANSLATE_PLAINLY || is_ascii(line);
    state->codes = is_plain ? &backref->plain : &state->wide;
    if (is_plain || state->wide.first.code)
        return STATUS_OK;
    enum status status = codes_compile(backref->syntax, backref->wide_mode, &state->wide);
    return status == STATUS_BAD_PATTERN ? STATUS_MATCH_LIMIT : status;
}

static enum status set_subject(struct backref_state *state, struct span line)
{
    state->subject = line;
    TRY(choose_codes(state, line));
    if (!state->codes->first.is_utf || pcre_is_well_formed(line))
        return STATUS_OK;
    struct byte_array *rewritten = &state->rewritten;
    rewritten->count = 0;
    while (line.begin < line.end) {
        struct character next = first_character(line, true);
        struct spelling spelling = spell_stand_in(next);
        TRY(bytes_append(rewritten, spelling.bytes, spelling.length));
        line.begin += next.length;
    }
    state->subject = (struct span){rewritten->items, rewritten->items + rewritten->count};
    return STATUS_OK;
}

static enum status find_line(void *opaque, struct span text, struct span *line)
{
    struct backref_state *state = opaque;
    for (; text.begin < text.end; text.begin = line->end) {
        const uint8_t *end = os_rawmemchr(text.begin, state->backref->syntax->options.line_end);
        *line = (struct span){text.begin, end + 1};
        TRY(set_subject(state, (struct span){text.begin, end}));
        struct span match;
        TRY(pcre_run(&state->pcre, &state->codes->first, state->subject, state->subject.begin, 0,
                     &match));
        if (match.begin)
            return STATUS_OK;
    }
    *line = (struct span){NULL, NULL};
    return STATUS_OK;
}

/* Move the cursor forward until it has reached both places of `goal`. */
static struct cursor advance(struct backref_state *state, struct span line, struct cursor goal)
{
    struct cursor *cursor = &state->cursor;
    if (state->subject.begin == line.begin)
        cursor->in_line = cursor->in_subject = MAX(goal.in_line, goal.in_subject);
    while (cursor->in_line < goal.in_line || cursor->in_subject < goal.in_subject) {
        struct character next = first_character((struct span){cursor->in_line, line.end}, true);
        cursor->in_line += next.length;
        cursor->in_subject += spell_stand_in(next).length;
    }
    return *cursor;
}

static enum status find_match(void *opaque, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct backref_state *state = opaque;
    if (from == line.begin) {
        TRY(set_subject(state, line));
        state->cursor = (struct cursor){line.begin, state->subject.begin};
    }
    struct span subject = state->subject;
    const uint8_t *start = advance(state, line, (struct cursor){from, subject.begin}).in_subject;
    TRY(pcre_run(&state->pcre, &state->codes->first, subject, start, PCRE2_NOTEMPTY, match));
    if (!match->begin)
        return STATUS_OK;
    if (match->end < subject.end)
        TRY(lengthen(state, match));
    match->begin = advance(state, line, (struct cursor){from, match->begin}).in_line;
    match->end = advance(state, line, (struct cursor){from, match->end}).in_line;
    return STATUS_OK;
}

static enum status runner_init(void *opaque)
{
    struct backref_state *state = opaque;
    state->backref = (const struct backref *)state->runner.program;
    TRY(pcre_runner_init(&state->pcre, MAX_STEPS, 1));
    pcre_runner_set_callout(&state->pcre, take_callout, state);
    return STATUS_OK;
}

static void runner_finish(void *opaque)
{
    struct backref_state *state = opaque;
    pcre_runner_free(&state->pcre);
    codes_free(&state->wide);
    ARRAY_FREE(&state->rewritten);
    free(state->turns);
}

static void program_finish(void *program)
{
    codes_free(&((struct backref *)program)->plain);
}

static const struct engine backref_engine = {
    .program_size = sizeof(struct backref),
    .runner_size = sizeof(struct backref_state),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
};

enum status backref_compile(const struct syntax *syntax, struct program **program)
{
    TRY(program_new(&backref_engine, program));
    struct backref *backref = (struct backref *)*program;
    backref->program.cost = BACKREF_NS_PER_KIB;
    backref->syntax = syntax;
    backref->wide_mode = translation_mode_for(syntax);
    enum status status = codes_compile(syntax, TRANSLATE_PLAINLY, &backref->plain);
    if (status == STATUS_BAD_PATTERN)
        pattern_complain(&syntax->options, (struct pattern_complaint){.fault = FAULT_TOO_BIG});
    return status;
}
