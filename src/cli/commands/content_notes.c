#include "cli/commands/content_notes.h"

#include "base/text/utf8.h"
#include "cli/messages.h"

static const struct {
    enum fact fact;
    bool only_after_miss;
    const char *advice;
} notes[HINT_COUNT] = {
    {FACT_WIDE_MARK, false,
     "starts with a UTF-16 or UTF-32 byte-order mark; use --encoding=auto to search its text"},
    {FACT_COMPRESSED, true, "is compressed; use --decompress to search its contents"},
    {FACT_UNREADABLE, true,
     "is an archive that --decompress cannot read; unpack it to search its contents"},
    {FACT_CRLF, false, "has a line that would match but for its CR LF line end; use --crlf"},
    {FACT_UTF8_MARK, false,
     "has a first line that would match but for a UTF-8 byte-order mark; use --encoding=auto"},
    {FACT_LONE_CR, false,
     "has lines that end in a lone CR (carriage return), and one would match if it ended in a "
     "newline; pipe it through tr '\\r' '\\n'"},
    {FACT_COLOUR, false,
     "has a line that would match but for its colour codes; pipe it through "
     "sed 's/\\x1b\\[[0-9;]*[A-Za-z]//g'"},
    {FACT_NOT_UTF8, true,
     "is not UTF-8, and the pattern is not ASCII; use --encoding=NAME, such as --encoding=latin1"},
};

unsigned facts_worth_a_hint(const struct options *options, const struct pattern *pattern)
{
    if (options->no_notes)
        return 0;
    const struct reading *reading = &options->search.reading;
    const struct byte_array *list = &options->patterns;
    unsigned facts = FACT_COLOUR | (reading->decompress ? 0U : FACTS_OF_PACKING);
    if (!reading->encoding[0])
        facts |= FACT_WIDE_MARK | (pattern_is_anchored(pattern, false) ? FACT_UTF8_MARK : 0U);
    bool has_lines = options->search.line_end == '\n';
    if (has_lines && !options->pattern.crlf && pattern_is_anchored(pattern, true))
        facts |= FACT_CRLF;
    if (has_lines && (pattern_is_anchored(pattern, false) || pattern_is_anchored(pattern, true)))
        facts |= FACT_LONE_CR;
    if (utf8_ascii_prefix(list->items, list->count) < list->count &&
        utf8_is_valid(list->items, list->count))
        facts |= FACT_NOT_UTF8;
    return facts;
}

void hints_hear(struct hints *hints, const char *path, unsigned facts)
{
    for (size_t i = 0; i < HINT_COUNT; i++)
        if ((facts & notes[i].fact) && !hints->paths[i])
            hints->paths[i] = strdup(path);
}

void hints_finish(struct hints *hints, bool selected)
{
    for (size_t i = 0; i < HINT_COUNT; i++) {
        if (hints->paths[i] && !(selected && notes[i].only_after_miss))
            complain("note: %s %s", hints->paths[i], notes[i].advice);
        free(hints->paths[i]);
    }
}
