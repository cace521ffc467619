#include "walk/filter/ignore_file.h"

#include "base/bytes.h"
#include "base/file.h"
#include "base/text/utf8.h"

#include <fcntl.h>

static enum status report(const struct rule_source *source, enum filter_fault_kind kind,
                          const char *line, size_t length)
{
    struct filter_fault fault = source->place;
    char *text = strndup(line, length);
    if (!text)
        return STATUS_NO_MEMORY;
    fault.kind = kind;
    fault.text = text;
    if (!source->is_quiet && !(kind == FAULT_NOT_UTF8 && source->excuses_bytes))
        source->options->on_fault(source->options->context, &fault);
    free(text);
    return STATUS_BAD_PATTERN;
}

/* All of Unicode's white space goes, unless the very end is an escaped space. */
static size_t trim_as_ripgrep(const char *line, size_t length)
{
    if (length >= 2 && memcmp(line + length - 2, "\\ ", 2) == 0)
        return length;
    for (size_t last = length; last-- > 0;) {
        uint32_t character = (uint8_t)line[last];
        if ((character & 0xC0) == 0x80)
            continue;
        if (character >= 0x80)
            utf8_decode((const uint8_t *)line + last, length - last, &character);
        if (!is_white_space(character))
            break;
        length = last;
    }
    return length;
}

/* Only spaces go, back to one that is escaped. */
static size_t trim_as_git(const char *line, size_t length)
{
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        if (line[i] == ' ')
            continue;
        i += line[i] == '\\' && i + 1 < length;
        kept = i + 1;
    }
    return kept;
}

static bool take_first(struct rule_text *text, char byte)
{
    bool is_there = text->length > 0 && text->glob[0] == byte;
    text->glob += is_there;
    text->length -= is_there;
    return is_there;
}

static bool take_last(struct rule_text *text, char byte)
{
    bool is_there = text->length > 0 && text->glob[text->length - 1] == byte;
    text->length -= is_there;
    return is_there;
}

static bool is_readable(const struct rule_source *source, const char *line, size_t length)
{
    return source->options->is_git || utf8_is_valid((const uint8_t *)line, length);
}

enum status ignore_line_add(struct rule_set *set, const struct rule_source *source,
                            const char *line, size_t length, enum verdict *verdict)
{
    bool is_git = source->options->is_git;
    bool is_argument = !source->place.path;
    *verdict = VERDICT_NONE;
    if (!is_readable(source, line, length))
        return report(source, FAULT_NOT_UTF8, line, length);
    length = is_git ? trim_as_git(line, length) : trim_as_ripgrep(line, length);
    if (length == 0 || line[0] == '#')
        return STATUS_OK;

    struct rule_text text = {line, length, .flags = source->any_case ? WILD_ANY_CASE : 0};
    text.verdict = *verdict = take_first(&text, '!') == is_argument ? VERDICT_SKIP : VERDICT_KEEP;
    bool is_anchored = take_first(&text, '/');
    text.only_folders = take_last(&text, '/');
    if (text.only_folders && !is_git)
        take_last(&text, '\\');
    if (!is_anchored && !memchr(text.glob, '/', text.length))
        text.flags |= WILD_ANY_DEPTH;
    text.flags |= is_git ? WILD_GIT : is_argument ? 0 : WILD_LONE_BRACKET;
    enum filter_fault_kind fault;
    enum status status = rule_set_add(set, text, &fault);
    return status == STATUS_BAD_PATTERN ? report(source, fault, line, length) : status;
}

static enum status add_lines(struct rule_set *set, struct rule_source *source, const char *at,
                             const char *end)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    if (strncmp(at, byte_order_mark, strlen(byte_order_mark)) == 0)
        at += strlen(byte_order_mark);
    while (at < end) {
        const char *newline = memchr(at, '\n', (size_t)(end - at));
        size_t length = (size_t)((newline ? newline : end) - at);
        length -= (newline || source->options->is_git) && length > 0 && at[length - 1] == '\r';
        source->place.line++;
        enum verdict verdict;
        enum status status = ignore_line_add(set, source, at, length, &verdict);
        if (status != STATUS_BAD_PATTERN)
            TRY(status);
        else if (!is_readable(source, at, length))
            break;
        source->excuses_bytes &= status == STATUS_OK;
        at = newline ? newline + 1 : end;
    }
    return STATUS_OK;
}

enum status ignore_file_add(struct rule_set *set, struct rule_source source, int flags)
{
    struct byte_array text = {0};
    enum status status = read_whole_file(source.place.path, flags, &text);
    if (status == STATUS_OK)
        status = add_lines(set, &source, (char *)text.items, (char *)text.items + text.count);
    ARRAY_FREE(&text);
    return status;
}

enum status read_whole_file(const char *path, int flags, struct byte_array *text)
{
    int fd;
    TRY(file_open(AT_FDCWD, path, O_RDONLY | flags, &fd));
    text->count = 0;
    struct stat info;
    bool is_refused = (flags & O_NONBLOCK) && fstat(fd, &info) == 0 && !S_ISREG(info.st_mode);
    enum status status = is_refused ? STATUS_NOT_FOUND : STATUS_OK;
    for (size_t got = 1; got > 0 && status == STATUS_OK; text->count += got) {
        got = 0;
        status = ARRAY_RESERVE(text, 4 * KIB);
        if (status == STATUS_OK)
            status =
                file_read_some(fd, text->items + text->count, text->capacity - text->count, &got);
    }
    file_close(&fd);
    if (status == STATUS_OK)
        text->items[text->count] = '\0';
    return status;
}
