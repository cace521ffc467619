#include "cli/rg/patterns.h"

#include "base/text/utf8.h"
#include "cli/messages.h"
#include "cli/name.h"
#include "cli/values.h"
#include "os/string.h"

/* ripgrep drops a pattern that it has had before. That shows only in the numbers and names of
 * groups, so a long list of words is spared the search. */
static bool is_repeat(struct pattern_list *list, const uint8_t *bytes, size_t length)
{
    if (!memchr(bytes, '(', length))
        return false;
    struct byte_array key = {0};
    must(bytes_append(&key, bytes, length));
    must(ARRAY_PUSH(&key, '\n')); /* a key cannot end in a NUL */
    size_t known = list->with_groups.keys.count;
    uint32_t number;
    must(interner_add_bytes(&list->with_groups, key.items, key.count, &number));
    ARRAY_FREE(&key);
    return number < known;
}

static void add_pattern(struct pattern_list *list, const void *bytes, size_t length,
                        struct pattern_origin origin)
{
    static const char advice[] = "a pattern must be UTF-8; write other bytes as in (?-u:\\xFF)";
    const uint8_t *begin = bytes;
    if (!utf8_is_valid(begin, length)) {
        if (origin.path)
            die("%s:%zu: %s", origin.path, origin.line, advice);
        die("%s", advice);
    }
    if (is_repeat(list, begin, length))
        return;
    must(ARRAY_PUSH(&list->patterns, (struct span){begin, begin + length}));
    must(ARRAY_PUSH(&list->origins, origin));
}

static void add_file(struct pattern_list *list, struct pattern_source source)
{
    bool is_input = strcmp(source.text, "-") == 0;
    if (is_input && list->took_input)
        die("-f can read standard input only once");
    list->took_input |= is_input;
    struct stat info;
    struct read_file file = {
        .source = source,
        .is_spent = is_input || stat(source.text, &info) != 0 || !S_ISREG(info.st_mode),
    };
    read_lines(source.text, &file.lines);
    must(ARRAY_PUSH(&list->files, file));
    struct pattern_origin origin = {is_input ? "<stdin>" : source.text, 1};
    for (size_t at = 0; at < file.lines.count; origin.line++) {
        const uint8_t *line = file.lines.items + at;
        size_t length = (size_t)((const uint8_t *)os_rawmemchr(line, '\n') - line);
        at += length + 1;
        add_pattern(list, line, length - (length > 0 && line[length - 1] == '\r'), origin);
    }
}

static void take_first_operand(struct pattern_list *list, struct rg_settings *settings)
{
    char **operands = settings->operands.items;
    if (settings->operands.count == 0)
        die("give at least one pattern; try '%s --help'", program_name());
    add_pattern(list, operands[0], strlen(operands[0]), (struct pattern_origin){0});
    memmove(operands, operands + 1, --settings->operands.count * sizeof *operands);
}

void pattern_list_gather(struct pattern_list *list, struct rg_settings *settings)
{
    if (settings->pattern_sources.count == 0)
        take_first_operand(list, settings);
    for (size_t i = 0; i < settings->pattern_sources.count; i++) {
        struct pattern_source source = settings->pattern_sources.items[i];
        if (source.is_file)
            add_file(list, source);
        else
            add_pattern(list, source.text, strlen(source.text), (struct pattern_origin){0});
    }
}

void pattern_list_free(struct pattern_list *list)
{
    for (size_t i = 0; i < list->files.count; i++)
        ARRAY_FREE(&list->files.items[i].lines);
    ARRAY_FREE(&list->files);
    ARRAY_FREE(&list->patterns);
    ARRAY_FREE(&list->origins);
    interner_free(&list->with_groups);
}

char *describe_pattern_error(const struct pattern_list *list, const struct rg_pattern_error *error)
{
    enum {
        LONGEST_SHOWN = 200
    };
    static const char *const remedies[] = {
        [RG_REMEDY_NONE] = "",
        [RG_REMEDY_PCRE2] = "; --pcre2 (-P) has it",
        [RG_REMEDY_MULTILINE] = "; --multiline (-U) allows it",
        [RG_REMEDY_TEXT] = "; --text (-a) allows it",
    };
    const char *remedy = remedies[error->remedy];
    if (error->pattern >= list->patterns.count)
        return formatted("%s%s", error->what, remedy);
    struct pattern_origin origin = list->origins.items[error->pattern];
    if (origin.path)
        return formatted("%s, at %s:%zu:%zu%s", error->what, origin.path, origin.line,
                         error->offset + 1, remedy);
    struct span pattern = list->patterns.items[error->pattern];
    ptrdiff_t length = pattern.end - pattern.begin;
    return formatted("%s, at byte %zu of '%.*s%s'%s", error->what, error->offset + 1,
                     (int)MIN(length, LONGEST_SHOWN), (const char *)pattern.begin,
                     length > LONGEST_SHOWN ? "..." : "", remedy);
}
