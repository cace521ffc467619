/* Lists of fixed strings behave as they do in GNU grep -F. */
#include "pattern/pattern.h"

#include "base/array.h"
#include "unit.h"

#include <string.h>

/* A string literal that may hold NULs. */
#define BYTES(literal) span_of(literal, sizeof(literal) - 1)

static struct span span_of(const char *bytes, size_t length)
{
    return (struct span){(const uint8_t *)bytes, (const uint8_t *)bytes + length};
}

static size_t size_of(struct span span)
{
    return (size_t)(span.end - span.begin);
}

static struct pattern *compile(struct span list, uint8_t line_end)
{
    struct pattern_options options = {.syntax = SYNTAX_FIXED, .line_end = line_end, .utf8 = true};
    struct pattern *pattern = NULL;
    assert_ok(pattern_compile(list.begin, size_of(list), &options, &pattern));
    return pattern;
}

/* Append the line with each match in brackets. */
static void mark_matches(struct matcher *matcher, struct span line, struct byte_array *out)
{
    struct span content = {line.begin, line.end - 1};
    const uint8_t *from = line.begin;
    for (;;) {
        struct span match;
        assert_ok(matcher_find_match(matcher, content, from, &match));
        if (!match.begin)
            break;
        assert_ok(bytes_append(out, from, (size_t)(match.begin - from)));
        assert_ok(ARRAY_PUSH(out, '['));
        assert_ok(bytes_append(out, match.begin, size_of(match)));
        assert_ok(ARRAY_PUSH(out, ']'));
        from = match.end;
    }
    assert_ok(bytes_append(out, from, (size_t)(line.end - from)));
}

static void expect(struct span list, uint8_t line_end, struct span input, struct span marked)
{
    uint8_t buffer[4 * MATCH_SLACK] = {0};
    memcpy(buffer + MATCH_SLACK, input.begin, size_of(input));
    struct span text = {buffer + MATCH_SLACK, buffer + MATCH_SLACK + size_of(input)};
    struct pattern *pattern = compile(list, line_end);
    struct matcher *matcher = NULL;
    assert_ok(matcher_new(pattern, &matcher));

    struct byte_array out = {0};
    for (struct span line;; text.begin = line.end) {
        assert_ok(matcher_find_line(matcher, text, &line));
        if (!line.begin)
            break;
        mark_matches(matcher, line, &out);
    }
    assert_int_equal(out.count, size_of(marked));
    assert_memory_equal(out.items, marked.begin, out.count);
    ARRAY_FREE(&out);
    matcher_free(matcher);
    pattern_free(pattern);
}

static void no_patterns_match_nothing(void **state)
{
    (void)state;
    expect(BYTES(""), '\n', BYTES("a\n\n"), BYTES(""));
}

static void the_empty_pattern_matches_every_line(void **state)
{
    (void)state;
    expect(BYTES("\n"), '\n', BYTES("a\n\nb\n"), BYTES("a\n\nb\n"));
    expect(BYTES("b\n\n"), '\n', BYTES("a\n\nabc\n"), BYTES("a\n\na[b]c\n"));
    expect(BYTES("\n"), '\n', BYTES(""), BYTES(""));
}

static void matches_are_leftmost_then_longest(void **state)
{
    (void)state;
    expect(BYTES("bcde\nab\nabc\nab\n"), '\n', BYTES("x\nabcde ab\nbcd\n"),
           BYTES("[abc]de [ab]\n"));
    expect(BYTES("aa\n"), '\n', BYTES("aaaaa\na\n"), BYTES("[aa][aa]a\n"));
}

static void any_byte_is_literal(void **state)
{
    (void)state;
    expect(BYTES("a\0b\n.*\n"), '\n', BYTES("a\0b\nab\n.*\n"), BYTES("[a\0b]\n[.*]\n"));
    expect(BYTES("\xa9\n"), '\n', BYTES("\xc3\xa9\n"), BYTES("\xc3[\xa9]\n"));
}

static void no_match_spans_a_line_end(void **state)
{
    (void)state;
    expect(BYTES("a\0b\nc\n"), '\0', BYTES("a\0b\0x\nc\0"), BYTES("x\n[c]\0"));
    expect(BYTES("a\0\n"), '\0', BYTES("a\0"), BYTES(""));
}

static void expect_query(struct span list, enum query_kind kind, size_t child_count)
{
    struct pattern *pattern = compile(list, '\n');
    const struct query *query = pattern_query(pattern);
    assert_int_equal(query->kind, kind);
    if (kind == QUERY_OR)
        assert_int_equal(query->child_count, child_count);
    for (size_t i = 0; i < child_count; i++)
        assert_int_equal(query->children[i].kind, QUERY_NEEDLE);
    pattern_free(pattern);
}

static void the_query_lists_the_strings(void **state)
{
    (void)state;
    expect_query(BYTES(""), QUERY_OR, 0);
    expect_query(BYTES("ab\n"), QUERY_NEEDLE, 0);
    expect_query(BYTES("ab\nc\n"), QUERY_OR, 2);
    expect_query(BYTES("ab\n\n"), QUERY_ANY, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_patterns_match_nothing),
        cmocka_unit_test(the_empty_pattern_matches_every_line),
        cmocka_unit_test(matches_are_leftmost_then_longest),
        cmocka_unit_test(any_byte_is_literal),
        cmocka_unit_test(no_match_spans_a_line_end),
        cmocka_unit_test(the_query_lists_the_strings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
