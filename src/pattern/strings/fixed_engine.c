/* The engine for lists of plain strings, with or without -i, -w and -x. */
#include "pattern/engine.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "base/text/bytescan.h"
#include "os/string.h"
#include "pattern/literals/needle_units.h"
#include "pattern/strings/finder.h"
#include "pattern/table_memory.h"

enum {
    /* What occurrences that end within a word may cost before the finder is asked to skip them. */
    WORD_GRACE_NS = 2000,
    WORD_GRACE_NS_PER_BYTE = 8,
};

struct fixed {
    struct program program;
    struct pattern_options options;
    bool has_empty; /* one of the strings is */
    bool forgets;   /* under -w, a match that follows the last one directly counts as a word */
    struct units units;
    struct class_table table;
    struct needle *needles;
    size_t needle_count;
    struct finder *finder;
    struct query query;
    struct query *alternatives;
};

static enum status append_string(struct fixed *fixed, struct span string)
{
    bool utf8 = fixed->options.utf8;
    while (string.begin < string.end) {
        struct character next = {*string.begin, 1};
        uint32_t variants[MAX_CASE_VARIANTS];
        size_t count = 1;
        if (fixed->options.ignore_case) {
            next = first_character(string, utf8);
            count = case_variants(next.value, utf8, variants);
        }
        if (count > 1) {
            enum status status = append_choice(&fixed->units, &fixed->table, variants, count, utf8);
            TRY(status == STATUS_DECLINED ? STATUS_NO_MEMORY : status);
        }
        for (size_t i = 0; count == 1 && i < next.length; i++)
            fixed->units.items[fixed->units.count++] = string.begin[i];
        string.begin += next.length;
    }
    return STATUS_OK;
}

/* Make a needle of each string that is not empty and could lie within a line. */
static enum status make_needles(struct fixed *fixed, const uint8_t *list, size_t length)
{
    if (length == 0)
        return STATUS_OK;
    /* No character takes more units than it has bytes, so the array never moves. */
    fixed->units = (struct units){table_alloc(length, sizeof(uint16_t)), 0, length};
    fixed->needles = table_alloc(count_byte(list, length, '\n'), sizeof *fixed->needles);
    if (!fixed->units.items || !fixed->needles)
        return STATUS_NO_MEMORY;
    for (struct span string = {list, NULL}; string.begin < list + length;
         string.begin = string.end + 1) {
        string.end = os_rawmemchr(string.begin, '\n');
        fixed->has_empty |= string.begin == string.end;
        if (string.begin == string.end ||
            memchr(string.begin, fixed->options.line_end, (size_t)(string.end - string.begin)))
            continue;
        size_t first = fixed->units.count;
        TRY(append_string(fixed, string));
        fixed->needles[fixed->needle_count++] = (struct needle){
            .units = fixed->units.items + first, .length = fixed->units.count - first};
    }
    for (size_t i = 0; i < fixed->needle_count; i++)
        fixed->needles[i].classes = fixed->table.classes.items;
    return STATUS_OK;
}

static enum status make_query(struct fixed *fixed)
{
    size_t count = fixed->needle_count;
    if (fixed->has_empty) {
        fixed->query = (struct query){.kind = QUERY_ANY};
        return STATUS_OK;
    }
    if (count > 0 && !(fixed->alternatives = table_alloc(count, sizeof *fixed->alternatives)))
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        fixed->alternatives[i] = (struct query){.kind = QUERY_NEEDLE, .needle = fixed->needles[i]};
    fixed->query = count == 1 ? fixed->alternatives[0]
                              : (struct query){.kind = QUERY_OR,
                                               .children = fixed->alternatives,
                                               .child_count = count};
    return STATUS_OK;
}

/* grep's matcher for plain strings forgets what came before its last match, and its others do not.
 * This is when it chooses that one. */
static bool grep_forgets(const struct fixed *fixed)
{
    for (size_t i = 0; i < fixed->table.classes.count; i++) {
        const struct needle_class *class = &fixed->table.classes.items[i];
        if (class->spellings[class->count - 1].length > 1)
            return false;
    }
    return fixed->needle_count > 1 ||
           (fixed->options.utf8 && fixed->options.syntax == SYNTAX_FIXED);
}

/* Whether a word character ends at `place`, which is in the text, or runs across it. */
static bool bars_word_start(struct span text, const uint8_t *place, bool utf8)
{
    if (utf8 && (*place & 0xc0) == 0x80) {
        struct span around = character_around(text, place);
        place = around.begin < place ? around.end : place;
    }
    return place > text.begin &&
           is_word_character(last_character((struct span){text.begin, place}, utf8).value, utf8);
}

static bool word_starts_at(struct span text, const uint8_t *place, bool utf8)
{
    return place < text.end &&
           is_word_character(first_character((struct span){place, text.end}, utf8).value, utf8);
}

static bool is_ascii_word_byte(uint8_t byte)
{
    return (byte | 0x20U) - 'a' < 26 || byte - (unsigned)'0' < 10 || byte == '_';
}

struct word_search {
    struct span text;
    bool utf8;
    const uint8_t *longest;
    const uint8_t *furthest; /* of the ends that were tried */
    uint64_t wasted_ns;
};

static bool may_end_word(const void *context, const uint8_t *end)
{
    const struct word_search *search = context;
    return end == search->text.end ||
           (*end < 0x80 ? !is_ascii_word_byte(*end)
                        : !word_starts_at(search->text, end, search->utf8));
}

static bool try_word_end(void *context, size_t needle, const uint8_t *end)
{
    (void)needle;
    struct word_search *search = context;
    search->furthest = MAX(search->furthest, end);
    search->wasted_ns += STRING_CANDIDATE_NS;
    if ((!search->longest || end > search->longest) && may_end_word(search, end))
        search->longest = end;
    return false;
}

/* The leftmost occurrence from `from` on with no word character on either side; the longest there.
 */
static struct span find_word(const struct fixed *fixed, struct span text, const uint8_t *from)
{
    struct word_search search = {.text = text, .utf8 = fixed->options.utf8};
    for (const uint8_t *since = from;
         (from = finder_find(fixed->finder, (struct span){from, text.end}));) {
        search.furthest = from;
        if (!bars_word_start(text, from, search.utf8))
            finder_visit_at(fixed->finder, (struct span){from, text.end}, try_word_end, &search);
        if (search.longest)
            break;
        search.wasted_ns += (size_t)(search.furthest - from);
        /* Nothing can start just after a word character. */
        while (is_ascii_word_byte(*from++) && from < text.end)
            continue;
        if (search.wasted_ns > WORD_GRACE_NS + (size_t)(from - since) * WORD_GRACE_NS_PER_BYTE) {
            since = from =
                finder_skip(fixed->finder, (struct span){from, text.end},
                            (struct end_filter){may_end_word, &search}, search.wasted_ns);
            search.wasted_ns = 0;
        }
    }
    return (struct span){from, search.longest};
}

static bool is_whole_line(const struct fixed *fixed, struct span body)
{
    return body.begin == body.end ? fixed->has_empty
                                  : finder_longest_at(fixed->finder, body) == body.end;
}

/* Whether -w accepts the empty string somewhere in the line. */
static bool has_empty_word(struct span body, bool utf8)
{
    bool after_word = false;
    while (body.begin < body.end) {
        struct character next = first_character(body, utf8);
        bool is_word = is_word_character(next.value, utf8);
        if (!after_word && !is_word)
            return true;
        after_word = is_word;
        body.begin += next.length;
    }
    return !after_word;
}

/* Where a match starts, or NULL. Under -x, or with an empty string, where one may start. */
static const uint8_t *find_candidate(const struct fixed *fixed, struct span text)
{
    if (fixed->has_empty)
        return text.begin;
    return fixed->options.whole_words ? find_word(fixed, text, text.begin).begin
                                      : finder_find(fixed->finder, text);
}

static bool confirm(const struct fixed *fixed, struct span body)
{
    if (fixed->options.whole_lines)
        return is_whole_line(fixed, body);
    return !fixed->has_empty || !fixed->options.whole_words ||
           has_empty_word(body, fixed->options.utf8) || find_word(fixed, body, body.begin).begin;
}

static enum status find_line(void *runner, struct span text, struct span *line)
{
    const struct fixed *fixed = (const struct fixed *)((struct runner *)runner)->program;
    for (const uint8_t *place; text.begin < text.end && (place = find_candidate(fixed, text));
         text.begin = line->end) {
        *line = line_around(text, place, fixed->options.line_end);
        if (confirm(fixed, (struct span){line->begin, line->end - 1}))
            return STATUS_OK;
    }
    *line = (struct span){NULL, NULL};
    return STATUS_OK;
}

static enum status find_match(void *runner, struct span line, const uint8_t *from,
                              struct span *match)
{
    const struct fixed *fixed = (const struct fixed *)((struct runner *)runner)->program;
    *match = (struct span){NULL, NULL};
    if (fixed->options.whole_lines) {
        if (from == line.begin && from < line.end && is_whole_line(fixed, line))
            *match = line;
    } else if (fixed->options.whole_words) {
        *match =
            find_word(fixed, (struct span){fixed->forgets ? from : line.begin, line.end}, from);
    } else if ((match->begin = finder_find(fixed->finder, (struct span){from, line.end}))) {
        match->end = finder_longest_at(fixed->finder, (struct span){match->begin, line.end});
    }
    return STATUS_OK;
}

static void program_finish(void *program)
{
    struct fixed *fixed = program;
    finder_free(fixed->finder);
    free(fixed->alternatives);
    free(fixed->needles);
    ARRAY_FREE(&fixed->units);
    ARRAY_FREE(&fixed->table.classes);
}

/* Nothing changes during a search, so a runner has no fields of its own. */
static const struct engine fixed_engine = {sizeof(struct fixed), sizeof(struct runner), find_line,
                                           find_match, .program_finish = program_finish};

enum status fixed_compile(const uint8_t *list, size_t length, const struct pattern_options *options,
                          struct program **program, const struct query **query)
{
    TRY(program_new(&fixed_engine, program));
    struct fixed *fixed = (struct fixed *)*program;
    fixed->options = *options;
    fixed->options.whole_words &= !options->whole_lines;
    TRY(make_needles(fixed, list, length));
    TRY(finder_new(fixed->needles, fixed->needle_count, &fixed->finder));
    fixed->forgets = grep_forgets(fixed);
    fixed->program.cost = fixed->has_empty ? EVERY_LINE_NS_PER_KIB : finder_cost(fixed->finder);
    *query = &fixed->query;
    return make_query(fixed);
}
