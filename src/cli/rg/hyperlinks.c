#include "cli/rg/hyperlinks.h"

#include "base/bytes.h"

static bool is_ready_made(const char *format)
{
    static const char names[][16] = {"cursor", "default",  "file",   "grep+",           "kitty",
                                     "macvim", "textmate", "vscode", "vscode-insiders", "vscodium"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(format, names[i]) == 0)
            return true;
    return false;
}

/* The length of the variable that starts `text`, or 0. */
static size_t variable_length(const char *text)
{
    static const char variables[][12] = {"{path}", "{line}", "{column}", "{host}", "{wslprefix}"};
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (strncmp(text, variables[i], strlen(variables[i])) == 0)
            return strlen(variables[i]);
    return 0;
}

/* A few valid formats, such as those with escaped braces, are not recognised. */
static bool is_plainly_valid(const char *format)
{
    size_t scheme = strspn(format, "abcdefghijklmnopqrstuvwxyz0123456789+-.");
    if (scheme == 0 || format[scheme] != ':')
        return false;
    for (const char *at = format; (at = strpbrk(at, "{}")); at += variable_length(at))
        if (variable_length(at) == 0)
            return false;
    return strstr(format, "{path}") && (strstr(format, "{line}") || !strstr(format, "{column}"));
}

bool hyperlinks_matter(const char *format, bool has_colors)
{
    if (!format || !*format || strcmp(format, "none") == 0)
        return false;
    return has_colors || !(is_ready_made(format) || is_plainly_valid(format));
}
