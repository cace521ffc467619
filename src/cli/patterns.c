#include "cli/patterns.h"

#include "base/bytescan.h"
#include "cli/cli.h"
#include "cli/messages.h"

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
    [WARNING_LEADING_STAR] = "warning: * at start of expression",
    [WARNING_LEADING_PLUS] = "warning: + at start of expression",
    [WARNING_LEADING_QUESTION_MARK] = "warning: ? at start of expression",
    [WARNING_LEADING_INTERVAL] = "warning: {...} at start of expression",
};

static void hear(void *context, const struct pattern_complaint *complaint)
{
    const struct options *options = context;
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
    options->pattern.complain = hear;
    options->pattern.context = options;
    struct pattern *pattern;
    enum status status = pattern_compile(options->patterns.items, options->patterns.count,
                                         &options->pattern, &pattern);
    if (status == STATUS_BAD_PATTERN)
        exit(EXIT_TROUBLE);
    must(status);
    return pattern;
}
