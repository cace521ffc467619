/* The two shapes of parallel work: a loop, and a pipeline whose results come out in order.
 * The calling thread is worker 0. If no thread can be started, it does all the work. */
#ifndef IDXGREP_BASE_THREADS_H
#define IDXGREP_BASE_THREADS_H

#include "base/status.h"

#include <stddef.h>

enum {
    THREADS_MAX = 256
};

/* The default number of threads: the CPUs that this process may run on, 1 to THREADS_MAX.
 * From this call on, no loop or pipeline has more workers than the cgroup's quota keeps busy. The
 * quota is not read until a second thread is about to start. */
unsigned cpus_available(void);

typedef enum status loop_body(void *context, size_t item, unsigned worker);

/* Run `body` for items 0 to count - 1, started in that order, on up to `threads` workers.
 * The first failure stops further items from starting, and is the result. */
enum status parallel_for(size_t count, unsigned threads, loop_body *body, void *context);

/* Jobs are produced one at a time, worked on side by side, and committed one at a time in the
 * order of production. A job lives in one of the caller's slots from first to last. */
struct pipeline {
    void *context;
    unsigned threads; /* 1 to THREADS_MAX; the second starts only if there is a second job */
    size_t slots;     /* 1 to PIPELINE_MAX_SLOTS */
    /* STATUS_END when there are no more jobs. Those under way are still committed. */
    enum status (*produce)(void *context, size_t slot);
    void (*work)(void *context, size_t slot, unsigned worker);
    /* Anything but STATUS_OK abandons the jobs under way. */
    enum status (*commit)(void *context, size_t slot);
    bool is_eager; /* all threads start with the first job, since that may be long */
};

enum {
    PIPELINE_MAX_SLOTS = 256
};

/* Gives what `commit` refused with, or else a failure of `produce`. */
enum status pipeline_run(const struct pipeline *pipeline);

#endif
