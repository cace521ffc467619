#include "cli/libbsd.h"

#include "cli/cli.h"
#include "cli/name.h"
#include "config.h"

#include <stdio.h>

static struct libbsd table;
static struct library library = LIBRARY(BSD_SONAME, EACH_BSD_FUNCTION, &table);

const struct libbsd *libbsd(void)
{
    if (library_load(&library) != STATUS_OK) {
        fprintf(stderr, "%s: cannot load " BSD_SONAME "; install libbsd\n", program_name());
        exit(EXIT_TROUBLE);
    }
    return &table;
}
