#include "output/rg_matches.h"

/* When ripgrep looks again for the matches in some lines, it sees only this much of what follows.
 */
#define LOOK_AHEAD ((size_t)128)

static bool is_name_byte(uint8_t byte)
{
    uint8_t lower = byte | 0x20;
    return byte == '_' || (byte >= '0' && byte <= '9') || (lower >= 'a' && lower <= 'z');
}

/* Read $name or ${name} at `at`. Gives where that ends, or NULL if it is neither. */
static const uint8_t *parse_reference(const uint8_t *at, const uint8_t *end, struct span *name)
{
    bool is_braced = end - at > 1 && at[1] == '{';
    name->begin = name->end = at + 1 + is_braced;
    while (name->end < end && is_name_byte(*name->end))
        name->end++;
    if (name->end == name->begin || (is_braced && (name->end == end || *name->end != '}')))
        return NULL;
    return name->end + is_braced;
}

/* SIZE_MAX, or a number that is too high, if there is no such group. */
static size_t group_number(const struct pattern *pattern, struct span name)
{
    uint64_t number = 0;
    for (const uint8_t *at = name.begin; at < name.end; at++) {
        if (*at < '0' || *at > '9' || number > UINT32_MAX)
            return pattern_group_named(pattern, name);
        number = number * 10 + (uint64_t)(*at - '0');
    }
    return (size_t)MIN(number, UINT32_MAX);
}

static enum status append_span(struct byte_array *into, struct span span)
{
    return span.begin < span.end ? bytes_append(into, span.begin, (size_t)(span.end - span.begin))
                                 : STATUS_OK;
}

static enum status append_group(struct match_finder *finder, const struct match_walk *walk,
                                struct span match, struct span name)
{
    const struct pattern *pattern = finder->format->pattern;
    size_t number = group_number(pattern, name);
    const struct span *groups = &match;
    if (number >= pattern_group_count(pattern))
        return STATUS_OK;
    if (number > 0)
        TRY(matcher_groups(finder->matcher, walk, match, &groups));
    return groups[number].begin ? append_span(&finder->replaced_bytes, groups[number]) : STATUS_OK;
}

static enum status append_replacement(struct match_finder *finder, const struct match_walk *walk,
                                      struct span match)
{
    struct byte_array *into = &finder->replaced_bytes;
    const uint8_t *at = (const uint8_t *)finder->format->replacement.bytes;
    const uint8_t *end = at + finder->format->replacement.length;
    for (const uint8_t *dollar; (dollar = memchr(at, '$', (size_t)(end - at)));) {
        struct span name;
        const uint8_t *after = parse_reference(dollar, end, &name);
        TRY(append_span(into, (struct span){at, after ? dollar : dollar + 1}));
        if (after)
            TRY(append_group(finder, walk, match, name));
        at = after ? after : dollar + 1 + (end - dollar > 1 && dollar[1] == '$');
    }
    return append_span(into, (struct span){at, end});
}

/* Add the text from `copied` up to the match, and then what replaces that. */
static enum status replace(struct match_finder *finder, const struct match_walk *walk,
                           const uint8_t *copied, struct span match)
{
    struct byte_array *bytes = &finder->replaced_bytes;
    TRY(append_span(bytes, (struct span){copied, match.begin}));
    size_t begin = bytes->count;
    TRY(append_replacement(finder, walk, match));
    return ARRAY_PUSH(&finder->replaced_marks, (struct mark){begin, bytes->count});
}

/* Put a line end before the line that was taken, in a copy if the text in memory has none there. */
static enum status precede_by_line_end(struct match_finder *finder)
{
    uint8_t line_end = finder->format->scan->line_end;
    struct marked_text *line = &finder->found;
    if (line->bytes[-1] == line_end)
        return STATUS_OK;
    TRY(ARRAY_RESERVE(&finder->copy, line->length + 1 + 2 * (size_t)MATCH_SLACK));
    uint8_t *copy = finder->copy.items + MATCH_SLACK + 1;
    copy[-1] = line_end;
    line->bytes = memcpy(copy, line->bytes, line->length);
    return STATUS_OK;
}

static enum status start_walk(struct match_finder *finder, const struct line *line, bool selected,
                              struct match_walk *walk)
{
    const struct rg_rules *rules = &finder->format->scan->rg;
    const struct marked_text *found = &finder->found;
    if (line->whole.begin) {
        const uint8_t *end = found->bytes + found->length;
        size_t beyond = MIN((size_t)(line->whole.end - end), LOOK_AHEAD);
        *walk = (struct match_walk){{line->whole.begin, end + beyond}, .from = found->bytes};
        return STATUS_OK;
    }
    /* ripgrep looks at a selected line where it lies, so \A matches only in the first. */
    bool looks_behind = rules->apply && selected && line->offset > 0;
    if (looks_behind)
        TRY(precede_by_line_end(finder));
    size_t length = rules->spans_lines
                        ? found->length
                        : without_line_end(finder->format, found->bytes, found->length);
    *walk = (struct match_walk){{found->bytes - looks_behind, found->bytes + length},
                                .from = found->bytes};
    return STATUS_OK;
}

void match_finder_take_line(struct match_finder *finder, const struct line *line)
{
    finder->found = finder->replaced = (struct marked_text){
        line->text.begin, .length = (size_t)(line->text.end - line->text.begin) - line->lacks_end};
}

enum status match_finder_find(struct match_finder *finder, const struct line *line, bool selected)
{
    match_finder_take_line(finder, line);
    finder->marks.count = finder->replaced_marks.count = finder->replaced_bytes.count = 0;
    struct match_walk walk;
    TRY(start_walk(finder, line, selected, &walk));
    bool replaces = finder->format->replacement.bytes != NULL;
    const uint8_t *begin = finder->found.bytes;
    const uint8_t *end = begin + finder->found.length;
    const uint8_t *copied = begin;
    for (;;) {
        struct span match;
        TRY(matcher_next_match(finder->matcher, &walk, &match));
        if (!match.begin || match.begin >= end)
            break;
        struct mark mark = {(size_t)(match.begin - begin), (size_t)(MIN(match.end, end) - begin)};
        TRY(ARRAY_PUSH(&finder->marks, mark));
        if (replaces)
            TRY(replace(finder, &walk, copied, match));
        copied = match.end;
    }
    finder->found.marks = finder->marks.items;
    finder->found.mark_count = finder->marks.count;
    finder->replaced = finder->found;
    if (!replaces || finder->marks.count == 0)
        return STATUS_OK;
    struct byte_array *bytes = &finder->replaced_bytes;
    /* After a match that runs past the line, ripgrep prints all that it can see. */
    TRY(append_span(bytes, (struct span){copied, copied > end ? walk.subject.end : end}));
    finder->replaced = (struct marked_text){bytes->count ? bytes->items : begin, bytes->count,
                                            finder->replaced_marks.items, finder->marks.count};
    return STATUS_OK;
}

void match_finder_free(struct match_finder *finder)
{
    ARRAY_FREE(&finder->copy);
    ARRAY_FREE(&finder->marks);
    ARRAY_FREE(&finder->replaced_marks);
    ARRAY_FREE(&finder->replaced_bytes);
}
