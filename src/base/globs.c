#include "base/globs.h"

#include <fnmatch.h>
#include <string.h>

enum status globs_add(struct globs *globs, enum glob_kind kind, const char *glob, size_t length)
{
    length = strnlen(glob, length);
    while (kind == GLOB_EXCLUDE_FOLDER && length > 1 && glob[length - 1] == '/')
        length--;
    TRY(ARRAY_PUSH(&globs->rules, (uint8_t)kind));
    TRY(bytes_append(&globs->rules, glob, length));
    return ARRAY_PUSH(&globs->rules, 0);
}

static bool matches_a_suffix(const char *glob, const char *name)
{
    if (fnmatch(glob, name, 0) == 0)
        return true;
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++)
        if (slash[1] != '/' && fnmatch(glob, slash + 1, 0) == 0)
            return true;
    return false;
}

bool globs_allow(const struct globs *globs, const char *name, bool is_folder)
{
    bool allowed = true;
    bool first = true;
    for (size_t at = 0; at < globs->rules.count;) {
        const char *rule = (const char *)globs->rules.items + at;
        at += strlen(rule) + 1;
        if ((rule[0] == GLOB_EXCLUDE_FOLDER) != is_folder)
            continue;
        bool includes = rule[0] == GLOB_INCLUDE;
        if (first)
            allowed = !includes;
        first = false;
        if (allowed != includes && matches_a_suffix(rule + 1, name))
            allowed = includes;
    }
    return allowed;
}
