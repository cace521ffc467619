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
    struct interner faulty; /* the patterns complained about so far */
    size_t last_offset;     /* of the last of those */
};

/* Whether the same pattern has been complained about at an earlier place. */
static bool is_repeat(struct listener *listener, size_t offset)
{
    const uint8_t *pattern = listener->options->patterns.items + offset;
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
    for (size_t i = 0; i < options->pattern_files.count && complaint->fault < FAULT_CLASS_SYNTAX;
         i++) {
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

struct pattern *compile_patterns(struct options *options)
{
    struct listener listener = {.options = options};
    struct pattern_options heard = options->pattern;
    heard.complain = on_event;
    heard.context = &listener;
    struct pattern *pattern;
    enum status status =
        pattern_compile(options->patterns.items, options->patterns.count, &heard, &pattern);
    interner_free(&listener.faulty);
    if (status == STATUS_BAD_PATTERN)
        exit(EXIT_TROUBLE);
    must(status);
    return pattern;
}
