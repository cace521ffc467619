/* libFuzzer target: a byte of options, a list of patterns, a NUL, and text to match them in.
 * The patterns are ripgrep's if the list starts with "r" and a second byte of options.
 * Besides crashes, it looks for a matching line that the pattern's query would have dropped. */
#include "base/array.h"
#include "base/bytes.h"
#include "pattern/strings/needle_at.h"

#include <locale.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Recursive: a query is at most QUERY_MAX_DEPTH deep. */
static bool satisfies(const struct query *query, struct span line)
{
    if (query->kind == QUERY_NEEDLE) {
        while (line.begin < line.end && !occurrence_end(&query->needle, line))
            line.begin++;
        return line.begin < line.end;
    }
    bool needs_all = query->kind != QUERY_OR;
    for (size_t i = 0; query_has_children(query) && i < query->child_count; i++)
        if (satisfies(&query->children[i], line) != needs_all)
            return !needs_all;
    return needs_all;
}

static void check_matches(const struct pattern *pattern, struct matcher *matcher,
                          struct span subject)
{
    struct match_walk walk = match_walk_of(subject);
    struct span match;
    for (const uint8_t *from = subject.begin;
         matcher_next_match(matcher, &walk, &match) == STATUS_OK && match.begin; from = match.end) {
        const struct span *groups;
        if (match.begin < from || match.end < match.begin || match.end > subject.end ||
            (from == subject.begin && !satisfies(pattern_query(pattern), subject)) ||
            matcher_groups(matcher, &walk, match, &groups) != STATUS_OK)
            abort();
        for (size_t i = 0; i < pattern_group_count(pattern); i++)
            if (groups[i].begin && (groups[i].begin < subject.begin || groups[i].end > subject.end))
                abort();
    }
}

static void match_all(const struct pattern *pattern, struct matcher *matcher, struct span text)
{
    if (pattern_spans_lines(pattern)) {
        check_matches(pattern, matcher, text);
        return;
    }
    for (struct span line; matcher_find_line(matcher, text, &line) == STATUS_OK && line.begin;
         text.begin = line.end) {
        struct span body = {line.begin, line.end - 1};
        if (!satisfies(pattern_query(pattern), body))
            abort();
        check_matches(pattern, matcher, body);
    }
}

static bool is_for_rg(const struct byte_array *list)
{
    return list->count > 2 && list->items[0] == 'r';
}

static enum status compile_for_rg(const struct byte_array *list,
                                  const struct pattern_options *common, struct pattern **pattern)
{
    uint8_t more = list->items[1];
    struct rg_pattern_options options = {
        .engine = common->syntax == SYNTAX_PERL ? RG_ENGINE_PCRE2 : RG_ENGINE_DEFAULT,
        .letter_case = common->ignore_case ? RG_CASE_IGNORED
                       : more & 1          ? RG_CASE_SMART
                                           : RG_CASE_SENSITIVE,
        .fixed_strings = common->syntax == SYNTAX_FIXED,
        .whole_words = common->whole_words,
        .whole_lines = common->whole_lines,
        .no_unicode = !common->utf8,
        .crlf = common->crlf,
        .null_data = common->line_end == '\0',
        .multiline = more & 2,
        .multiline_dotall = more & 4,
        .text = more & 8,
    };
    struct span patterns[8];
    size_t count = 0;
    for (const uint8_t *at = list->items + 2, *end = list->items + list->count;
         at < end && count < COUNT_OF(patterns); at = patterns[count++].end + 1)
        patterns[count] = (struct span){at, memchr(at, '\n', (size_t)(end - at))};
    struct rg_pattern_error error;
    enum status status = pattern_compile_rg(patterns, count, &options, pattern, &error);
    if (status == STATUS_BAD_PATTERN && error.pattern != SIZE_MAX &&
        (error.pattern >= count ||
         error.offset > (size_t)(patterns[error.pattern].end - patterns[error.pattern].begin)))
        abort();
    return status;
}

/* Backtracking may take seconds by design, so it gets only a little text. */
static size_t text_allowed(const struct pattern_options *options, const struct byte_array *list)
{
    bool backtracks = options->syntax == SYNTAX_PERL;
    for (size_t i = 1; i < list->count; i++)
        backtracks |= list->items[i - 1] == '\\' && list->items[i] >= '1' && list->items[i] <= '9';
    return backtracks ? 8 : SIZE_MAX;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint8_t slack[MATCH_SLACK];
    if (size == 0)
        return 0;
    struct pattern_options options = {
        .syntax = (enum pattern_syntax)(data[0] & 3),
        .line_end = data[0] & 4 ? '\0' : '\n',
        .utf8 = data[0] & 8,
        .ignore_case = data[0] & 16,
        .whole_words = data[0] & 32,
        .whole_lines = data[0] & 64,
        .crlf = data[0] & 128,
    };
    setlocale(LC_CTYPE, options.utf8 ? "C.UTF-8" : "C");
    size_t list_length = strnlen((const char *)data + 1, size - 1);
    size_t text_start = MIN(list_length + 2, size);
    struct byte_array list = {0};
    struct byte_array text = {0};
    if (bytes_append(&list, data + 1, list_length) || ARRAY_PUSH(&list, '\n') ||
        bytes_append(&text, slack, sizeof slack) ||
        bytes_append(&text, data + text_start,
                     MIN(size - text_start, text_allowed(&options, &list))) ||
        ARRAY_PUSH(&text, options.line_end) || bytes_append(&text, slack, sizeof slack))
        abort();

    struct pattern *pattern = NULL;
    struct matcher *matcher = NULL;
    enum status status = is_for_rg(&list)
                             ? compile_for_rg(&list, &options, &pattern)
                             : pattern_compile(list.items, list.count, &options, &pattern);
    if (status == STATUS_OK && matcher_new(pattern, &matcher) == STATUS_OK)
        match_all(pattern, matcher,
                  (struct span){text.items + MATCH_SLACK, text.items + text.count - MATCH_SLACK});
    matcher_free(matcher);
    pattern_free(pattern);
    ARRAY_FREE(&list);
    ARRAY_FREE(&text);
    return 0;
}
