/* The engine for a list of strings, perhaps between assertions, as -w and -x give. */
#include "pattern/rg/engines.h"

#include "base/bytes.h"
#include "pattern/rg/assertions.h"

enum {
    MAX_ASSERTIONS = 4
};

struct assertions {
    uint32_t items[MAX_ASSERTIONS];
    size_t count;
};

struct frame {
    struct assertions before;
    struct assertions after;
};

struct strings {
    struct program program;
    const struct syntax *syntax;
    struct start_finder starts;
    struct frame frame;
};

size_t shortest_start(const struct literals *literals)
{
    size_t shortest = literals->start_count ? SIZE_MAX : 0;
    for (size_t i = 0; i < literals->start_count; i++)
        shortest = MIN(shortest, literals->starts[i].length);
    return shortest;
}

enum status start_finder_init(struct start_finder *starts, const struct literals *literals)
{
    size_t count = literals->start_count;
    if (!(starts->needles = resize_items(NULL, count, sizeof *starts->needles)))
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        starts->needles[i] = literals->starts[i];
        starts->needles[i].classes = literals->table.classes.items;
    }
    return finder_new(starts->needles, count, &starts->finder);
}

void start_finder_free(struct start_finder *starts)
{
    finder_free(starts->finder);
    free(starts->needles);
}

/* Gather the assertions that stand before or after all else. There are MAX_ASSERTIONS at most. */
static void find_frame(const struct node *nodes, uint32_t number, struct frame *frame)
{
    while (nodes[number].kind == NODE_SEQUENCE || nodes[number].kind == NODE_GROUP) {
        size_t others = 0;
        size_t outer = frame->after.count;
        for (uint32_t child = nodes[number].child; child != NO_NODE; child = nodes[child].next) {
            if (nodes[child].kind == NODE_ASSERTION) {
                struct assertions *side = others ? &frame->after : &frame->before;
                side->items[side->count++] = nodes[child].value;
            } else {
                others++;
                number = child;
                frame->after.count = outer;
            }
        }
        if (others != 1)
            return;
    }
}

struct attempt {
    const struct strings *strings;
    struct span subject;
    size_t needle; /* the first that has passed, or SIZE_MAX */
    const uint8_t *end;
};

static bool all_hold(const struct attempt *attempt, const struct assertions *assertions,
                     const uint8_t *place)
{
    for (size_t i = 0; i < assertions->count; i++)
        if (!rg_assertion_holds(attempt->strings->syntax->unicode, assertions->items[i],
                                attempt->subject, place))
            return false;
    return true;
}

static bool try_needle(void *context, size_t needle, const uint8_t *end)
{
    struct attempt *attempt = context;
    if (needle < attempt->needle && all_hold(attempt, &attempt->strings->frame.after, end)) {
        attempt->needle = needle;
        attempt->end = end;
    }
    return false;
}

static enum status find_match(void *runner, struct span subject, const uint8_t *from,
                              struct span *match)
{
    const struct strings *strings = (const struct strings *)((struct runner *)runner)->program;
    const struct finder *finder = strings->starts.finder;
    struct attempt attempt = {strings, subject, SIZE_MAX, NULL};
    for (; (from = finder_find(finder, (struct span){from, subject.end})); from++) {
        if (all_hold(&attempt, &strings->frame.before, from))
            finder_visit_at(finder, (struct span){from, subject.end}, try_needle, &attempt);
        if (attempt.end)
            break;
    }
    *match = (struct span){from, attempt.end};
    return unicode_failure(strings->syntax->unicode);
}

static enum status find_line(void *runner, struct span text, struct span *line)
{
    const struct strings *strings = (const struct strings *)((struct runner *)runner)->program;
    bool has_frame = strings->frame.before.count + strings->frame.after.count > 0;
    for (struct span match;; text.begin = line->end) {
        if (has_frame)
            TRY(find_match(runner, text, text.begin, &match));
        else
            match.begin = finder_find(strings->starts.finder, text);
        if (!match.begin)
            break;
        *line = line_around(text, match.begin, strings->syntax->options.line_end);
        /* To an assertion, a leading continuation byte may have passed for part of the line end. */
        if (has_frame && (*line->begin & 0xc0) == 0x80)
            TRY(find_match(runner, *line, line->begin, &match));
        if (match.begin)
            return STATUS_OK;
    }
    *line = (struct span){NULL, NULL};
    return STATUS_OK;
}

static void program_finish(void *program)
{
    start_finder_free(&((struct strings *)program)->starts);
}

static const struct engine strings_engine = {
    .program_size = sizeof(struct strings),
    .runner_size = sizeof(struct runner),
    .find_line = find_line,
    .find_match = find_match,
    .program_finish = program_finish,
};

enum status rg_strings_compile(const struct syntax *syntax, const struct survey *survey,
                               const struct literals *literals, struct program **program)
{
    /* find_line takes many lines for one subject, whose anchors must then see each line's ends. */
    bool needs_lone_lines =
        survey->has_text_anchor || (survey->has_anchor && syntax->options.line_end != '\n');
    if (!literals->starts_are_whole || survey->has_lazy_repeat || needs_lone_lines ||
        survey->assertions > MAX_ASSERTIONS || shortest_start(literals) == 0)
        return STATUS_DECLINED;
    struct frame frame = {0};
    find_frame(syntax->nodes.items, syntax->root, &frame);
    if (frame.before.count + frame.after.count != survey->assertions)
        return STATUS_DECLINED;
    TRY(program_new(&strings_engine, program));
    struct strings *strings = (struct strings *)*program;
    strings->syntax = syntax;
    strings->frame = frame;
    TRY(start_finder_init(&strings->starts, literals));
    strings->program.cost = finder_cost(strings->starts.finder);
    return STATUS_OK;
}
