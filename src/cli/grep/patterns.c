#include "cli/grep/patterns.h"

#include "base/text/bytescan.h"
#include "cli/cli.h"
#include "cli/messages.h"
#include "os/string.h"
#include "pattern/interner.h"

static const char *const wordings[] = {
    [FAULT_INVALID] = "Invalid regular expression",
    [FAULT_TRAILING_BACKSLASH] = "Trailing backslash",
    [FAULT_BACKREF] = "Invalid back reference",
    [FAULT_OPEN_GROUP] = "Unmatched ( or \\(",
    [FAULT_CLOSE_GROUP] = "Unmatched ) or \\)",
    [FAULT_OPEN_BRACE] = "Unmatched \\{",
    [FAULT_INTERVAL] = "Invalid content of \\{\\}",
    [FAULT_OPEN_BRACKET] = "Unmatched [, [^, [:, [., or [=",
    [FAULT_RANGE] = "Invalid range end",
    [FAULT_COLLATION] = "Invalid collation character",
    [FAULT_CLASS_NAME] = "Invalid character class name",
    [FAULT_TOO_BIG] = "Regular expression too big",
    [FAULT_TOO_DEEP] = "Regular expression too deeply nested",
    [FAULT_FUZZY_SHORT] = "under --fuzzy=K, a pattern of K characters or fewer can be edited away",
    [FAULT_FUZZY_REGEX] = "--fuzzy takes plain strings, not regular expressions; use -F",
    [FAULT_CLASS_SYNTAX] = "character class syntax is [[:space:]], not [:space:]",
    [FAULT_SEVERAL_PERL] = "the -P option only supports a single pattern",
    [FAULT_PERL_LOCALE] = "-P supports only unibyte and UTF-8 locales",
    [WARNING_LEADING_STAR] = "warning: * at start of expression",
    [WARNING_LEADING_PLUS] = "warning: + at start of expression",
    [WARNING_LEADING_QUESTION_MARK] = "warning: ? at start of expression",
    [WARNING_LEADING_INTERVAL] = "warning: {...} at start of expression",
};

struct listener {
    const struct options *options;
    const struct byte_array *list;
    struct interner faulty; /* the patterns complained about so far */
    size_t last_offset;     /* of the last of those */
};

/* Whether the same pattern has been complained about at an earlier place. */
static bool is_repeat(struct listener *listener, size_t offset)
{
    const uint8_t *pattern = listener->list->items + offset;
    size_t length = (size_t)((const uint8_t *)os_rawmemchr(pattern, '\n') - pattern) + 1;
    size_t known = listener->faulty.keys.count;
    uint32_t number = 0;
    must(interner_add_bytes(&listener->faulty, pattern, length, &number));
    if (number == known)
        listener->last_offset = offset;
    return offset != listener->last_offset;
}

static void on_event(void *context, const struct pattern_complaint *complaint)
{
    struct listener *listener = context;
    const struct options *options = listener->options;
    if (is_repeat(listener, complaint->offset))
        return;
    const char *wording =
        complaint->fault == FAULT_PCRE ? complaint->detail : wordings[complaint->fault];
    bool names_file = listener->list == &options->patterns && complaint->fault < FAULT_CLASS_SYNTAX;
    for (size_t i = 0; names_file && i < options->pattern_files.count; i++) {
        const struct pattern_file *file = &options->pattern_files.items[i];
        if (complaint->offset < file->begin || complaint->offset >= file->end)
            continue;
        size_t line = 1 + count_byte(options->patterns.items + file->begin,
                                     complaint->offset - file->begin, '\n');
        complain("%s:%zu: %s", file->path, line, wording);
        return;
    }
    complain("%s", wording);
}

static enum status compile_list(const struct options *options, const struct byte_array *list,
                                struct pattern_options heard, struct pattern **pattern)
{
    struct listener listener = {.options = options, .list = list};
    heard.complain = on_event;
    heard.context = &listener;
    enum status status = pattern_compile(list->items, list->count, &heard, pattern);
    interner_free(&listener.faulty);
    return status;
}

/* Add the patterns of each --and, or of each --not, to `parts`. */
static enum status compile_conditions(const struct options *options, bool negated,
                                      struct pattern **parts, size_t *count)
{
    struct pattern_options exact = options->pattern;
    exact.fuzzy = 0;
    exact.lines_only |= negated;
    for (size_t i = 0; i < options->conditions.count; i++)
        if (options->conditions.items[i].is_negated == negated)
            TRY(compile_list(options, &options->conditions.items[i].patterns, exact,
                             &parts[(*count)++]));
    return STATUS_OK;
}

/* `parts` has room for the main patterns and each condition. On failure the caller frees them. */
static enum status compile_all(const struct options *options, struct pattern **parts,
                               struct pattern **pattern)
{
    TRY(compile_list(options, &options->patterns, options->pattern, &parts[0]));
    size_t count = 1;
    TRY(compile_conditions(options, false, parts, &count));
    size_t required = count;
    TRY(compile_conditions(options, true, parts, &count));
    *pattern = parts[0];
    return count == 1 ? STATUS_OK : pattern_combine(parts, count, required, pattern);
}

struct pattern *compile_patterns(struct options *options)
{
    size_t count = 1 + options->conditions.count;
    struct pattern **parts = calloc(count, sizeof(struct pattern *));
    struct pattern *pattern = NULL;
    enum status status = parts ? compile_all(options, parts, &pattern) : STATUS_NO_MEMORY;
    for (size_t i = 0; parts && status != STATUS_OK && i < count; i++)
        pattern_free(parts[i]);
    free(parts);
    if (status == STATUS_BAD_PATTERN)
        exit(EXIT_TROUBLE);
    must(status);
    return pattern;
}
