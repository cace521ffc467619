#include "os/bracket.h"

#include "config.h"

#include <stdlib.h>
#include <string.h>

#if HAVE_RE_MATCH
/* Unlike regcomp, this takes a NUL, and spends no time on a table of first bytes. */
int os_bracket_compile(regex_t *compiled, const char *bracket, size_t length, bool ignore_case)
{
    re_set_syntax(RE_CHAR_CLASSES | RE_NO_EMPTY_RANGES | (ignore_case ? RE_ICASE : 0));
    const char *message = re_compile_pattern(bracket, length, compiled);
    static const int errors[] = {REG_ERANGE, REG_ECOLLATE, REG_ESPACE};
    for (size_t i = 0; message && i < sizeof errors / sizeof *errors; i++) {
        char wording[256];
        regerror(errors[i], NULL, wording, sizeof wording);
        if (strcmp(message, wording) == 0)
            return errors[i];
    }
    return message ? REG_EBRACK : 0;
}

bool os_bracket_has(regex_t *compiled, const char *bytes, size_t length)
{
    return re_match(compiled, bytes, (regoff_t)length, 0, NULL) > 0;
}
#else
int os_bracket_compile(regex_t *compiled, const char *bracket, size_t length, bool ignore_case)
{
    char *text = strndup(bracket, length);
    int error = text ? regcomp(compiled, text, ignore_case ? REG_ICASE : 0) : REG_ESPACE;
    free(text);
    return error;
}

bool os_bracket_has(regex_t *compiled, const char *bytes, size_t length)
{
    char text[9] = {0};
    regmatch_t match;
    return regexec(compiled, memcpy(text, bytes, length), 1, &match, 0) == 0 && match.rm_so == 0;
}
#endif
