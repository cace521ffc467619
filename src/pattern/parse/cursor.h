/* Reading a pattern from left to right, for the parsers of every syntax. */
#ifndef IDXGREP_PATTERN_PARSE_CURSOR_H
#define IDXGREP_PATTERN_PARSE_CURSOR_H

#include "base/bytes.h"
#include "pattern/parse/syntax.h"

/* What is left of one pattern. */
struct pattern_reader {
    struct span rest;
    bool utf8;
    enum pattern_fault fault; /* what STATUS_BAD_PATTERN means */
};

/* Whether `character` is in `list`, which is ASCII. */
static inline bool is_among(uint32_t character, const char *list)
{
    return character > 0 && character < 0x80 && strchr(list, (int)character);
}

static inline bool reader_done(const struct pattern_reader *reader)
{
    return reader->rest.begin == reader->rest.end;
}

/* The next byte, or NUL at the end. */
static inline uint8_t reader_peek(const struct pattern_reader *reader)
{
    return reader_done(reader) ? 0 : *reader->rest.begin;
}

static inline bool reader_sees(const struct pattern_reader *reader, const char *text)
{
    size_t length = strlen(text);
    return (size_t)(reader->rest.end - reader->rest.begin) >= length &&
           memcmp(reader->rest.begin, text, length) == 0;
}

static inline bool reader_takes(struct pattern_reader *reader, const char *text)
{
    bool seen = reader_sees(reader, text);
    reader->rest.begin += seen ? strlen(text) : 0;
    return seen;
}

/* Read the decimal count of a repeat, if one comes next. Too large a one becomes REPEAT_MAX + 1. */
static inline bool reader_takes_count(struct pattern_reader *reader, unsigned *count)
{
    const uint8_t *start = reader->rest.begin;
    *count = 0;
    for (unsigned digit; (digit = reader_peek(reader) - (unsigned)'0') < 10; reader->rest.begin++)
        *count = MIN(*count * 10 + digit, REPEAT_MAX + 1);
    return reader->rest.begin > start;
}

static inline uint32_t reader_next(struct pattern_reader *reader)
{
    struct character next = first_character(reader->rest, reader->utf8);
    reader->rest.begin += next.length;
    return next.value;
}

static inline enum status reader_fails(struct pattern_reader *reader, enum pattern_fault fault)
{
    reader->fault = fault;
    return STATUS_BAD_PATTERN;
}

/* Within brackets: whether a "-" comes next that joins two ends of a range. */
static inline bool reader_sees_range(const struct pattern_reader *reader)
{
    return reader_sees(reader, "-") && !reader_sees(reader, "-]");
}

/* Read what follows the "[" of a BRE's or ERE's bracket expression, and add a node for it. */
enum status parse_bracket(struct pattern_reader *reader, struct syntax *syntax, uint32_t *node);

#endif
