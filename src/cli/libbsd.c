#include "cli/libbsd.h"

#include "cli/cli.h"
#include "config.h"

#include <stdio.h>

const struct libbsd *libbsd(void)
{
    static const char *const names[] = {"expand_number", "humanize_number", "strtonum", "vis",
                                        NULL};
    static struct libbsd table;
    static struct library library = {BSD_SONAME, names, &table, false};
    if (library_load(&library) != STATUS_OK) {
        fputs("idxgrep: cannot load " BSD_SONAME "; install libbsd\n", stderr);
        exit(EXIT_TROUBLE);
    }
    return &table;
}
