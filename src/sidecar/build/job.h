/* Building one segment: read its text, index it, publish it. */
#ifndef IDXGREP_SIDECAR_BUILD_JOB_H
#define IDXGREP_SIDECAR_BUILD_JOB_H

#include "sidecar/build/layout.h"
#include "sidecar/build/write/segment_writer.h"

#include <pthread.h>

/* What the jobs of a build share. */
struct job_context {
    const struct build_observer *observer;
    int store;
    bool sync_each;       /* false if the caller flushes the whole filesystem afterwards */
    pthread_mutex_t lock; /* guards the plans, and the problems of entries */
};

/* Say that so much more text is to be indexed; or less, modulo 2^64. */
void jobs_expect(const struct job_context *shared, uint64_t bytes);

void jobs_set_problem(struct job_context *shared, struct inventory_entry *file,
                      enum status problem);

/* Index text of the file, or of files like it, and publish it under record->serial.
 * STATUS_GAVE_UP as for segment_write. */
enum status job_build(const struct job_context *shared, unsigned worker, const struct spec *spec,
                      const struct inventory_entry *file, const struct segment_text *text,
                      struct segment_record *record);

/* A file that cannot be read gets a `problem` and is left out; that is no failure. Nor is an
 * attempt that gives up, which leaves the job not done. */
enum status job_attempt(struct job_context *shared, struct job *job, unsigned worker,
                        enum attempt attempt);

#endif
