/* The engine for --fuzzy. A finder looks for the strings' pieces (cuts.h), and a line that has one
 * is compared with the string that it comes from (distance.h). */
#include "pattern/engine.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "base/text/bytescan.h"
#include "pattern/fuzzy/cuts.h"
#include "pattern/literals/needle_units.h"
#include "pattern/strings/finder.h"

enum {
    FEW_STRINGS = 8, /* more are cut in one way only */
};

struct fuzzy {
    struct program program;
    struct pattern_options options;
    struct fuzzy_string *strings;
    size_t count;
    struct fuzzy_character *characters;

    struct units units;  /* of all the strings */
    size_t *unit_starts; /* by character, and one more */
    struct class_table table;
    struct needle *pieces; /* of each string's first cutting */
    struct finder *finder;

    struct query query;
    struct query *nodes; /* room for all below the root */
    size_t node_count;
};

struct state {
    struct runner runner;
    const struct fuzzy *fuzzy;
    struct aligner aligner;
    /* The strings that have a piece in the line in hand. */
    struct seen {
        const struct fuzzy_string *string;
        struct span window; /* that holds all its parts */
        struct span next;   /* of those, for find_match */
    } * seen;
    size_t seen_count;
    size_t *places;       /* by string: where in `seen` it is, if it is there */
    const uint8_t *piece; /* where the pieces that are being visited start */
};

static bool see_piece(void *context, size_t piece, const uint8_t *end)
{
    (void)end;
    struct state *state = context;
    size_t number = piece / (state->fuzzy->options.fuzzy + 1);
    const struct fuzzy_string *string = &state->fuzzy->strings[number];
    size_t *place = &state->places[number];
    if (*place >= state->seen_count || state->seen[*place].string != string) {
        *place = state->seen_count++;
        state->seen[*place] = (struct seen){string, .window.begin = state->piece};
    }
    state->seen[*place].window.end = state->piece;
    return false;
}

/* From the starts of a string's first and last pieces to all that its parts can reach. */
static void widen(struct seen *seen, struct span line, const struct pattern_options *options)
{
    enum {
        LONGEST_CHARACTER = 6
    };
    size_t reach =
        (seen->string->length + options->fuzzy) * (options->utf8 ? LONGEST_CHARACTER : 1);
    struct span *window = &seen->window;
    window->begin -= MIN(reach, (size_t)(window->begin - line.begin));
    window->end += MIN(reach, (size_t)(line.end - window->end));
    if (options->utf8)
        *window = (struct span){character_around(line, window->begin).begin,
                                character_around(line, window->end - 1).end};
}

/* List the strings that have a piece in the line. None starts before `from`. */
static void list_strings(struct state *state, struct span line, const uint8_t *from)
{
    const struct fuzzy *fuzzy = state->fuzzy;
    state->seen_count = 0;
    if (fuzzy->count == 1) {
        state->seen[state->seen_count++] = (struct seen){fuzzy->strings, .window = line};
        return;
    }
    for (; from < line.end && (from = finder_find(fuzzy->finder, (struct span){from, line.end}));
         from++) {
        state->piece = from;
        finder_visit_at(fuzzy->finder, (struct span){from, line.end}, see_piece, state);
    }
    for (size_t i = 0; i < state->seen_count; i++)
        widen(&state->seen[i], line, &fuzzy->options);
}

static enum status find_line(void *opaque, struct span text, struct span *line)
{
    struct state *state = opaque;
    const struct fuzzy *fuzzy = state->fuzzy;
    for (const uint8_t *place; text.begin < text.end && (place = finder_find(fuzzy->finder, text));
         text.begin = line->end) {
        *line = line_around(text, place, fuzzy->options.line_end);
        struct span body = {line->begin, line->end - 1};
        list_strings(state, body, place);
        for (size_t i = 0; i < state->seen_count; i++) {
            bool found;
            TRY(aligner_has_part(&state->aligner, state->seen[i].string, body,
                                 state->seen[i].window, &found));
            if (found)
                return STATUS_OK;
        }
    }
    *line = (struct span){NULL, NULL};
    return STATUS_OK;
}

static enum status find_match(void *opaque, struct span line, const uint8_t *from,
                              struct span *match)
{
    struct state *state = opaque;
    if (from == line.begin)
        list_strings(state, line, from);
    *match = (struct span){NULL, NULL};
    for (struct seen *seen = state->seen; seen < state->seen + state->seen_count; seen++) {
        seen->window.begin = MAX(seen->window.begin, from);
        if (from == line.begin || (seen->next.begin && seen->next.begin < from))
            TRY(aligner_find_part(&state->aligner, seen->string, line, seen->window, &seen->next));
        *match = leftmost_longest(*match, seen->next);
    }
    return STATUS_OK;
}

static enum status runner_init(void *opaque)
{
    struct state *state = opaque;
    state->fuzzy = (const struct fuzzy *)state->runner.program;
    state->aligner.options = &state->fuzzy->options;
    state->places = calloc(state->fuzzy->count, sizeof *state->places);
    state->seen = calloc(state->fuzzy->count, sizeof *state->seen);
    return state->places && state->seen ? STATUS_OK : STATUS_NO_MEMORY;
}

static void runner_finish(void *opaque)
{
    struct state *state = opaque;
    aligner_free(&state->aligner);
    free(state->places);
    free(state->seen);
}

static void program_finish(void *program)
{
    struct fuzzy *fuzzy = program;
    finder_free(fuzzy->finder);
    free(fuzzy->strings);
    free(fuzzy->characters);
    ARRAY_FREE(&fuzzy->units);
    free(fuzzy->unit_starts);
    ARRAY_FREE(&fuzzy->table.classes);
    free(fuzzy->pieces);
    free(fuzzy->nodes);
}

static const struct engine fuzzy_engine = {
    .program_size = sizeof(struct fuzzy),
    .runner_size = sizeof(struct state),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
    .runner_init = runner_init,
    .runner_finish = runner_finish,
};

/* Take the first character of *text as the character `number` of all the strings. */
static enum status add_character(struct fuzzy *fuzzy, struct span *text, size_t number)
{
    bool utf8 = fuzzy->options.utf8;
    struct character next = first_character(*text, utf8);
    struct fuzzy_character *place = &fuzzy->characters[number];
    *place = (struct fuzzy_character){1, {next.value}};
    if (fuzzy->options.ignore_case)
        place->count = (uint32_t)case_variants(next.value, utf8, place->variants);
    if (place->count > 1 && append_choice(&fuzzy->units, &fuzzy->table, place->variants,
                                          place->count, utf8) != STATUS_OK)
        return STATUS_NO_MEMORY;
    for (size_t i = 0; place->count == 1 && i < next.length; i++)
        TRY(ARRAY_PUSH(&fuzzy->units, text->begin[i]));
    fuzzy->unit_starts[number + 1] = fuzzy->units.count;
    text->begin += next.length;
    return STATUS_OK;
}

static enum status read_strings(struct fuzzy *fuzzy, const uint8_t *list)
{
    struct span text = {list, NULL};
    for (size_t i = 0, characters = 0; i < fuzzy->count; i++, text.begin++) {
        size_t offset = (size_t)(text.begin - list);
        size_t first = characters;
        for (text.end = os_rawmemchr(text.begin, '\n'); text.begin < text.end;)
            TRY(add_character(fuzzy, &text, characters++));
        fuzzy->strings[i] = (struct fuzzy_string){fuzzy->characters + first, characters - first};
        if (characters - first <= fuzzy->options.fuzzy) {
            pattern_complain(&fuzzy->options,
                             (struct pattern_complaint){FAULT_FUZZY_SHORT, .offset = offset});
            return STATUS_BAD_PATTERN;
        }
    }
    return STATUS_OK;
}

static struct query *take_nodes(struct fuzzy *fuzzy, size_t count)
{
    fuzzy->node_count += count;
    return fuzzy->nodes + fuzzy->node_count - count;
}

static struct query query_over(enum query_kind kind, const struct query *children, size_t count)
{
    return count == 1 ? *children
                      : (struct query){kind, .children = children, .child_count = count};
}

/* For each cutting, some piece is there. The planner starts from the one whose pieces are rarest.
 */
static struct query cut_string(struct fuzzy *fuzzy, size_t number, size_t most_cuttings)
{
    const struct fuzzy_string *string = &fuzzy->strings[number];
    const size_t *starts = fuzzy->unit_starts + (string->characters - fuzzy->characters);
    size_t pieces = fuzzy->options.fuzzy + 1;
    struct cutting cuttings[MAX_CUTTINGS];
    size_t count = choose_cuttings(string, fuzzy->options.fuzzy, most_cuttings, cuttings);
    struct query *all = take_nodes(fuzzy, count);
    for (size_t n = 0; n < count; n++) {
        struct query *any = take_nodes(fuzzy, pieces);
        for (size_t i = 0; i < pieces; i++) {
            size_t begin = starts[cuttings[n].at[i]];
            size_t end = starts[cuttings[n].at[i + 1]];
            any[i] =
                (struct query){QUERY_NEEDLE, .needle = {fuzzy->units.items + begin, end - begin,
                                                        fuzzy->table.classes.items}};
            if (n == 0)
                fuzzy->pieces[number * pieces + i] = any[i].needle;
        }
        all[n] = query_over(QUERY_OR, any, pieces);
    }
    return query_over(QUERY_AND, all, count);
}

enum status fuzzy_compile(const uint8_t *list, size_t length, const struct pattern_options *options,
                          struct program **program, const struct query **query)
{
    assert(length > 0);
    TRY(program_new(&fuzzy_engine, program));
    struct fuzzy *fuzzy = (struct fuzzy *)*program;
    size_t count = fuzzy->count = count_byte(list, length, '\n');
    size_t pieces = options->fuzzy + 1;
    size_t cuttings = count <= FEW_STRINGS ? MAX_CUTTINGS : 1;
    fuzzy->options = *options;
    fuzzy->strings = calloc(count, sizeof *fuzzy->strings);
    fuzzy->characters = calloc(length, sizeof *fuzzy->characters);
    fuzzy->unit_starts = calloc(length, sizeof *fuzzy->unit_starts);
    fuzzy->pieces = calloc(count, pieces * sizeof *fuzzy->pieces);
    fuzzy->nodes = calloc(count, (1 + cuttings * (1 + pieces)) * sizeof *fuzzy->nodes);
    if (!fuzzy->strings || !fuzzy->characters || !fuzzy->unit_starts || !fuzzy->pieces ||
        !fuzzy->nodes)
        return STATUS_NO_MEMORY;
    TRY(read_strings(fuzzy, list));
    struct query *any = take_nodes(fuzzy, count);
    for (size_t i = 0; i < count; i++)
        any[i] = cut_string(fuzzy, i, cuttings);
    fuzzy->query = query_over(QUERY_OR, any, count);
    *query = &fuzzy->query;
    TRY(finder_new(fuzzy->pieces, count * pieces, &fuzzy->finder));
    fuzzy->program.cost = finder_cost(fuzzy->finder) + FUZZY_NS_PER_KIB;
    return STATUS_OK;
}
