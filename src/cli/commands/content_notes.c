#include "cli/commands/content_notes.h"

#include "base/text/utf8.h"
#include "cli/messages.h"

static const struct {
    enum content_flag flag;
    bool only_after_miss;
    const char *advice;
} wordings[CONTENT_NOTE_COUNT] = {
    {CONTENT_WIDE_MARK, false,
     "starts with a UTF-16 or UTF-32 byte-order mark; use --encoding=auto to search its text"},
    {CONTENT_COMPRESSED, true, "is compressed; use --decompress to search its contents"},
    {CONTENT_UNREADABLE, true,
     "is an archive that --decompress cannot read; unpack it to search its contents"},
    {CONTENT_CRLF, false, "has a line that would match but for its CR LF line end; use --crlf"},
    {CONTENT_UTF8_MARK, false,
     "has a first line that would match but for a UTF-8 byte-order mark; use --encoding=auto"},
    {CONTENT_LONE_CR, false,
     "has lines that end in a lone CR (carriage return), and one would match if it ended in a "
     "newline; pipe it through tr '\\r' '\\n'"},
    {CONTENT_COLOUR, false,
     "has a line that would match but for its colour codes; pipe it through "
     "sed 's/\\x1b\\[[0-9;]*[A-Za-z]//g'"},
    {CONTENT_NOT_UTF8, true,
     "is not UTF-8, and the pattern is not ASCII; use --encoding=NAME, such as --encoding=latin1"},
};

unsigned content_worth_a_note(const struct options *options, const struct pattern *pattern)
{
    if (options->no_notes)
        return 0;
    const struct decode_options *decode = &options->search.scan.decode;
    const struct byte_array *list = &options->patterns;
    unsigned content = CONTENT_COLOUR | (decode->decompress ? 0U : CONTENT_PACKED);
    if (!decode->encoding[0])
        content |=
            CONTENT_WIDE_MARK | (pattern_is_anchored(pattern, false) ? CONTENT_UTF8_MARK : 0U);
    bool has_lines = options->search.scan.line_end == '\n';
    if (has_lines && !options->pattern.crlf && pattern_is_anchored(pattern, true))
        content |= CONTENT_CRLF;
    if (has_lines && (pattern_is_anchored(pattern, false) || pattern_is_anchored(pattern, true)))
        content |= CONTENT_LONE_CR;
    if (utf8_ascii_prefix(list->items, list->count) < list->count &&
        utf8_is_valid(list->items, list->count))
        content |= CONTENT_NOT_UTF8;
    return content;
}

void content_notes_add(struct content_notes *notes, const char *path, unsigned content)
{
    for (size_t i = 0; i < CONTENT_NOTE_COUNT; i++)
        if ((content & wordings[i].flag) && !notes->paths[i])
            notes->paths[i] = strdup(path);
}

void content_notes_finish(struct content_notes *notes, bool selected)
{
    for (size_t i = 0; i < CONTENT_NOTE_COUNT; i++) {
        if (notes->paths[i] && !(selected && wordings[i].only_after_miss))
            complain("note: %s %s", notes->paths[i], wordings[i].advice);
        free(notes->paths[i]);
    }
}
