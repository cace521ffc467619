/* A build's progress bar, drawn on standard error by a thread of its own. */
#ifndef IDXGREP_CLI_COMMANDS_PROGRESS_H
#define IDXGREP_CLI_COMMANDS_PROGRESS_H

#include "base/threads.h"
#include "sidecar/build/build.h"

#include <pthread.h>

struct progress {
    pthread_mutex_t lock; /* guards all that follows, and the terminal's last line */
    pthread_cond_t stopped;
    pthread_t thread;
    bool running;
    bool drawn;

    uint64_t planned; /* bytes */
    uint64_t finished;
    double worked; /* seconds that the finished bytes took, over all workers */
    double first_start;
    double shown; /* the bar never goes back */
    struct {
        uint64_t bytes; /* 0 while idle */
        double start;
    } workers[THREADS_MAX];
};

/* Events are counted whether or not the bar is `visible`. */
void progress_start(struct progress *progress, bool visible);
void progress_update(struct progress *progress, const struct build_event *event);

/* Take the bar off the prefilter until progress_resume, so that a message can be printed. */
void progress_pause(struct progress *progress);
void progress_resume(struct progress *progress);

void progress_stop(struct progress *progress);

#endif
