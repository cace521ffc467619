#include "cli/grep/colors.h"

#include "base/bytes.h"
#include "cli/messages.h"

#define CODE_CHARACTERS "0123456789;"

static void set_capability(struct palette *palette, const char *name, const char *code)
{
    static const char names[COLOR_COUNT][3] = {"ms", "mc", "sl", "cx", "fn", "ln", "bn", "se"};
    const char **codes = palette->codes;
    for (size_t color = 0; color < COLOR_COUNT; color++)
        if (code && strcmp(name, names[color]) == 0)
            codes[color] = code;
    if (strcmp(name, "mt") == 0) {
        codes[COLOR_SELECTED_MATCH] = code ? code : codes[COLOR_SELECTED_MATCH];
        codes[COLOR_CONTEXT_MATCH] = codes[COLOR_SELECTED_MATCH];
    }
    palette->swap_if_inverted |= strcmp(name, "rv") == 0;
    palette->no_erase |= strcmp(name, "ne") == 0;
}

/* The first malformed capability ends the list, so that nothing but a colour reaches the terminal.
 */
static void read_capabilities(struct palette *palette, char *list)
{
    for (char *rest, *name = strtok_r(list, ":", &rest); name; name = strtok_r(NULL, ":", &rest)) {
        char *code = strchr(name, '=');
        if (code)
            *code++ = '\0';
        if (code && (*name == '\0' || code[strspn(code, CODE_CHARACTERS)] != '\0'))
            return;
        set_capability(palette, name, code);
    }
}

char *palette_from_environment(struct palette *palette)
{
    *palette = (struct palette){.codes = {"01;31", "01;31", "", "", "35", "32", "32", "36"}};
    const char *old = getenv("GREP_COLOR");
    if (old && *old && old[strspn(old, CODE_CHARACTERS)] == '\0')
        set_capability(palette, "mt", old);
    const char *list = getenv("GREP_COLORS");
    char *copy = list ? strdup(list) : NULL;
    if (list && !copy)
        must(STATUS_NO_MEMORY);
    if (copy)
        read_capabilities(palette, copy);
    if (palette->codes[COLOR_SELECTED_MATCH] == old || palette->codes[COLOR_CONTEXT_MATCH] == old)
        complain("warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'", old, old);
    return copy;
}
