#include "pattern/pattern.h"

#include "base/bytescan.h"
#include "pattern/finder.h"
#include "pattern/table.h"

#include <stdlib.h>
#include <string.h>

struct pattern {
    uint8_t line_end;
    bool matches_empty; /* and so every line */
    uint16_t *units;
    struct needle *needles;
    size_t needle_count;
    struct finder *finder;
    struct query query;
    struct query *alternatives;
};

struct matcher {
    const struct pattern *pattern;
};

/* Make a needle of each string that is not empty and could lie within a line. */
static enum status parse_fixed(struct pattern *pattern, const uint8_t *list, size_t length)
{
    if (length == 0)
        return STATUS_OK;
    size_t most = count_byte(list, length, '\n') + 1;
    pattern->units = table_alloc(length, sizeof *pattern->units);
    pattern->needles = table_alloc(most, sizeof *pattern->needles);
    if (!pattern->units || !pattern->needles)
        return STATUS_NO_MEMORY;

    for (size_t i = 0; i < length; i++)
        pattern->units[i] = list[i];
    for (size_t start = 0; start < length;) {
        const uint8_t *string = list + start;
        const uint8_t *newline = memchr(string, '\n', length - start);
        size_t size = newline ? (size_t)(newline - string) : length - start;
        if (size == 0)
            pattern->matches_empty = true;
        else if (pattern->line_end == '\n' || !memchr(string, pattern->line_end, size))
            pattern->needles[pattern->needle_count++] =
                (struct needle){.units = pattern->units + start, .length = size};
        start += size + 1;
    }
    return STATUS_OK;
}

static enum status build_query(struct pattern *pattern)
{
    size_t count = pattern->needle_count;
    if (pattern->matches_empty) {
        pattern->query = (struct query){.kind = QUERY_ANY};
        return STATUS_OK;
    }
    if (count == 1) {
        pattern->query = (struct query){.kind = QUERY_NEEDLE, .needle = pattern->needles[0]};
        return STATUS_OK;
    }
    if (count > 0) {
        pattern->alternatives = table_alloc(count, sizeof *pattern->alternatives);
        if (!pattern->alternatives)
            return STATUS_NO_MEMORY;
    }
    for (size_t i = 0; i < count; i++)
        pattern->alternatives[i] =
            (struct query){.kind = QUERY_NEEDLE, .needle = pattern->needles[i]};
    pattern->query =
        (struct query){.kind = QUERY_OR, .children = pattern->alternatives, .child_count = count};
    return STATUS_OK;
}

static enum status compile_fixed(struct pattern *pattern, const uint8_t *list, size_t length)
{
    TRY(parse_fixed(pattern, list, length));
    TRY(finder_new(pattern->needles, pattern->needle_count, &pattern->finder));
    return build_query(pattern);
}

enum status pattern_compile(const uint8_t *list, size_t length,
                            const struct pattern_options *options, struct pattern **pattern)
{
    *pattern = NULL;
    if (options->syntax != SYNTAX_FIXED)
        return (enum status)ENOTSUP;
    struct pattern *made = malloc(sizeof *made);
    if (!made)
        return STATUS_NO_MEMORY;
    *made = (struct pattern){.line_end = options->line_end};
    enum status status = compile_fixed(made, list, length);
    if (status == STATUS_OK)
        *pattern = made;
    else
        pattern_free(made);
    return status;
}

void pattern_free(struct pattern *pattern)
{
    if (!pattern)
        return;
    finder_free(pattern->finder);
    free(pattern->alternatives);
    free(pattern->needles);
    free(pattern->units);
    free(pattern);
}

const struct query *pattern_query(const struct pattern *pattern)
{
    return &pattern->query;
}

unsigned pattern_scan_cost(const struct pattern *pattern)
{
    enum {
        EVERY_LINE_COST = 200
    };
    return pattern->matches_empty ? EVERY_LINE_COST : finder_cost(pattern->finder);
}

enum status matcher_new(const struct pattern *pattern, struct matcher **matcher)
{
    *matcher = malloc(sizeof **matcher);
    if (!*matcher)
        return STATUS_NO_MEMORY;
    (*matcher)->pattern = pattern;
    return STATUS_OK;
}

void matcher_free(struct matcher *matcher)
{
    free(matcher);
}

/* The line of `text` that holds `place`. */
static struct span line_around(struct span text, const uint8_t *place, uint8_t line_end)
{
    const uint8_t *before = memrchr(text.begin, line_end, (size_t)(place - text.begin));
    const uint8_t *after = memchr(place, line_end, (size_t)(text.end - place));
    return (struct span){before ? before + 1 : text.begin, after ? after + 1 : text.end};
}

enum status matcher_find_line(struct matcher *matcher, struct span text, struct span *line)
{
    const struct pattern *pattern = matcher->pattern;
    const uint8_t *place = NULL;
    if (text.begin != text.end)
        place = pattern->matches_empty ? text.begin : finder_find(pattern->finder, text);
    *line = place ? line_around(text, place, pattern->line_end) : (struct span){NULL, NULL};
    return STATUS_OK;
}

enum status matcher_find_match(struct matcher *matcher, struct span line, const uint8_t *from,
                               struct span *match)
{
    const struct finder *finder = matcher->pattern->finder;
    const uint8_t *place = finder_find(finder, (struct span){from, line.end});
    match->begin = place;
    match->end = place ? finder_longest_at(finder, (struct span){place, line.end}) : NULL;
    return STATUS_OK;
}
