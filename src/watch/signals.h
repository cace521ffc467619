/* SIGINT, SIGTERM and SIGCHLD, as a descriptor that can be polled. */
#ifndef IDXGREP_WATCH_SIGNALS_H
#define IDXGREP_WATCH_SIGNALS_H

#include "base/status.h"

#include <sys/types.h>

/* Catch them from now on, and make *fd readable at each. For one caller in the process. */
enum status signals_catch(int *fd);

/* Take those that have come. Gives whether one of them asks the process to end. */
bool signals_ask_to_stop(int fd);

/* Like fork, but the child catches none of them. */
pid_t signals_fork(void);

void signals_release(int *fd);

#endif
