/* Reading a pattern from left to right, for the parsers of every syntax. */
#ifndef IDXGREP_PATTERN_PARSE_CURSOR_H
#define IDXGREP_PATTERN_PARSE_CURSOR_H

#include "pattern/parse/characters.h"

#include <string.h>

/* What is left of one pattern. */
struct pattern_reader {
    struct span rest;
    bool utf8;
    enum pattern_fault fault; /* what STATUS_BAD_PATTERN means */
};

static inline bool reader_done(const struct pattern_reader *reader)
{
    return reader->rest.begin == reader->rest.end;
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

/* The reader must not be done. */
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

#endif
