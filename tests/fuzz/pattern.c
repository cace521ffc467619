/* libFuzzer target: a byte of options, a list of patterns, a NUL, and text to match them in.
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
    for (size_t i = 0; query->kind != QUERY_ANY && i < query->child_count; i++)
        if (satisfies(&query->children[i], line) != needs_all)
            return !needs_all;
    return needs_all;
}

static void match_all(struct matcher *matcher, const struct query *query, struct span text)
{
    for (struct span line; matcher_find_line(matcher, text, &line) == STATUS_OK && line.begin;
         text.begin = line.end) {
        struct span body = {line.begin, line.end - 1};
        if (!satisfies(query, body))
            abort();
        struct span match = {NULL, body.begin};
        for (const uint8_t *from = body.begin;
             matcher_find_match(matcher, body, from, &match) == STATUS_OK && match.begin;
             from = match.end)
            if (match.begin < from || match.end <= match.begin || match.end > body.end)
                abort();
    }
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
    if (pattern_compile(list.items, list.count, &options, &pattern) == STATUS_OK &&
        matcher_new(pattern, &matcher) == STATUS_OK)
        match_all(matcher, pattern_query(pattern),
                  (struct span){text.items + MATCH_SLACK, text.items + text.count - MATCH_SLACK});
    matcher_free(matcher);
    pattern_free(pattern);
    ARRAY_FREE(&list);
    ARRAY_FREE(&text);
    return 0;
}
