#include "cli/name.h"

#include "walk/listing.h"

#include <string.h>

static char *name = (char[]){"idxgrep"};

char *name_set(char *path)
{
    if (path && *path_base(path))
        name = path + (path_base(path) - path);
    return name;
}

const char *program_name(void)
{
    return name;
}

bool name_is_rg(void)
{
    return strcmp(name, "idxrg") == 0 || strcmp(name, "rg") == 0;
}

struct implied_options name_implies(void)
{
    const char *rest = name + (name[0] == 'z');
    bool extended = strcmp(rest, "egrep") == 0;
    bool has_syntax = extended || strcmp(rest, "fgrep") == 0;
    return (struct implied_options){
        .has_syntax = has_syntax,
        .syntax = extended ? SYNTAX_EXTENDED : SYNTAX_FIXED,
        .decompress = rest != name && (has_syntax || strcmp(rest, "grep") == 0),
    };
}
