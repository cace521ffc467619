/* Building one segment: read its text, index it, publish it. */
#ifndef IDXGREP_SIDECAR_JOB_H
#define IDXGREP_SIDECAR_JOB_H

#include "sidecar/layout.h"

#include <pthread.h>

/* What the jobs of a build share. */
struct workshop {
    int store;
    bool sync_each;       /* false if the caller flushes the whole filesystem afterwards */
    pthread_mutex_t lock; /* guards the drafts' placements and problems */
};

/* A file that cannot be read gets a `problem` and is left out; that is no failure. */
enum status job_run(struct workshop *workshop, const struct job *job);

#endif
