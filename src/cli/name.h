/* The name that the program was run by, which starts its messages and may imply options. */
#ifndef IDXGREP_CLI_NAME_H
#define IDXGREP_CLI_NAME_H

#include "pattern/pattern.h"

/* Take the name from argv[0], which may be NULL. Gives it, for getopt's messages. */
char *name_set(char *path);

/* "idxgrep" until name_set says otherwise. */
const char *program_name(void);

/* Whether it asks for ripgrep's command line. */
bool name_is_rg(void);

/* What egrep, fgrep, zgrep and the like add to grep. */
struct implied_options {
    bool has_syntax;
    enum pattern_syntax syntax;
    bool decompress;
};

struct implied_options name_implies(void);

#endif
