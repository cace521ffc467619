/* libbsd, which a plain search never calls and so does not wait for. */
#ifndef IDXGREP_CLI_LIBBSD_H
#define IDXGREP_CLI_LIBBSD_H

#include "base/library.h"

#define LIBBSD_OPENBSD_VIS /* we use neither variant of strnvis, but must choose one */
#include <bsd/libutil.h>
#include <bsd/stdlib.h>
#include <bsd/vis.h>

#define EACH_BSD_FUNCTION(DO)                                                                      \
    DO(expand_number)                                                                              \
    DO(humanize_number)                                                                            \
    DO(strtonum)                                                                                   \
    DO(vis)

struct libbsd LIBRARY_TABLE(EACH_BSD_FUNCTION);

/* Exits with a message if it cannot be loaded. */
const struct libbsd *libbsd(void);

#endif
